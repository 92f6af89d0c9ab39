package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/chart"
	"github.com/matro-go/matro/bench/compare/internal/testset"
	"github.com/matro-go/matro/solver"
)

func TestRecordedRunsBelongToTheseProblems(t *testing.T) {
	rec, err := readRecordings()
	require.NoError(t, err)
	noisy, err := noisySet(rec)
	require.NoError(t, err)
	var peers []int
	for _, s := range append(smoothSets(), noisy) {
		c, err := hold(s, 0, recordedPeers, rec)
		require.NoError(t, err)
		peers = append(peers, len(c.entries))
	}
	assert.Equal(t, []int{7, 4, 3, 7}, peers)

	problems := testset.Sums(bench.MoreWild())
	problems[6].Best = 1e-6
	_, err = rec.scores("cobyqa", problems)
	assert.ErrorContains(t, err, "recorded.csv:8: rosenbrock was recorded from")
}

// SciPy wraps the same Fortran, so a fault in the way that it is driven here would show.
func TestLiveLBFGSBCostsWhatSciPysDid(t *testing.T) {
	rec, err := readRecordings()
	require.NoError(t, err)
	c, err := hold(smoothSets()[0], tolerances[tightest], []entrant{lbfgsb, scipyLBFGSB}, rec)
	require.NoError(t, err)
	assert.InEpsilon(t, c.cost(c.of(scipyLBFGSB)), c.cost(c.of(lbfgsb)), 0.1)
}

func TestTimesAndStanding(t *testing.T) {
	s := set{problems: testset.Sums([]bench.Problem{bench.Rosenbrock(3), bench.Rosenbrock(3)})}
	timing := timing{contest: contest{set: s}, own: map[string][]float64{}}
	enter := func(e entrant, each float64, needed ...int) {
		timing.entries = append(timing.entries, entry{entrant: e, scores: scores{needed}})
		timing.own[e.name] = []float64{each, each}
	}
	enter(quick, 0.1, 10, 40)
	enter(practical, 3.9, 10, 40)
	enter(lbfgs, 0.1, 10, 0)
	enter(slsqp, 0.9, 100, 100)

	assert.InEpsilon(t, 20*2.1, timing.time(timing.of(quick), 2), 1e-12)
	assert.Equal(t, []string{"0.100 (1.0)", "0.900 (25.0)", "–"}, []string{timing.cell(lbfgs), timing.cell(slsqp), timing.cell(lbfgsb)})
	assert.Equal(t, []string{lbfgs.name, "**2.00**", "0.10"}, timing.standing(func(e *entry) float64 { return timing.time(e, cheap) }))
	assert.Equal(t, []string{slsqp.name, "0.20", "0.20"}, timing.standing(timing.cost))
}

func TestTimeSetTimesThoseThatTakeIt(t *testing.T) {
	p := testset.Sum(bench.Large()[17])
	timing, err := timeSet(set{problems: []testset.Problem{p}}, steady)
	require.NoError(t, err)
	assert.Nil(t, timing.of(newuoa))
	r, err := lbfgsb.run(p, p.Target(tolerances[0]))
	require.NoError(t, err)
	assert.Equal(t, []int{r.Evals()}, timing.of(lbfgsb).scores[0])
	assert.InEpsilon(t, 1, timing.ownTime(timing.of(lbfgsb)), 1e-12)
}

func TestReplaceRowKeepsTheOthers(t *testing.T) {
	page, err := replaceRow("| a | b |\n| xy | 1 |\n| x | 2 |\n| z | 3 |\n", "x", []string{"4"})
	require.NoError(t, err)
	assert.Equal(t, "| a | b |\n| xy | 1 |\n| x | 4 |\n| z | 3 |\n", page)
	_, err = replaceRow(page, "y", nil)
	assert.ErrorContains(t, err, `found no row that starts with "| y | "`)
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
	assert.Equal(t, 2, medianGain([]int{10, 10, 30}, []int{90, 5, 60}))
	profile := bench.Profile{Costs: []float64{0.5, 2, 2}, Problems: 4}
	assert.InEpsilon(t, math.Pow(2000, 0.25), cost(profile), 1e-12)
	assert.Equal(t, []chart.Point{{X: 1, Y: 25}, {X: 2, Y: 25}, {X: 2, Y: 75}, {X: 8, Y: 75}}, staircase(profile, chart.Axis{Min: 1, Max: 8}))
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
		require.NoError(t, run(docs, "", []string{"trajectories"}))
		for _, name := range []string{"benchmarks.md", "figures/trajectory-stretched.svg"} {
			text, err := os.ReadFile(filepath.Join(docs, name))
			require.NoError(t, err)
			written[i] += string(text)
		}
	}
	assert.Equal(t, written[0], written[1])
}

func TestCertifiedFits(t *testing.T) {
	fits, err := bench.ReadFits("../../testdata")
	require.NoError(t, err)
	r := newReport()
	require.NoError(t, certifiedFits(r, fits, nil))
	assert.Equal(t, 2, strings.Count(r.blocks["nist"], "(2) | 2 | 2 |  |"), r.blocks["nist"])

	// That file has a name of NIST's, and other data.
	assert.ErrorContains(t, run(t.TempDir(), "../../testdata", []string{"nist"}), "DanWood-1 was recorded from")
}

func TestBadPartsAreRefused(t *testing.T) {
	assert.ErrorContains(t, run(t.TempDir(), "", []string{"all"}), `part is "all"`)
	assert.ErrorContains(t, run(t.TempDir(), "", []string{"nist"}), "needs -nist FOLDER")
}
