package main

import (
	"errors"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc/cmd/slpc/internal/chart"
	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/ir"
)

type plotFlags struct{ path, window string }

func init() {
	extend := func(c *cobra.Command) solveHooks {
		var f plotFlags
		c.Flags().StringVar(&f.path, "plot", "", "draw the solutions in a `file` that ends in .svg or .png")
		if c.Name() == "solve" {
			c.Flags().StringVar(&f.window, "window", "", "the `ranges` that a plot of two unknowns shows, as x=-2..2,y=0..1")
		}
		return solveHooks{before: f.check, after: func(r *solveRun, result *answer.Answer) error {
			if searched := c.Flags().Lookup("box"); f.window == "" && searched != nil {
				f.window = searched.Value.String()
			}
			return f.draw(r, result)
		}}
	}
	solveExtensions, rootsExtensions = append(solveExtensions, extend), append(rootsExtensions, extend)
}

func (f *plotFlags) format() string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(f.path), "."))
}

func hasCurves(r *solveRun) bool { return r.source.NumUnknowns() == 2 && !r.source.Uses(ir.OpImag) }

// check refuses, before the work of solving, what could not be drawn after it.
func (f *plotFlags) check(r *solveRun) error {
	switch {
	case f.window != "" && (f.path == "" || !hasCurves(r)):
		return usagef("--window goes with --plot, for real equations in two unknowns")
	case f.path == "":
		return nil
	case !slices.Contains(chart.Formats(), f.format()):
		return usagef("--plot needs a file name that ends in .svg or .png, not %q", f.path)
	case r.source.Domain.Modulus != 0:
		return errors.New("points in a prime field cannot be plotted")
	case f.window != "":
		_, err := parseBox(r, "--window", f.window)
		return err
	}
	return nil
}

func (f *plotFlags) draw(r *solveRun, result *answer.Answer) error {
	if f.path == "" {
		return nil
	}
	for _, s := range result.Solutions {
		if slices.ContainsFunc(s.Point, func(x answer.Coordinate) bool { return !(cmplx.Abs(x.Complex128()) <= 1e300) }) {
			return errors.New("a solution is too large to plot: the limit is 1e300")
		}
	}
	picture := complexPlane(result)
	if hasCurves(r) {
		var err error
		if picture, err = f.realPlane(r, result); err != nil {
			return err
		}
	}
	switch {
	case result.Dimension > 0:
		picture.Title = "infinitely many complex solutions"
	case result.Incomplete:
		picture.Title += " (incomplete)"
	}
	data, err := picture.Encode(f.format())
	if err != nil {
		return err
	}
	return os.WriteFile(f.path, data, 0o666)
}

// complexPlane shows each unknown's values. For one unknown it tells the real ones from the others.
func complexPlane(result *answer.Answer) chart.Chart {
	picture := chart.Chart{Title: answerFormat{noun: "solution"}.count(len(result.Solutions), ""), XLabel: "real part", YLabel: "imaginary part"}
	add := func(name string, unknown int, keep func(answer.Solution) bool) {
		series := chart.Series{Name: name}
		for _, s := range result.Solutions {
			if z := s.Point[unknown].Complex128(); keep(s) {
				series.Dots = append(series.Dots, chart.Dot{X: real(z), Y: imag(z), Multiplicity: s.Multiplicity})
			}
		}
		if len(series.Dots) > 0 {
			picture.Series = append(picture.Series, series)
		}
	}
	if len(result.Variables) == 1 {
		picture.Title = answerFormat{noun: "root"}.count(len(result.Solutions), "")
		add("real", 0, func(s answer.Solution) bool { return s.Real })
		add("not real", 0, func(s answer.Solution) bool { return !s.Real })
	} else {
		for i, name := range result.Variables {
			add(name, i, func(answer.Solution) bool { return true })
		}
	}
	picture.Window = chart.Around(picture.Series, 0.1, true)
	return picture
}

// realPlane shows the curve of each equation in two unknowns, and the real solutions.
func (f *plotFlags) realPlane(r *solveRun, result *answer.Answer) (chart.Chart, error) {
	points := chart.Series{Name: "solution"}
	for _, s := range result.Solutions {
		if s.Real {
			points.Dots = append(points.Dots, chart.Dot{X: s.Point[0].Re.Float64(), Y: s.Point[1].Re.Float64(), Multiplicity: s.Multiplicity})
		}
	}
	picture := chart.Chart{Title: answerFormat{noun: "solution"}.count(len(points.Dots), "real "), XLabel: result.Variables[0], YLabel: result.Variables[1]}
	if len(points.Dots) > 0 {
		picture.Series = []chart.Series{points}
	}
	curves, err := newCurveSampler(r)
	if err != nil {
		return picture, err
	}
	picture.Window = chart.Around(picture.Series, 1.2, false)
	if f.window == "" && len(points.Dots) == 0 {
		if picture.Window, err = curves.findWindow(); err != nil {
			return picture, err
		}
	}
	if f.window != "" {
		sides, err := parseBox(r, "--window", f.window)
		if err != nil {
			return picture, err
		}
		if w := (chart.Window{Left: sides[0].Lo, Right: sides[0].Hi, Bottom: sides[1].Lo, Top: sides[1].Hi}); w.Right-w.Left > 1e-12*math.Abs(w.Left) && w.Top-w.Bottom > 1e-12*math.Abs(w.Top) {
			picture.Window = w
		}
	}
	picture.Curves, err = curves.sample(picture.Window, chart.Samples)
	return picture, err
}
