package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Samples is the number of points along each side of the grid on which curves are traced.
const Samples = 401

// Curve is the set where some factor of a function changes sign.
type Curve struct {
	Name string
	// Factors holds the values of each at the points of [Window.At], row by row.
	Factors [][]float64
}

// At returns a point of the grid, or one between them. The grid is set off a little, so that a line
// at a round number does not run through its points.
func (w Window) At(column, row float64) (x, y float64) {
	return w.Left + (w.Right-w.Left)*(column+0.137)/(Samples-0.7), w.Bottom + (w.Top-w.Bottom)*(row+0.071)/(Samples-0.7)
}

type segments struct {
	ends  []plotter.XY // in pairs
	style draw.LineStyle
}

func trace(curve Curve, w Window, c color.Color) *segments {
	s := &segments{style: draw.LineStyle{Color: c, Width: vg.Points(1.3)}}
	for _, values := range curve.Factors {
		s.add(values, w)
	}
	return s
}

// add is marching squares: it joins the points where the sides of each cell change sign.
func (s *segments) add(values []float64, w Window) {
	corners := [5][2]int{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}
	for row := range Samples - 1 {
		for column := range Samples - 1 {
			var crossings []plotter.XY
			var sum float64
			for k, from := range corners[:4] {
				to := corners[k+1]
				a, b := values[(row+from[1])*Samples+column+from[0]], values[(row+to[1])*Samples+column+to[0]]
				if sum += a; (a < 0) != (b < 0) {
					t := a / (a - b)
					x, y := w.At(float64(column+from[0])+t*float64(to[0]-from[0]), float64(row+from[1])+t*float64(to[1]-from[1]))
					crossings = append(crossings, plotter.XY{X: x, Y: y})
				}
			}
			// At a saddle, the sign at the centre says which corners are cut off.
			if len(crossings) == 4 && (sum < 0) != (values[row*Samples+column] < 0) {
				crossings = append(crossings[1:], crossings[0])
			}
			if !math.IsNaN(sum - sum) {
				s.ends = append(s.ends, crossings...)
			}
		}
	}
}

func (s *segments) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	var path vg.Path
	for k := 0; k < len(s.ends); k += 2 {
		path.Move(vg.Point{X: x(s.ends[k].X), Y: y(s.ends[k].Y)})
		path.Line(vg.Point{X: x(s.ends[k+1].X), Y: y(s.ends[k+1].Y)})
	}
	if len(path) > 0 {
		c.SetLineStyle(s.style)
		c.Stroke(path)
	}
}

func (s *segments) Thumbnail(c *draw.Canvas) {
	c.StrokeLine2(s.style, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
}
