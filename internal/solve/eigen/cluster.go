package eigen

import (
	"context"
	"math"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/roots"
	"github.com/slpc-dev/slpc/internal/bigint"
)

// cluster is a group of eigenvalues: their number, and the mean of their points.
type cluster struct {
	centre vector
	weight int
	bits   float64 // the precision that it was computed at
}

// clusters returns the count clusters that are left when the known roots are taken out of the
// spectrum, or nil if this precision does not resolve them.
//
// Single eigenvalues of a multiple root keep few digits, but their sum keeps all. So this works on
// traces: what is left of them is a sum of count geometric sequences, which Prony's method splits.
func (p *polisher[T]) clusters(ctx context.Context, q *quotient[T], form []int64, known []*root, count int) ([]cluster, error) {
	sums, err := q.traces(ctx, form, 2*count)
	if err != nil {
		return nil, err
	}
	weights := mapSlice(form, p.FromInt)
	for _, r := range known {
		x := p.load(r.at)
		u, power := ring.Dot(p, weights, x), p.One()
		for k := range sums[0] {
			for v, factor := range append([]ring.Pair[T]{p.One()}, x...) {
				sums[v][k] = p.Base.Sub(sums[v][k], p.Mul(factor, power).Re)
			}
			power = p.Mul(power, u)
		}
	}
	hankel := matrix.Tabulate(count, count, func(i, j int) T { return sums[0][i+j] })
	tail, err := matrix.Solve(ctx, p.Base, hankel, matrix.Column(mapSlice(sums[0][count:], p.Base.Neg)))
	if err != nil {
		return nil, ctx.Err()
	}
	minimal := append(tail.Data, p.Base.One())
	nodes := p.allRoots(ctx, minimal)
	// The polynomial part of minimal(t)·Σ sums[k]/t^(k+1) holds each cluster's share as a residue.
	overR, overC := poly.Over[T](p.Base), poly.Over[ring.Pair[T]](p)
	numerators := mapSlice(sums, func(s []T) []ring.Pair[T] {
		return mapSlice(overR.Padded(overR.Mul(minimal, overR.Reverse(s, count)), 2*count)[count:], p.real)
	})
	derivative := mapSlice(overR.Derivative(minimal), p.real)
	var found []cluster
	for _, node := range nodes {
		share, centre := p.ratios(numerators, node)
		weight, _ := p.Div(share, overC.Eval(derivative, node))
		whole := math.Round(p.reals.round(weight.Re))
		if centre != nil && whole >= 1 && whole <= float64(q.size) && p.log2(p.Sub(weight, p.FromInt(int64(whole)))) < -12 {
			found = append(found, cluster{centre, int(whole), p.reals.bits()})
		}
	}
	return found, ctx.Err()
}

// allRoots returns the roots of a polynomial to the working precision, or none if it is not finite
// or has a repeated root.
func (p *polisher[T]) allRoots(ctx context.Context, coefs []T) (nodes []ring.Pair[T]) {
	exact := make([]*big.Rat, len(coefs))
	for k, c := range coefs {
		value := p.reals.toBig(c)
		if value == nil {
			return nil
		}
		exact[k], _ = value.Rat(nil)
	}
	integers, _ := bigint.CommonDenominator(exact)
	found, _ := roots.Complex(ctx, integers, roots.Options{})
	for _, r := range found {
		if r.Refine(ctx, int(p.reals.bits())) != nil {
			return nil
		}
		re, im, _ := r.Disk()
		nodes = append(nodes, ring.Pair[T]{Re: p.reals.fromBig(re), Im: p.reals.fromBig(im)})
	}
	return nodes
}

// confirm returns a cluster as a multiple root if a lower precision found it too. Their distance is
// the error of the earlier one; this one is credited with half of the bits that it has more.
func (p *polisher[T]) confirm(c cluster, earlier []cluster) *root {
	const agreement = 24
	x := p.load(c.centre)
	var best []float64
	bestGap := -float64(agreement)
	for _, e := range earlier {
		errors, gap := make([]float64, len(x)), math.Inf(-1)
		for j, y := range p.load(e.centre) {
			unit := max(p.log2(x[j]), 0)
			distance := p.log2(p.Sub(x[j], y))
			errors[j], gap = max(distance, unit-e.bits)-(c.bits-e.bits)/2, max(gap, distance-unit)
		}
		if e.weight == c.weight && gap < bestGap {
			best, bestGap = errors, gap
		}
	}
	if best == nil {
		return nil
	}
	return p.round(x, best, c.weight)
}
