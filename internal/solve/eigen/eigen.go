// Package eigen solves polynomial systems in floating point, from the eigenvectors of a
// multiplication matrix.
//
// A Gröbner basis modulo one random prime counts the solutions, so an answer is known to be
// complete or known not to be. The matrix comes from a resultant matrix where that is not much
// larger, and otherwise from the modular computation replayed in floating point. Every point is
// polished by Newton's method, and the precision rises until all are accounted for.
package eigen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/interpolate"
	"github.com/slpc-dev/slpc/internal/terms"
)

const (
	// MaxDegree bounds the number of solutions, which is the size of the multiplication matrix.
	MaxDegree = 2000
	maxBits   = 4096
	// maxEffort bounds the cube of the number of solutions times the bits of a multiprecision pass.
	maxEffort = 1 << 35
)

// ErrTooLarge is wrapped by the error of a system with too many solutions.
var ErrTooLarge = errors.New("the multiplication matrix is too large")

// System is a list of polynomials with rational coefficients.
type System struct {
	Vars  int
	Polys []poly.Sparse[*big.Rat]
	// HasUnit says that an unknown stands for the imaginary unit. Symmetry then no longer proves
	// that a coordinate is real.
	HasUnit bool
}

// Options say how to solve.
type Options struct {
	// Hidden, if it is not nil, is the unknown to hide in the coefficients of a resultant matrix.
	Hidden    *int
	Seed      uint64
	Threads   int
	MaxMemory int64
	// Progress, which may be nil, is told the phase and how many solutions are found.
	Progress func(phase string, done, total int)
}

// Point is a solution.
type Point struct {
	Coordinates  []complex128
	Multiplicity int
	Real         bool
	// Residual is the largest value of an equation, relative to its largest term. Condition is the
	// factor by which a relative error in the coefficients grows in the coordinates.
	Residual, Condition float64
}

// Result holds the exact counts, and the points that were found.
type Result struct {
	Dimension, Degree, Distinct int
	Points                      []Point
	// Shortfall is empty if all solutions are among the points, and otherwise says why not.
	Shortfall string
	// FalseZeros says that more coordinates are zero among the points than among the solutions.
	FalseZeros bool
}

// Solve finds all complex solutions.
func Solve(ctx context.Context, system System, options Options) (*Result, error) {
	s, err := newSolver(ctx, system, options)
	if err != nil {
		return nil, err
	}
	var starts []estimate
	if options.Hidden != nil {
		if starts, err = s.hiddenPoints(ctx, *options.Hidden, s.random); err != nil {
			return nil, err
		}
	}
	if dimension, err := s.count(ctx, MaxDegree); err != nil || dimension != 0 {
		return &Result{Dimension: dimension}, err
	}
	return s.complete(ctx, starts)
}

// solver holds what is known of a system so far.
type solver struct {
	*scaled
	hasUnit bool
	options Options
	random  *rand.Rand

	field     ring.Prime
	images    []poly.Sparse[uint64]
	trace     *groebner.Trace
	staircase [][]uint32
	distinct  int   // 0 until it is needed
	zeros     []int // for each unknown, at how many of the distinct solutions it vanishes

	truncatedSize int // the monomials up to which no truncated normal form need be tried again
	triedLarger   bool

	simple, multiple rootSet
	clusters         []cluster // those of the last precision
}

func newSolver(ctx context.Context, system System, options Options) (*solver, error) {
	scaled, err := scale(ctx, system)
	if err != nil {
		return nil, err
	}
	if options.Progress == nil {
		options.Progress = func(string, int, int) {}
	}
	// The prime depends on the input, so that no fixed input is always unlucky.
	digest := fnv.New64a()
	fmt.Fprint(digest, system.Polys)
	return &solver{scaled: scaled, hasUnit: system.HasUnit, options: options, random: rand.New(rand.NewPCG(options.Seed, digest.Sum64()))}, nil
}

// count learns the trace, and returns the dimension. More than limit solutions are an error.
func (s *solver) count(ctx context.Context, limit int) (dimension int, err error) {
	vanishes := func(p poly.Sparse[uint64]) bool {
		return slices.ContainsFunc(p, func(term poly.Term[uint64]) bool { return term.Coef == 0 })
	}
	for ok := false; !ok || slices.ContainsFunc(s.images, vanishes); {
		s.field = interpolate.RandomField(s.random)
		s.images, ok = terms.Convert(s.field, s.polys)
	}
	s.trace, err = groebner.Learn(ctx, s.field, s.vars, s.images, groebner.Options{
		Threads: s.options.Threads, MaxMemory: s.options.MaxMemory,
		Progress: func(degree, _, _ int) { s.options.Progress("counting solutions, degree", degree, 0) },
	})
	if err != nil {
		return 0, err
	}
	basis := s.trace.Basis()
	if dimension, err = basis.Dimension(ctx); err != nil || dimension != 0 {
		return dimension, err
	}
	degree, err := basis.Degree(ctx)
	if err != nil {
		return 0, err
	}
	if degree.Cmp(big.NewInt(int64(limit))) > 0 {
		return 0, fmt.Errorf("%w: the system has %v solutions, and the limit is %d; use the exact method, --method rur", ErrTooLarge, degree, limit)
	}
	s.staircase, err = basis.Staircase()
	return 0, err
}

