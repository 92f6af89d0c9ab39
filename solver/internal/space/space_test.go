package space_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/stretchr/testify/require"
)

type vec = []float64

const huge = math.MaxFloat64

var inf, nan = math.Inf(1), math.NaN()

func begin(c space.Config, x0 ...float64) *space.Space {
	p := space.New(len(x0), c, nil)
	p.Begin(x0)
	return &p
}

// randomSpace has variables of many sizes: open, bounded on one side, boxed, narrowly boxed and fixed.
func randomSpace(rng *rand.Rand) *space.Space {
	n := 1 + rng.IntN(6)
	c, x0 := space.Config{Lower: make(vec, n), Upper: make(vec, n)}, make(vec, n)
	for i := range n {
		size := math.Pow(10, 40*rng.Float64()-20)
		x0[i] = size * rng.NormFloat64()
		gaps := vec{0, 1e-9 * size, size, inf}
		c.Lower[i], c.Upper[i] = x0[i]-gaps[rng.IntN(4)]*(1+rng.Float64()), x0[i]+gaps[rng.IntN(4)]*(1+rng.Float64())
	}
	return begin(c, x0...)
}

func TestNewFindsTheFreeVariablesAndClosesOpenSides(t *testing.T) {
	p := space.New(3, space.Config{Lower: vec{-inf, 2, 0}, Upper: vec{1, 2, inf}}, nil)
	require.Equal(t, []int{0, 2}, p.Free)
	require.Equal(t, 2, p.Dim())
	require.Equal(t, vec{-huge, 2, 0}, p.Lower)
	require.Equal(t, vec{1, 2, huge}, p.Upper)

	all := vec{7, 7, 7}
	p.Scatter(all, vec{1, 2})
	require.Equal(t, vec{1, 7, 2}, all)
}

func TestWhatTheConfigImplies(t *testing.T) {
	for i, c := range []struct {
		config                  space.Config
		radius, width           float64
		boxed, bounded, guessed bool
	}{
		{space.Config{}, space.DefaultRadius, inf, false, false, true},
		{space.Config{Radius: 2}, 2, inf, false, false, false},
		{space.Config{Scale: vec{3}}, space.DefaultRadius, inf, false, false, false},
		{space.Config{Lower: vec{-1e200}}, space.DefaultRadius, huge, true, false, true},
		{space.Config{Upper: vec{5}}, space.DefaultRadius, huge, true, true, true},
		{space.Config{Lower: vec{-5}}, space.DefaultRadius, huge, true, true, true},
		{space.Config{Lower: vec{-1}, Upper: vec{5}}, space.DefaultRadius, 6, true, true, true},
	} {
		p := begin(c.config, 1)
		require.Equal(t, vec{c.radius, c.width}, vec{p.Radius, p.Width(0)}, i)
		require.Equal(t, []bool{c.boxed, c.bounded, c.guessed}, []bool{p.Boxed, p.Bounded, p.Guessed}, i)
	}
}

func TestCarvedVectorsAreZeroAndApart(t *testing.T) {
	for n := range 40 {
		var a, b vec
		memory.Carve(n, &a, &b)
		require.Equal(t, []int{n, n, n, n}, []int{len(a), cap(a), len(b), cap(b)})
		require.Equal(t, make(vec, n), a)
		copy(a, slices.Repeat(vec{1}, n))
		require.Equal(t, make(vec, n), b)
	}
}

func TestBeginProjectsOntoTheBounds(t *testing.T) {
	p := space.New(2, space.Config{Lower: vec{0, 0}, Upper: vec{1, 1}}, nil)
	for _, c := range []struct{ x0, want vec }{{vec{-3, 0.5}, vec{0, 0.5}}, {vec{0.5, 3}, vec{0.5, 1}}, {vec{0, 1}, vec{0, 1}}} {
		inside := slices.Equal(c.x0, c.want)
		require.Equal(t, !inside, p.Begin(c.x0))
		require.Equal(t, c.want, p.Start)
		require.Equal(t, inside, p.Contains(c.x0))
	}
}

