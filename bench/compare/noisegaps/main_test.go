package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDrawsTheRecordedGaps(t *testing.T) {
	svg, err := draw(recordedCSV)
	require.NoError(t, err)
	assert.Contains(t, string(svg), "Simulations")

	_, err = draw("noise-sim,spsa,100,wide\n")
	assert.ErrorContains(t, err, "recorded.csv:1")
}
