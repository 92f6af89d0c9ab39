package chart

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Panel is one pair of axes. Its curves are drawn in order and clipped to them.
type Panel struct {
	Title  string
	X, Y   Axis
	Curves []Curve
	Map    bool // equal lengths on both axes, and no grid
}

// Axis is a range and its labels.
type Axis struct {
	Label    string
	Min, Max float64
	Log      bool
	Ticks    []float64 // chosen from the range if nil
}

// Point is a position in the units of the axes.
type Point struct{ X, Y float64 }

// Curve is a line through points.
type Curve struct {
	Points []Point
	Pen    Pen
	Dots   bool // mark each point
	Shaded bool // tint the inside
}

// Pen is the look of a line.
type Pen struct {
	RGB    uint32
	Width  vg.Length
	Dashes []vg.Length
}

func (p Pen) color(alpha uint8) color.Color {
	return color.NRGBA{R: uint8(p.RGB >> 16), G: uint8(p.RGB >> 8), B: uint8(p.RGB), A: alpha}
}

func (p Pen) style() draw.LineStyle {
	return draw.LineStyle{Color: p.color(0xff), Width: p.Width, Dashes: p.Dashes}
}

func (p Panel) draw(c draw.Canvas) {
	axes := plot.New()
	axes.BackgroundColor = nil
	axes.Title.Text, axes.Title.TextStyle.Font, axes.Title.Padding = p.Title, sans(fontSize+1), 4
	p.X.apply(&axes.X)
	p.Y.apply(&axes.Y)
	if p.Map {
		area := axes.DataCanvas(c).Size()
		aspect := vg.Length((p.Y.Max - p.Y.Min) / (p.X.Max - p.X.Min))
		c = draw.Crop(c, 0, min(0, area.Y/aspect-area.X), max(0, area.Y-area.X*aspect), 0)
	} else {
		faint := Pen{RGB: 0xe4e4e4, Width: 0.5}.style()
		axes.Add(&plotter.Grid{Vertical: faint, Horizontal: faint})
	}
	for _, curve := range p.Curves {
		points := make([]Point, len(curve.Points))
		for i, at := range curve.Points {
			points[i] = Point{p.X.share(at.X), p.Y.share(at.Y)}
		}
		curve.Points = points
		axes.Add(stroke(curve))
	}
	axes.Draw(c)
}

// share returns how far along the axis v lies. The plotting library sees only
// shares, since on other ranges it leaves wide gaps for its labels.
func (a Axis) share(v float64) float64 {
	if a.Log {
		return math.Log(v/a.Min) / math.Log(a.Max/a.Min)
	}
	return (v - a.Min) / (a.Max - a.Min)
}

func (a Axis) apply(axis *plot.Axis) {
	axis.Min, axis.Max, axis.Padding = 0, 1, 0
	axis.Label.Text, axis.Label.Padding = a.Label, 3
	axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(fontSize), sans(fontSize-1)
	axis.Tick.Length = 3
	var ticks plot.ConstantTicks
	for _, v := range a.ticks() {
		label := fmt.Sprintf("%.5g", v)
		if a.Log && v < 0.1 {
			label = fmt.Sprintf("1e%.0f", math.Log10(v))
		}
		ticks = append(ticks, plot.Tick{Value: a.share(v), Label: label})
	}
	axis.Tick.Marker = ticks
}

// ticks returns up to six round values in the range.
func (a Axis) ticks() (values []float64) {
	if a.Ticks != nil {
		return a.Ticks
	}
	low, high := a.Min, a.Max
	if a.Log {
		low, high = math.Log10(low), math.Log10(high)
	}
	unit := math.Pow(10, math.Floor(math.Log10((high-low)/5)))
	step := 10 * unit
	for _, multiple := range []float64{5, 2, 1} {
		if (high-low)/(multiple*unit) < 6 {
			step = multiple * unit
		}
	}
	if a.Log {
		step = max(step, 1)
	}
	const slack = 1e-9 // keeps the ends of the range despite rounding
	for k := int(math.Ceil(low/step - slack)); float64(k) <= high/step+slack; k++ {
		v := float64(k) * step
		if a.Log {
			v = math.Pow(10, v)
		}
		values = append(values, min(max(v, a.Min), a.Max))
	}
	return values
}

// stroke is a curve whose points are shares of the axes.
type stroke Curve

// Plot implements [plot.Plotter].
func (curve stroke) Plot(c draw.Canvas, axes *plot.Plot) {
	x, y := axes.Transforms(&c)
	points := make([]vg.Point, len(curve.Points))
	for i, p := range curve.Points {
		points[i] = vg.Point{X: x(p.X), Y: y(p.Y)}
	}
	line := simplify(points)
	if curve.Shaded {
		c.FillPolygon(curve.Pen.color(0x18), c.ClipPolygonXY(line))
	}
	c.StrokeLines(curve.Pen.style(), c.ClipLinesXY(line)...)
	if !curve.Dots {
		return
	}
	radius := 0.8 + curve.Pen.Width*2/3
	var dots vg.Path
	for _, p := range points {
		if c.Contains(p) {
			dots.Move(vg.Point{X: p.X + radius, Y: p.Y})
			dots.Arc(p, radius, 0, 2*math.Pi)
		}
	}
	c.SetColor(curve.Pen.color(0xff))
	c.Fill(dots)
}

// simplify drops the points that a line can miss without showing it, by the
// method of Ramer, Douglas and Peucker.
func simplify(line []vg.Point) []vg.Point {
	const unseen = 0.2 // points
	if len(line) < 3 {
		return line
	}
	first, last := line[0], line[len(line)-1]
	split, farthest := 0, unseen
	for i, p := range line {
		if d := distanceToSegment(p, first, last); d > farthest {
			split, farthest = i, d
		}
	}
	if split == 0 || split == len(line)-1 {
		return []vg.Point{first, last}
	}
	head := simplify(line[:split+1])
	return append(head[:len(head)-1:len(head)-1], simplify(line[split:])...)
}

func distanceToSegment(p, a, b vg.Point) float64 {
	offset, along := p.Sub(a), b.Sub(a)
	if squared := along.Dot(along); squared > 0 {
		offset = offset.Sub(along.Scale(min(max(offset.Dot(along)/squared, 0), 1)))
	}
	return math.Hypot(float64(offset.X), float64(offset.Y))
}
