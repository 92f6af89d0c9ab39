package main

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/race"
	"github.com/matro-go/matro/bench/compare/internal/testset"
	"github.com/matro-go/matro/solver"
)

// steady is a stopwatch that reads 1 µs for each evaluation.
func steady(r race.Run) (float64, error) { return 1e-6 * float64(r.Evals()), nil }

// written runs a part, and requires that the manual has a place for all that it writes.
func written(t *testing.T, write func(*report) error) *report {
	r := newReport()
	require.NoError(t, write(r))
	_, err := r.rewrite("../../../docs")
	require.NoError(t, err)
	return r
}

func TestWholeRunsChargeForMisses(t *testing.T) {
	solvable, unsolvable := testset.Sum(bench.Rosenbrock(2)), testset.Sum(bench.Rosenbrock(2))
	unsolvable.Best = -1
	s := wholeSet{set{"valleys", []testset.Problem{solvable, unsolvable}, tightest}, []entrant{lbfgsb}}
	bills, err := s.runAll(steady)
	require.NoError(t, err)
	run, err := quick.atDefaults().whole(solvable)
	require.NoError(t, err)

	b, spent := bills[1], float64(run.Evals())/3
	assert.Equal(t, expense{[]float64{spent, spent}, []float64{spent, missCost}}, b.evals)
	assert.InEpsilonSlice(t, []float64{1.1 * spent, 1.1 * missCost}, b.time.charged, 1e-12)
	assert.Equal(t, "1/1", b.reached())

	r := written(t, func(r *report) error { return wholeRuns(r, []wholeSet{s}, steady) })
	assert.Contains(t, r.blocks["whole"], "| valleys (2) | L-BFGS-B | ")
}

func TestWholeRowsHaveTheBestPeers(t *testing.T) {
	costs := func(spent, charged float64) expense { return expense{[]float64{spent}, []float64{charged}} }
	thrifty := bill{"thrifty", costs(2, 4), costs(8, 8), 3, 2}
	fast := bill{"fast", costs(1, 8), costs(1, 2), 1, 0}
	poor := bill{"poor", costs(1, 9), costs(1, 9), 0, 0}
	assert.Equal(t, []bill{thrifty, fast}, bestPeers([]bill{poor, fast, thrifty}))
	assert.Equal(t, []bill{fast}, bestPeers([]bill{poor, fast}))
	assert.Equal(t, []string{"set", "fast", "0.50 (**2.00**)", "**4.00** (**8.00**)", "3/2, 1/0"}, wholeRow("set", []bill{thrifty}, fast))
}

func TestOnlyDatasetsAddNISTsSets(t *testing.T) {
	datasets, err := bench.ReadFits("../../testdata")
	require.NoError(t, err)
	assert.Len(t, wholeSets(nil), 6)
	assert.Len(t, wholeSets(datasets), 8)
}

// The costs depend on the recorded counts alone, which are refused if a problem has changed.
func TestRecordedFitsAndConstraintsBelongToTheseProblems(t *testing.T) {
	rec, err := readRecordings()
	require.NoError(t, err)
	recorded := slices.DeleteFunc(slices.Concat(fitters, constrainedEntrants), func(e entrant) bool { return e.ours })
	c, err := hold(fitSets(nil)[0], 0, recorded[:3], rec)
	require.NoError(t, err)
	assert.Equal(t, "7.8 (47)", c.weightedCell(lmdif))
	for k, s := range constrainedSets() {
		c, err := hold(s, 0, recorded[3:], rec)
		require.NoError(t, err)
		assert.Equal(t, []string{"6.1 (22)", "13.2 (40)"}[k], c.weightedCell(slsqp))
	}
}

func TestFitTables(t *testing.T) {
	problems := testset.Named(testset.Curves(), "saturation-0", "saturation-1")
	problems[1].Best = 0
	r := written(t, func(r *report) error { return everydayFits(r, problems) })
	assert.Contains(t, r.blocks["curves"], "| misses | 1 | 1 | 1 |")

	r = written(t, func(r *report) error { return fitTimes(r, []fitSize{{2, 20}, {5, 30}}, steady) })
	assert.Contains(t, r.blocks["fit-time"], "\n| 5 | 30 | ")

	hasty := solver.Options{Callback: func(solver.Iteration) bool { return true }}
	_, _, err := fitSize{2, 20}.measure([]entrant{lmdif, ours("hasty", quick.pen, hasty, 0)}, steady)
	assert.ErrorContains(t, err, "end at different sums of squares")
}

