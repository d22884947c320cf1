package slpc

import (
	"context"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/internal/solve/checkpoint"
	"github.com/slpc-dev/slpc/internal/solve/exact"
)

// GroebnerOptions say which basis to compute. The zero value gives the whole grevlex basis.
type GroebnerOptions struct {
	// Func names the function of a program. It may be empty if there is only one.
	Func string
	// Order has a weight, if any, for every unknown, and blocks over those that are not eliminated.
	Order groebner.Order
	// Eliminate names unknowns that the basis must be free of.
	Eliminate []string
	// Degree, if positive, truncates the basis as [groebner.Options] describes.
	Degree  int
	Threads int
	Seed    uint64
	// MaxMemory, if positive, bounds the bytes in polynomials and matrices.
	MaxMemory int64
	// Checkpoint, if set, is a directory in which finished work is kept, as for [SolveOptions].
	Checkpoint string
}

// GroebnerBasis is a reduced Gröbner basis.
type GroebnerBasis struct {
	Variables      []string
	Characteristic uint64
	// Polys are monic and sorted by ascending leading monomial, each with its terms in descending
	// order. Over a prime field the coefficients are whole numbers below the characteristic.
	Polys [][]poly.Term[*big.Rat]
}

// Groebner returns the reduced Gröbner basis of a system, over the rationals or its prime field.
func Groebner(ctx context.Context, source *Source, options GroebnerOptions) (*GroebnerBasis, error) {
	f, err := source.Func(ctx, options.Func, source.Domain())
	if err != nil {
		return nil, err
	}
	engine := exact.Options{Threads: options.Threads, Seed: options.Seed, MaxMemory: options.MaxMemory}
	if options.Checkpoint != "" {
		store := checkpoint.New(options.Checkpoint, nil)
		defer func() { _ = store.Close() }() // the basis stands without it
		engine.Store = store
	}
	basis, names, err := exact.GroebnerOf(ctx, f,
		exact.Request{Order: options.Order, Eliminate: options.Eliminate, Degree: options.Degree}, engine)
	if err != nil {
		return nil, err
	}
	return &GroebnerBasis{names, f.Domain.Modulus, basis.Polys()}, nil
}
