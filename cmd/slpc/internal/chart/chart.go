// Package chart draws the solutions of a system: in the complex plane, or as the intersections of
// curves in the real plane.
package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Formats lists the kinds of file that can be written.
func Formats() []string { return []string{"svg", "png"} }

// Window is the part of the plane that is shown.
type Window struct{ Left, Right, Bottom, Top float64 }

// Dot is a marked point. One of a higher multiplicity is labelled with it.
type Dot struct {
	X, Y         float64
	Multiplicity int
}

// Series is a set of points with a name for the legend.
type Series struct {
	Name string
	Dots []Dot
}

// Chart is what one picture shows.
type Chart struct {
	Title, XLabel, YLabel string
	Window                Window
	Curves                []Curve
	Series                []Series
}

// palette returns a colour of Okabe and Ito's set, which colour-blind readers can tell apart.
func palette(i int) color.Color {
	colors := []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}}
	return colors[i%len(colors)]
}

// Around returns a window with a margin around the points. It is square if square is set, or if
// that wastes little of it.
func Around(series []Series, margin float64, square bool) Window {
	w := Window{math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)}
	for _, s := range series {
		for _, d := range s.Dots {
			w = Window{min(w.Left, d.X), max(w.Right, d.X), min(w.Bottom, d.Y), max(w.Top, d.Y)}
		}
	}
	if w.Left > w.Right {
		return Window{-4, 4, -4, 4}
	}
	x, y, across, up := (w.Left+w.Right)/2, (w.Bottom+w.Top)/2, (w.Right-w.Left)/2, (w.Top-w.Bottom)/2
	// A side too short to tell from rounding takes its length from the other, or from the centre.
	flat := func(half, centre float64) bool { return half <= 1e-9*math.Abs(centre) }
	switch longer := max(across, up); {
	case flat(across, x) && flat(up, y):
		if across = max(math.Abs(x), math.Abs(y)); across == 0 {
			across = 1
		}
		up = across
	case square || flat(across, x) || flat(up, y) || longer < 5*min(across, up):
		across = max(longer, 1e-9*math.Abs(x), 1e-9*math.Abs(y))
		up = across
	}
	across, up = across*(1+margin), up*(1+margin)
	return Window{x - across, x + across, y - up, y + up}
}

// Encode returns the picture in one of the [Formats].
func (c Chart) Encode(format string) ([]byte, error) {
	const side, legendWidth = 15 * vg.Centimeter, 3.4 * vg.Centimeter
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Title, c.XLabel, c.YLabel
	p.Title.Padding = vg.Points(8)
	p.X.Tick.Marker, p.Y.Tick.Marker = ticks{}, ticks{}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 228}, color.Gray{Y: 228}
	p.Add(grid)
	legend := plot.NewLegend()
	legend.Top, legend.Left, legend.YOffs, legend.Padding = true, true, -vg.Points(24), vg.Points(3)
	for i, curve := range c.Curves {
		lines := trace(curve, c.Window, palette(i))
		p.Add(lines)
		legend.Add(curve.Name, lines)
	}
	for i, s := range c.Series {
		dots, err := c.addDots(p, s, i)
		if err != nil {
			return nil, err
		}
		legend.Add(s.Name, dots)
	}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = c.Window.Left, c.Window.Right, c.Window.Bottom, c.Window.Top
	canvas, err := draw.NewFormattedCanvas(side+legendWidth, side, format)
	if err != nil {
		return nil, err
	}
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	p.Draw(squared(p, draw.Crop(whole, 6, -legendWidth-8, 6, -6)))
	legend.Draw(draw.Crop(whole, side, 0, 0, 0))
	var out bytes.Buffer
	_, err = canvas.WriteTo(&out)
	return out.Bytes(), err
}

// squared trims a canvas so that its data area is square, and circles look round.
func squared(p *plot.Plot, c draw.Canvas) draw.Canvas {
	data := p.DataCanvas(c)
	excess := data.Size().X - data.Size().Y
	return draw.Crop(c, max(excess, 0), 0, max(-excess, 0), 0)
}

func (c Chart) addDots(p *plot.Plot, s Series, index int) (*plotter.Scatter, error) {
	var points plotter.XYs
	var multiple plotter.XYLabels
	for _, d := range s.Dots {
		if points = append(points, plotter.XY{X: d.X, Y: d.Y}); d.Multiplicity > 1 {
			multiple.XYs, multiple.Labels = append(multiple.XYs, points[len(points)-1]), append(multiple.Labels, fmt.Sprintf("×%d", d.Multiplicity))
		}
	}
	dots, err := plotter.NewScatter(points)
	if err != nil {
		return nil, err
	}
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.RingGlyph{}, draw.PlusGlyph{}, draw.CrossGlyph{}, draw.TriangleGlyph{}}
	dots.GlyphStyle = draw.GlyphStyle{Color: palette(index), Shape: shapes[index%len(shapes)], Radius: vg.Points(3.2)}
	if len(c.Curves) > 0 {
		dots.Color = color.Black
	}
	if slices.ContainsFunc(c.Series, func(s Series) bool { return len(s.Dots) > 150 }) {
		dots.Radius = vg.Points(1.5)
	}
	labels, err := plotter.NewLabels(multiple)
	if err != nil {
		return nil, err
	}
	labels.Offset = vg.Point{X: 4, Y: 4}
	for i := range labels.TextStyle {
		labels.TextStyle[i].YAlign = text.YBottom
	}
	p.Add(dots, labels)
	return dots, nil
}

// ticks marks multiples of 1, 2 or 5 times a power of ten, with no more digits than tell them apart.
type ticks struct{}

func (ticks) Ticks(low, high float64) (marks []plot.Tick) {
	power := math.Pow(10, math.Floor(math.Log10((high-low)/4)))
	step := power
	for _, factor := range []float64{2, 5} {
		if (high-low)/(factor*power) >= 4 {
			step = factor * power
		}
	}
	for k := math.Ceil(low / step); k*step <= high && len(marks) < 12; k++ {
		value := k * step
		if value == 0 {
			value = 0 // not -0
		}
		digits := max(6, int(math.Log10(math.Abs(k)+1))+2)
		marks = append(marks, plot.Tick{Value: value, Label: fmt.Sprintf("%.*g", digits, value)})
	}
	return marks
}