func TestConstraintTables(t *testing.T) {
	rec, err := readRecordings()
	require.NoError(t, err)
	sets := constrainedSets()
	for i := range sets {
		sets[i].problems = sets[i].problems[:2]
	}
	r := written(t, func(r *report) error { return constraintEvaluations(r, sets, rec) })
	assert.Regexp(t, `\| Quick \| [\d.]+ \(2\) \| [\d.]+ \(2\) \|`, r.blocks["constraints"])
	assert.Regexp(t, `\| LINCOA \(PRIMA\) \| [\d.]+ \(2\) \| – \|`, r.blocks["constraints"])

	r = written(t, func(r *report) error { return constraintTimes(r, steady) })
	assert.Regexp(t, `(?s)\| hs7 \| 2 \|.*\| hs37 \| 3 \|.*\| hs113 \| 10 \|`, r.blocks["constraint-time"])
}

func TestRoundsShareEachGradientAmongTheWorkers(t *testing.T) {
	p := testset.Sum(bench.Rosenbrock(8))
	p.X0, p.Name = make([]float64, 8), "chain"
	needed, err := roundsNeeded(p)
	require.NoError(t, err)
	require.Positive(t, needed[0])
	require.True(t, slices.IsSorted(needed[:]), needed)

	// A gradient of nine points takes two rounds.
	rec := recordings{{"chain", "7", "0", scipyLBFGSB.key, "9", "10", "90", ""}}
	peer := []float64{2, 4, 20, 2 * missCost}
	ratio, err := set{problems: []testset.Problem{p}}.roundsOverPeer(rec)
	require.NoError(t, err)
	assert.InEpsilon(t, weighted(func(t int) float64 { return float64(needed[t]) / peer[t] }), ratio, 1e-12)
}

func TestStochasticGapsAreOverTheBestPeers(t *testing.T) {
	rows, err := readRecorded(gapsFile)
	require.NoError(t, err)
	peers, err := parseGaps(rows)
	require.NoError(t, err)
	for _, s := range randomSets() {
		assert.Less(t, peers.least(s.key, 10000), peers.least(s.key, 100), s.key)
	}

	s := randomSet{"bowl", "Bowl", 1e-6, testset.Additive(1e-4)[:1]}
	gap, _, err := s.runAll(100)
	require.NoError(t, err)
	assert.Less(t, gap, 1e-2)
	peers = recordedGaps{{"bowl", "spsa", 100, 4 * gap}, {"bowl", "cma", 100, 2 * gap}, {"bowl", "cma", 1000, gap}}
	r := written(t, func(r *report) error { return peers.compare(r, []randomSet{s}, []int{100}) })
	assert.Contains(t, r.blocks["stochastic"], "| Bowl | 0.50 |")

	_, err = parseGaps([][]string{rows[0], {"noise-sim", "spsa", "100", "wide"}})
	assert.ErrorContains(t, err, "recorded-gaps.csv:2")
}

func TestABlockNeedsExactlyOnePage(t *testing.T) {
	docs, r := t.TempDir(), newReport()
	r.blocks["x"] = "new\n"
	addPage := func(name, text string) {
		require.NoError(t, os.WriteFile(filepath.Join(docs, name), []byte(text), 0o600))
	}
	addPage("a.md", "prose")
	assert.ErrorContains(t, r.save(docs), "0 pages have <!-- begin x -->")

	addPage("b.md", "<!-- begin x -->old<!-- end x -->")
	require.NoError(t, r.save(docs))
	page, err := os.ReadFile(filepath.Join(docs, "b.md"))
	require.NoError(t, err)
	assert.Equal(t, "<!-- begin x -->\n\nnew\n\n<!-- end x -->", string(page))

	addPage("c.md", string(page))
	assert.ErrorContains(t, r.save(docs), "2 pages have")
}
