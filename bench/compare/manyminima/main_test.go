package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/bench"
)

func TestProfileCountsEachRun(t *testing.T) {
	rows := [][]string{{"fit", "a", "1", "quick", "40 0"}, {"fit", "b", "4", "quick", "10"}, {"con", "c", "4", "quick", "5"}}
	p, err := profile(rows, "fit", "quick")
	require.NoError(t, err)
	assert.Equal(t, bench.Profile{Costs: []float64{2, 20}, Problems: 3}, p)
}

func TestDrawsTheRecordedRuns(t *testing.T) {
	svg, err := draw(recordedCSV)
	require.NoError(t, err)
	assert.Contains(t, string(svg), "Under constraints")

	_, err = draw("fit,a,1,quick,many\n")
	assert.ErrorContains(t, err, "recorded.csv:1: evals of a")
}
