package main

import (
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestGlobalListsMinima(t *testing.T) {
	results, progress := output(t, "-problem", "goldstein-price", "-global", "2")
	assert.Regexp(t, `visits  x\n 3\.0+e\+00 .*\n 3\.0+e\+01 .*\n 8\.40+e\+01 `, results)
	assert.Contains(t, progress, "3.000000000e+00")

	reseeded, _ := output(t, "-problem", "goldstein-price", "-global", "2", "-seed", "1")
	assert.NotEqual(t, results, reseeded)
}

func TestGlobalTakesResidualsAndABudget(t *testing.T) {
	results, _ := output(t, "-problem", "bard", "-global", "2", "-evals", "900")
	assert.Regexp(t, `after [78]\d\d evaluations|after 900 evaluations`, results)
	assert.Contains(t, results, "±")
}

func TestGlobalNeedsAWidth(t *testing.T) {
	for _, width := range []string{"-1", "NaN", "+Inf"} {
		assert.ErrorContains(t, console{io.Discard, io.Discard}.run([]string{"-global", width}), "-global is "+width)
	}
}
