package chart

import (
	"encoding/xml"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/plot/vg"
)

func TestContoursOfACone(t *testing.T) {
	side := Axis{Min: -1, Max: 1}
	cone := Sample(func(x []float64) float64 { return math.Hypot(x[0], x[1]) }, side, side)
	assert.InDelta(t, 0.5, cone.Quantile(math.Pi/16), 0.01)

	circle := cone.Contour(0.5)
	require.Len(t, circle, 1)
	assert.Equal(t, circle[0][0], circle[0][len(circle[0])-1])
	for _, p := range circle[0] {
		assert.InDelta(t, 0.5, math.Hypot(p.X, p.Y), 1e-4)
	}
	assert.Len(t, cone.Contour(1.2), 4, "an arc in each corner")
	assert.Empty(t, cone.Contour(2))
}

func TestSimplifyKeepsCornersAndTurns(t *testing.T) {
	line := []vg.Point{{}, {X: 5, Y: 0.1}, {X: 10}, {X: 10, Y: 20}, {X: 10, Y: 10}}
	assert.Equal(t, []vg.Point{{}, {X: 10}, {X: 10, Y: 20}, {X: 10, Y: 10}}, simplify(line))
}

func TestTicks(t *testing.T) {
	assert.Equal(t, []float64{0, 20, 40, 60, 80, 100}, Axis{Max: 100}.ticks())
	assert.Equal(t, []float64{10, 100, 1000}, Axis{Min: 5, Max: 3000, Log: true}.ticks())
}

func TestTextStaysText(t *testing.T) {
	const label = `<script>1.2345 & "x"</script>`
	unit := Axis{Max: 1}
	svg, err := Figure{Panels: []Panel{{X: unit, Y: unit}}, Columns: 1, RowHeight: 100, Legend: []Key{{Label: label}}}.SVG()
	require.NoError(t, err)
	var parsed struct {
		Texts []string `xml:"g>text"`
	}
	require.NoError(t, xml.Unmarshal(svg, &parsed))
	assert.Contains(t, parsed.Texts, label)
}
