package linearization

// The empirical constants that the tests' expectations follow.
const (
	MultiplierMargin, GradientShare = multiplierMargin, gradientShare
	RiseShare, LapMoves             = riseShare, lapMoves
)
