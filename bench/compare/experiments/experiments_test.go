package main

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/chart"
	"github.com/matro-go/matro/solver"
)

func TestRecordedRunsBelongToTheseProblems(t *testing.T) {
	problems := bench.MoreWild()
	for _, peer := range recordedPeers {
		s, err := recordedScores(peer.key, problems)
		require.NoError(t, err)
		assert.Len(t, s[tightest], len(problems))
	}
	problems[6].Best = 1e-6
	_, err := recordedScores("cobyqa", problems)
	assert.ErrorContains(t, err, "recorded.csv:8: rosenbrock was recorded from")
}

func TestReplaceBlockKeepsTheProse(t *testing.T) {
	page, err := replaceBlock("a\n<!-- begin x -->old<!-- end x -->\nb", "x", table{{"name", "n"}, {"cube", "5"}}.markdown())
	require.NoError(t, err)
	assert.Equal(t, "a\n<!-- begin x -->\n\n| name | n |\n|---|--:|\n| cube | 5 |\n\n<!-- end x -->\nb", page)
	for _, broken := range []string{"", "<!-- begin x -->", "<!-- end x --><!-- begin x -->"} {
		_, err = replaceBlock(broken, "x", "")
		assert.ErrorContains(t, err, "found no <!-- begin x -->")
	}
}

func TestSummaries(t *testing.T) {
	assert.Equal(t, []int{0, 3, 5}, []int{median(nil), median([]int{9, 1, 3}), median([]int{9, 1, 4, 6})})
	profile := bench.Profile{Costs: []float64{0.5, 2, 2}, Problems: 4}
	assert.InEpsilon(t, math.Pow(2000, 0.25), cost(profile), 1e-12)
	assert.Equal(t, []chart.Point{{X: 1, Y: 25}, {X: 2, Y: 25}, {X: 2, Y: 75}, {X: 8, Y: 75}}, staircase(profile, chart.Axis{Min: 1, Max: 8}))
}

func TestSecondMinimumOfRosenbrock(t *testing.T) {
	p := bench.Rosenbrock(5)
	p.X0, p.Radius = []float64{-1, 1, 1, 1, 1}, 0.01
	h, err := newuoa.run(p, 0)
	require.NoError(t, err)
	assert.InDelta(t, secondMinimum, h.F(), 1e-8)
}

func TestOutlineIsTheBoundaryOfTheRegion(t *testing.T) {
	p, checked := bench.Rosenbrock(2), 0
	p.X0, p.Radius = []float64{-1.2, 3}, 0 // unequal scales
	require.NoError(t, bench.Matro(solver.Options{MaxEvals: 40, Callback: func(it solver.Iteration) bool {
		for _, at := range outline(it) {
			step := []float64{(at.X - it.X[0]) / it.Scale[0], (at.Y - it.X[1]) / it.Scale[1]}
			assert.InEpsilon(t, it.Radius, it.Metric.Norm(step), 1e-8)
			checked++
		}
		return false
	}})(p))
	assert.Positive(t, checked)
}

func TestRerunningWritesTheSameBytes(t *testing.T) {
	page, err := os.ReadFile("../../../docs/benchmarks.md")
	require.NoError(t, err)
	docs := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(docs, "benchmarks.md"), page, 0o600))
	var written [2]string
	for i := range written {
		require.NoError(t, run(docs, "../../testdata", []string{"trajectories", "nist"}))
		for _, name := range []string{"benchmarks.md", "figures/trajectory-levy.svg"} {
			text, err := os.ReadFile(filepath.Join(docs, name))
			require.NoError(t, err)
			written[i] += string(text)
		}
	}
	assert.Equal(t, written[0], written[1])
	assert.Contains(t, written[0], "Of 2 runs, 2 have")
}

func TestBadPartsAreRefused(t *testing.T) {
	assert.ErrorContains(t, run(t.TempDir(), "", []string{"all"}), `part is "all"`)
	assert.ErrorContains(t, run(t.TempDir(), "", []string{"nist"}), "needs -nist FOLDER")
}