// countDistinct finds the number of distinct solutions: the order of the recurrence that the traces
// of the powers of a random linear form satisfy. Times an unknown, the traces lose the solutions
// where that is zero.
func (s *solver) countDistinct(ctx context.Context) error {
	if s.distinct > 0 {
		return nil
	}
	q, err := fromGroebner(ctx, s.field, s.staircase, s.trace.Basis().Terms())
	if err != nil {
		return err
	}
	sums, err := q.traces(ctx, s.randomForm(1<<48), 2*q.size)
	if err != nil {
		return err
	}
	order := func(sequence []uint64) int { return len(poly.OverField(s.field).BerlekampMassey(sequence)) - 1 }
	s.distinct = order(sums[0])
	s.zeros = mapSlice(sums[1:], func(sequence []uint64) int { return s.distinct - order(sequence) })
	return nil
}

// hasFalseZeros reports whether some coordinate is zero only because it was lost in rounding.
func (s *solver) hasFalseZeros(ctx context.Context) (bool, error) {
	roots := slices.Concat(s.simple.roots, s.multiple.roots)
	for v := range s.vars {
		zeros := 0
		for _, r := range roots {
			if isZero(r.at[v]) {
				zeros++
			}
		}
		if zeros > 0 {
			if err := s.countDistinct(ctx); err != nil || zeros > s.zeros[v] {
				return true, err
			}
		}
	}
	return false, nil
}

// sharpened polishes a simple root again, far enough for any part that float64 can hold to show.
func (s *solver) sharpened(ctx context.Context, r *root) *root {
	return cmp.Or(newPolisher(bigs{ring.BigFloat{Prec: maxBits / 2}}, s.scaled).polish(ctx, r.at), r)
}

// randomForm returns weights of either sign, from half of size to size.
func (s *solver) randomForm(size int64) []int64 {
	form := make([]int64, s.vars)
	for v := range form {
		form[v] = (size - s.random.Int64N(size/2)) * (1 - 2*s.random.Int64N(2))
	}
	return form
}

// formSize makes two solutions unlikely to share a value of the form.
const formSize = 1 << 24

// found returns the number of solutions so far, with multiplicity.
func (s *solver) found() int {
	total := len(s.simple.roots)
	for _, r := range s.multiple.roots {
		total += r.multiplicity
	}
	return total
}

func (s *solver) done() bool {
	points := len(s.simple.roots) + len(s.multiple.roots)
	return s.found() == len(s.staircase) && (s.distinct == 0 || points == s.distinct)
}

// complete polishes the estimates, and raises the precision until no solution is missing, and no
// coordinate is wrongly zero.
func (s *solver) complete(ctx context.Context, starts []estimate) (*Result, error) {
	degree, bits := len(s.staircase), 128
	err := search(ctx, s, doubles{}, starts)
	var falseZeros bool
	for err == nil {
		falseZeros, err = s.hasFalseZeros(ctx)
		if err != nil || s.done() && !falseZeros || 2*bits > maxBits || float64(2*bits)*math.Pow(float64(degree), 3) > maxEffort {
			break
		}
		bits *= 2
		err = search(ctx, s, bigs{ring.BigFloat{Prec: uint(bits)}}, nil)
	}
	if err != nil {
		return nil, err
	}
	result := &Result{Degree: degree, Distinct: s.distinct, FalseZeros: falseZeros}
	if s.distinct == 0 {
		result.Distinct = len(s.simple.roots)
	}
	for _, r := range slices.Concat(s.simple.roots, s.multiple.roots) {
		if s.hasUnit && r.multiplicity == 1 && slices.ContainsFunc(r.at, isReal) {
			r = s.sharpened(ctx, r)
		}
		if p, fits := s.point(r); fits {
			result.Points = append(result.Points, p)
		} else {
			result.Shortfall = "the others lie outside the range of float64"
		}
	}
	if !s.done() {
		result.Shortfall = fmt.Sprintf("the others are too ill-conditioned to separate with %d bits, the most that is spent on a matrix of %d rows", bits, degree)
	}
	return result, ctx.Err()
}
