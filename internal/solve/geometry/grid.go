package geometry

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/solve/kronecker"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/lifting"
)

// A grid is the fibres of a component where the free forms are starts + index, for every index whose
// sum is at most the degree.
type grid struct {
	*decomposer
	frame
	starts  []uint64
	indices [][]uint32
	// visit is given each fibre, with its place in indices.
	visit func(place int, points *kronecker.Fibre) error
	done  int
}

// newtonPays reports whether lifting a known fibre is cheaper than solving for another.
func (d *decomposer) newtonPays(f frame) bool {
	return d.system.Inputs()-f.dimension > 1 && d.system.Branches() > kronecker.FewBranches
}

func (g *grid) found(place int, points *kronecker.Fibre) error {
	g.done++
	g.options.Report(fmt.Sprintf("dimension %d, fibre", g.dimension), g.done, len(g.indices))
	return g.visit(place, points)
}

// run visits every fibre, and some twice if Newton's method fails on the way.
func (g *grid) run(witness *kronecker.Fibre) error {
	if g.newtonPays(g.frame) {
		if err := g.byNewton(witness); !errors.Is(err, lifting.ErrSingular) && !errors.Is(err, lifting.ErrDegenerate) {
			return err
		}
	}
	g.done = 0
	for place, index := range g.indices {
		points, err := g.fibre(g.degree, g.residues(g.free), node(g.field, g.starts, index), g.parts)
		if err != nil {
			return err
		} else if points == nil {
			return kronecker.ErrUnlucky
		}
		if err := g.found(place, points); err != nil {
			return err
		}
	}
	return nil
}

// section returns a square system whose parameters are the values of the free forms. Where the
// component is reduced, its fibres are simple solutions of it.
func (g *grid) section() (*ir.Func, error) {
	f := g.problem.Equations
	b, n := ir.NewBuilder(ir.Domain{Kind: ir.Modular, Modulus: g.field.P()}), f.NumInputs()
	x := b.Inputs(n)
	equations, err := ir.Eval(g.ctx, f, b, x)
	if err != nil {
		return nil, err
	}
	constant := func(c uint64) ir.Value { return ring.FromBig(b, new(big.Int).SetUint64(c)) }
	var outputs []ir.Value
	for range n - g.dimension {
		outputs = append(outputs, ring.Dot(b, mapped(kronecker.RandomVector(g.field, g.random, len(equations)), constant), equations))
	}
	for i, form := range g.free {
		outputs = append(outputs, b.Sub(ring.Dot(b, mapped(form, b.FromInt), x), b.Input(n+i)))
	}
	signature := ir.Flat(f.Name, n, n)
	signature.Params = append(signature.Params, ir.Var{Name: "at", Shape: []int{g.dimension}})
	return b.Finish(signature, outputs)
}

// byNewton lifts the witness along a line to the corner of the grid, and each fibre from there along
// the axes in turn. In Noether position a resolution has the component's degree in the free forms,
// so one lift gives all the fibres on a line.
func (g *grid) byNewton(witness *kronecker.Fibre) error {
	section, err := g.section()
	if err != nil {
		return err
	}
	type resolution = lifting.Resolution[uint64]
	line := func(start resolution, path [][]uint64, steps uint32) ([]resolution, error) {
		l, err := lifting.Series[uint64](g.ctx, section, g.field, start, path)
		if err == nil {
			err = l.Extend(g.ctx, g.degree+1)
		}
		if err != nil {
			return nil, err
		}
		nodes := make([]uint64, steps)
		for k := range nodes {
			nodes[k] = g.field.FromInt(int64(k + 1))
		}
		return lifting.Specialize[uint64](g.ctx, l, g.field, nodes...)
	}
	rank, origin := newRanking(g.dimension, g.degree), make([]uint32, g.dimension)
	var spread func(start resolution, index []uint32, firstAxis int) error
	spread = func(start resolution, index []uint32, firstAxis int) error {
		err := g.found(int(rank.of(index, origin)), &kronecker.Fibre{Field: g.field, Minimal: start.Minimal, Values: start.Coordinates})
		steps := uint32(g.degree) - total(index)
		for axis := firstAxis; axis < g.dimension && steps > 0 && err == nil; axis++ {
			path := mapped(node(g.field, g.starts, index), func(c uint64) []uint64 { return []uint64{c} })
			path[axis] = append(path[axis], 1)
			var fibres []resolution
			fibres, err = line(start, path, steps)
			for k, next := 0, slices.Clone(index); k < len(fibres) && err == nil; k++ {
				next[axis]++
				err = spread(fibres[k], next, axis+1)
			}
		}
		return err
	}
	path := segment[uint64](g.field, kronecker.Residues(g.field, g.at), g.starts)
	corner, err := line(resolution{Form: g.separating, Minimal: witness.Minimal, Coordinates: witness.Values}, path, 1)
	if err != nil {
		return err
	}
	return spread(corner[0], origin, 0)
}

// segment returns the line that is at one point where its variable is 0, and at another where it is 1.
func segment[T any](r ring.Ring[T], from, to []T) [][]T {
	path := make([][]T, len(from))
	for i, c := range from {
		path[i] = []T{c, r.Sub(to[i], c)}
	}
	return path
}
