// Package chart draws grids of line plots as small SVG files. Each has an opaque
// white ground, so it reads the same on a dark page.
package chart

import (
	"bytes"
	"image/color"
	"regexp"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Lengths are in points. At this width the text keeps its size on a web page.
const (
	figureWidth   = 660
	margin        = 10
	legendRow     = 16
	legendColumns = 3
	fontSize      = 10
)

// Figure is a grid of panels above one legend.
type Figure struct {
	Panels    []Panel
	Columns   int
	RowHeight vg.Length
	Legend    []Key
}

// Key is one entry of a legend.
type Key struct {
	Label string
	Pen   Pen
}

// SVG draws the figure.
func (f Figure) SVG() ([]byte, error) {
	rows := (len(f.Panels) + f.Columns - 1) / f.Columns
	legendRows := (len(f.Legend) + legendColumns - 1) / legendColumns
	legendHeight := vg.Length(legendRows) * legendRow
	canvas := vgsvg.New(figureWidth, vg.Length(rows)*f.RowHeight+legendHeight+2*margin)
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Rectangle.Path())

	tiles := draw.Tiles{
		Rows: rows, Cols: f.Columns, PadX: 1.5 * margin, PadY: margin,
		PadLeft: margin, PadRight: margin, PadTop: margin, PadBottom: 1.5*margin + legendHeight,
	}
	for i, panel := range f.Panels {
		panel.draw(tiles.At(page, i%f.Columns, i/f.Columns))
	}
	for i, key := range f.Legend {
		key.draw(page, vg.Point{
			X: 5*margin + vg.Length(i/legendRows)*(figureWidth-6*margin)/legendColumns,
			Y: margin + legendHeight - (vg.Length(i%legendRows)+0.5)*legendRow,
		})
	}

	var svg bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return nil, err
	}
	return compact(svg.Bytes()), nil
}

func (k Key) draw(c draw.Canvas, at vg.Point) {
	const sample = 30
	c.StrokeLine2(k.Pen.style(), at.X, at.Y, at.X+sample, at.Y)
	style := text.Style{Color: color.Black, Font: sans(fontSize), YAlign: text.YCenter, Handler: plot.DefaultTextHandler}
	c.FillText(style, vg.Point{X: at.X + sample + 6, Y: at.Y}, k.Label)
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

var (
	pathData    = regexp.MustCompile(`<path d="[^"]*"`)
	extraDigits = regexp.MustCompile(`(\.\d)\d+([^\de])`)
	fontStyle   = regexp.MustCompile(`\n\tstyle="font-family:Liberation Sans;[^"]*font-style:normal;`)
)

// compact cuts coordinates to a tenth of a point, and names the font once, with
// stand-ins of the same widths for readers who lack it.
func compact(svg []byte) []byte {
	svg = pathData.ReplaceAllFunc(svg, func(path []byte) []byte { return extraDigits.ReplaceAll(path, []byte("$1$2")) })
	svg = fontStyle.ReplaceAll(svg, []byte(` style="`))
	root := `<svg font-family="Liberation Sans,Arial,Helvetica,sans-serif" stroke-linejoin="round" `
	return bytes.Replace(svg, []byte("<svg "), []byte(root), 1)
}
