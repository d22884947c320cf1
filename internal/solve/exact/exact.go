// Package exact solves polynomial systems and computes Gröbner bases without approximation.
//
// Over the rationals it works modulo primes. Two are drawn from a hash of the seed and the input: one
// is solved from scratch and kept aside, and the other teaches a trace. The trace is replayed on blocks
// of further primes until rational reconstruction gives numbers that agree with the one kept aside.
package exact

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// System is a list of polynomials over the rationals, or over the field with Char elements.
type System struct {
	Vars  int
	Char  uint64
	Polys []poly.Sparse[*big.Rat]
}

// Options says how to compute. Only the seed can change a result, and then only the choice of form.
type Options struct {
	Threads int
	Seed    uint64
	// MaxMemory, if positive, bounds the bytes in polynomials, matrices and images.
	MaxMemory int64
	// Progress, if set, is called from one goroutine at a time. A total of 0 is unknown.
	Progress func(phase string, done, total int)
	// Certain rules out probabilistic linear algebra.
	Certain   bool
	Selection groebner.Selection
	// Source, if set, supplies the images in place of [Job.Images].
	Source Source
	// Store, if set, keeps the images for a later run.
	Store Store
	// Warn, if set, is told of wrong images from either.
	Warn func(message string)

	// forced is for tests: primes to use before any that are drawn.
	forced []uint64
}

func (o Options) report(phase string, done, total int) {
	if o.Progress != nil {
		o.Progress(phase, done, total)
	}
}

func (o Options) warn(message string) {
	if o.Warn != nil {
		o.Warn(message)
	}
}

// engine returns the options for one basis. If phase is not empty, that basis reports its progress.
func (o Options) engine(phase string) groebner.Options {
	options := groebner.Options{
		Selection: o.Selection, Probabilistic: !o.Certain, Seed: o.Seed, Threads: o.Threads, MaxMemory: o.MaxMemory,
	}
	if phase != "" && o.Progress != nil {
		done := 0
		options.Progress = func(degree, pairs, left int) {
			o.Progress(fmt.Sprintf("%s, degree %d", phase, degree), done, done+pairs+left)
			done += pairs
		}
	}
	return options
}

func (s System) validate() error {
	if s.Vars < 0 || s.Char != 0 && !ring.IsPrime(s.Char) {
		return fmt.Errorf("no system has %d unknowns in characteristic %d", s.Vars, s.Char)
	}
	for _, p := range s.Polys {
		for i, term := range p {
			if term.Coef == nil || term.Coef.Sign() == 0 || len(term.Exp) != s.Vars || i > 0 && slices.Compare(p[i-1].Exp, term.Exp) <= 0 {
				return errors.New("a polynomial has a zero, malformed or misplaced term")
			}
		}
	}
	return nil
}

// reduce returns the system modulo a prime, or false if that divides a denominator.
func (s System) reduce(p uint64) (groebner.Image, bool) {
	field, err := ring.NewPrime(p)
	if err != nil {
		return groebner.Image{}, false
	}
	polys := make([]poly.Sparse[uint64], len(s.Polys))
	for i, terms := range s.Polys {
		polys[i] = make(poly.Sparse[uint64], 0, len(terms))
		for _, term := range terms {
			c, ok := field.FromRat(term.Coef)
			if !ok {
				return groebner.Image{}, false
			}
			if c != 0 {
				polys[i] = append(polys[i], poly.Term[uint64]{Coef: c, Exp: term.Exp})
			}
		}
	}
	return groebner.Image{Field: field, Polys: polys}, true
}

// native returns a system of prime characteristic over its own field.
func (s System) native() (groebner.Image, error) {
	image, ok := s.reduce(s.Char)
	if !ok {
		return image, fmt.Errorf("a coefficient has a denominator that is divisible by %d", s.Char)
	}
	return image, nil
}

// errUnlucky ends an attempt whose two first primes do not tell the same story.
var errUnlucky = errors.New("an unlucky prime")

// maxAttempts is far beyond need: an attempt fails only if a random prime of 50 bits divides one of
// the numbers that the input determines.
const maxAttempts = 8

// persist repeats an attempt with new primes for as long as they prove unlucky.
func persist[T any](ctx context.Context, system System, options Options, attempt func(*primeSource) (T, error)) (T, error) {
	primes := newPrimeSource(system, options)
	for range maxAttempts {
		if result, err := attempt(primes); !errors.Is(err, errUnlucky) {
			return result, err
		}
	}
	var none T
	if err := ctx.Err(); err != nil {
		return none, err
	}
	return none, fmt.Errorf("no result could be confirmed on a fresh prime in %d attempts", maxAttempts)
}
