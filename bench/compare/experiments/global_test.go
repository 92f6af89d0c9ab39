package main

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/testset"
)

func TestRecordedSearchesBelongToTheseProblems(t *testing.T) {
	rows, err := readRecorded(searchesFile)
	require.NoError(t, err)
	runs, err := parseSearches(rows, allProblems(searchKinds()))
	require.NoError(t, err)
	assert.Len(t, runs, len(rows)-1)
	for key := range runs {
		assert.True(t, slices.ContainsFunc(searchPeers, func(e entrant) bool { return e.key == key.solver }), key)
	}

	for message, change := range map[string]func(*testset.Multimodal){
		"recorded with f(x₀)":       func(p *testset.Multimodal) { p.X0 = p.Start(1) },
		"recorded with f*":          func(p *testset.Multimodal) { p.Best += 1e-6 },
		"recorded with a violation": func(p *testset.Multimodal) { p.Constraints = nil },
		"has no run on other":       func(p *testset.Multimodal) { p.Name = "other" },
	} {
		problems := testset.MultimodalConstrained()
		change(&problems[0])
		_, err := parseSearches(rows, problems)
		assert.ErrorContains(t, err, message)
	}
	rows[1][5] = "many"
	_, err = parseSearches(rows, testset.MultimodalClassics())
	assert.ErrorContains(t, err, "recorded-global.csv:2: evals of branin-2")
}

func TestSearchesChargeForMissesAndListLosses(t *testing.T) {
	problems := testset.MultimodalClassics()[:2]
	runs := searchLog{
		{"practical", "branin-2"}: {6, 0}, {"practical", "goldstein-price-2"}: {3},
		{"quick", "branin-2"}: {30}, {"quick", "goldstein-price-2"}: {3},
		{"many-start", "branin-2"}: {600}, {"many-start", "goldstein-price-2"}: {600},
		{"nlopt-mlsl", "branin-2"}: {60},
	}
	assert.Equal(t, bench.Profile{Costs: []float64{1, 2}, Problems: 3}, runs.profile("practical", problems...))
	peer, cost := runs.bestPeer(problems...)
	assert.Equal(t, "many-start", peer.key, "the only peer that ran on both")
	assert.InEpsilon(t, 200, cost, 1e-12)
	assert.Regexp(t, `(?s)1 of the 2 .*\nBranin \(10\.0/0\.5\)\.\n$`, runs.losses(problems))
	assert.Contains(t, runs.losses(problems[1:]), "No peer")
}

func TestSearchTableAndFigure(t *testing.T) {
	kinds := searchKinds()
	for i := range kinds {
		kinds[i].problems = kinds[i].problems[:1]
	}
	kinds = slices.Delete(kinds, 1, 2) // the applications are slow, and plain objectives like the classics
	r := written(t, func(r *report) error { return manyMinima(r, kinds, 2) })
	assert.Regexp(t, "`Quick` / peer( \\| \\S+ \\(100%\\)){3}", r.blocks["global"])
	assert.Regexp(t, "`Practical`, no budget( \\| \\d+ \\(1/1\\)){3}", r.blocks["global"])
	svg, err := r.figures["global-profile"].SVG()
	require.NoError(t, err)
	assert.Contains(t, string(svg), "Constrained")
}