func TestOnlyFinitePointsAreContained(t *testing.T) {
	p := begin(space.Config{}, 0)
	for v, want := range map[float64]bool{0: true, huge: true, -huge: true, inf: false, -inf: false, nan: false} {
		require.Equal(t, want, space.Finite(v), v)
		require.Equal(t, want, p.Contains(vec{v}), v)
	}
}

func TestANarrowBoxIsMeasuredFromItsLowerBound(t *testing.T) {
	p := begin(space.Config{Lower: vec{4096, 5, 4096}, Upper: vec{4100, 5, 4104}, Scale: vec{2, 1, 2}}, 4098, 5, 4098)
	z := make(vec, 2)
	p.ToScaled(z, p.Start)
	require.Equal(t, vec{1, 2049}, z)
	require.Equal(t, vec{0, 2048}, p.Low)
	require.Equal(t, vec{2, 2052}, p.High)
}

func TestToUserUndoesToScaledAndNeverLeavesTheBounds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		p := randomSpace(rng)
		x, z := slices.Clone(p.Start), make(vec, p.Dim())
		p.ToScaled(z, p.Start)
		p.ToUser(x, z)
		for i, v := range p.Start {
			require.InDelta(t, v, x[i], 2*space.Epsilon*math.Abs(v))
		}
		for _, wild := range (vec{nan, inf, -inf, huge, -huge, 0, rng.NormFloat64()}) {
			p.ToUser(x, slices.Repeat(vec{wild}, p.Dim()))
			require.True(t, p.Contains(x), wild)
		}
		p.ToUser(x, p.Low)
		require.Equal(t, p.Lower, x)
		p.ToUser(x, p.High)
		require.Equal(t, p.Upper, x)
	}
}

func TestMove(t *testing.T) {
	p := begin(space.Config{Lower: vec{-1, -1}, Upper: vec{0.9, 2}, Scale: vec{1, 1}}, 0, 0)
	for _, c := range []struct {
		from, step, want vec
		clipped          bool
	}{
		{vec{0, 1}, vec{0.25, -0.5}, vec{0.5, 0}, false},
		{vec{0, 1}, vec{-0.5, 0.5}, vec{-1, 2}, false},
		{vec{0, 1}, vec{-1, 0.5}, vec{-1, 2}, true},
		{vec{0, 1}, vec{1, -1}, vec{0.9, -1}, true},
		{vec{0.2, 0}, vec{0.35, 0}, vec{0.9, 0}, false}, // 0.2 + 0.7 rounds to less than 0.9
	} {
		z := make(vec, 2)
		require.Equal(t, c.clipped, p.Move(z, c.from, 2, c.step), c)
		require.Equal(t, c.want, z)
	}
}

func TestSnapTakesTheNearerBound(t *testing.T) {
	p := begin(space.Config{Lower: vec{3, 0}, Upper: vec{3, 8}, Scale: vec{1, 2}}, 3, 4)
	for _, c := range []struct{ x, near, want float64 }{{1, 0.5, 0}, {1, 0.4, 1}, {7, 0.5, 8}, {7, 0.4, 7}, {3, 9, 0}, {5, 9, 8}} {
		x := vec{3, c.x}
		p.Snap(x, 0, c.near)
		require.Equal(t, vec{3, c.want}, x, c)
	}
}

func TestCodeRestoresTheSpace(t *testing.T) {
	config := space.Config{Lower: vec{0, 1, -4}, Upper: vec{9, 1, inf}}
	saved, w := begin(config, 2, 1, 30), codec.Writer(nil)
	saved.Code(w)
	read, r := space.New(3, config, nil), codec.Reader(w.Bytes())
	read.Code(r)
	require.NoError(t, r.Err())
	require.Equal(t, *saved, read)

	for want, fields := range map[string]vec{
		"the start must be within the bounds":   {10, 1, 30, 2, 30},
		"the scale must be positive and finite": {2, 1, 30, 2, 0},
	} {
		w := codec.Writer(nil)
		w.Vectors(fields)
		r := codec.Reader(w.Bytes())
		read.Code(r)
		require.EqualError(t, r.Err(), want)
	}
}
