package bfgs

// The empirical constants that the tests' expectations follow.
const (
	FirstProbe, TestLength, SmoothShare   = firstProbe, testLength, smoothShare
	FirstGrowth, LeastCurvature, Accuracy = firstGrowth, leastCurvature, accuracy
	MostForFreeSlope                      = mostForFreeSlope
)
