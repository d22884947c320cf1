// Package deformation solves Wright's systems and the discretised heat equation by deforming
// systems whose solutions are a grid.
package deformation

import (
	"context"
	_ "embed"
	"fmt"
	"math/big"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/lifting"
)

var (
	//go:embed wright.slp
	wright string
	//go:embed heat.slp
	heat string
)

// Family is a program with the functions Path and System, and what is known of its solutions.
type Family struct {
	text string
	n    int
	// values are what each unknown may be at the start of the path.
	values []int64
	// slowness is s if the solutions grow as the parameter to the power 1/s.
	slowness int
}

// Wright returns x_i^2 - 2x_i + i + Σx = 0 in n unknowns, which has 2^n solutions.
func Wright(n int) Family { return Family{wright, n, []int64{0, 1}, 1} }

// Heat returns the heat equation on n nodes, at least 3, which has 3^n solutions.
func Heat(n int) Family { return Family{heat, n, []int64{-1, 0, 1}, 2} }

func (f Family) function(ctx context.Context, name string) (*ir.Func, error) {
	source, err := slpc.Parse("deformation.slp", []byte(f.text), slpc.ParseOptions{Defines: map[string]string{"n": fmt.Sprint(f.n)}})
	if err != nil {
		return nil, err
	}
	return source.Func(ctx, name, source.Domain())
}

// Solve returns all solutions modulo a prime.
func (f Family) Solve(ctx context.Context, field ring.Prime) (none lifting.Resolution[uint64], err error) {
	path, err := f.function(ctx, "Path")
	if err != nil {
		return none, err
	}
	// Reading a point as the digits of a number separates the grid.
	points, form := [][]uint64{nil}, []int64{}
	for range f.n {
		form = append(form, int64(len(points)))
		var longer [][]uint64
		for _, v := range f.values {
			for _, p := range points {
				longer = append(longer, append(p[:len(p):len(p)], field.FromInt(v)))
			}
		}
		points = longer
	}
	start, err := lifting.Interpolate(field, form, points)
	if err != nil {
		return none, err
	}
	return lifting.Deform(ctx, path, field, start, len(points)/f.slowness)
}

// SolveRational returns all solutions over Q, lifted from those modulo a prime.
func (f Family) SolveRational(ctx context.Context, field ring.Prime) (*rur.Representation[*big.Int], error) {
	start, err := f.Solve(ctx, field)
	if err != nil {
		return nil, err
	}
	system, err := f.function(ctx, "System")
	if err != nil {
		return nil, err
	}
	return lifting.Rational(ctx, system, field, start, lifting.Options{})
}
