package kronecker

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/circuit"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/multimod"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/lifting"
)

// ErrMultiple is the cause of refusing a system whose multiplicities this method cannot find.
var ErrMultiple = errors.New("the system has multiple solutions and more equations than unknowns, " +
	"so the Kronecker method cannot count their multiplicities")

// Result is the solution of a system.
type Result[T any] struct {
	// Dimension is -1 for no solutions. Points is set if it is 0.
	Dimension int
	Points    *rur.Representation[T]
}

// Expandable reports whether the terms of a program are few, or not many more than its instructions.
func Expandable(f *ir.Func) bool {
	return expand.TermBound(f) <= max(100_000, 20*float64(len(f.Code)))
}

// Prepare removes the unknowns that the equations give outright.
func Prepare[C any](ctx context.Context, system *circuit.System[C]) (*circuit.System[C], error) {
	system, err := system.WithoutLinear(ctx)
	if err != nil {
		return nil, err
	}
	return system.Torn(), nil
}

// separated holds finitely many solutions, with a form in the system's inputs as their root.
type separated struct {
	Top
	form []int64
}

func findSolutions(ctx context.Context, s *Sampler, o Options) (found separated, err error) {
	found.Top, err = Vote(s, func(system *circuit.System[uint64]) (Ballot[Top], error) { return RunTop(ctx, system, s.Random, o) })
	if err != nil || found.Dimension() != 0 {
		return found, err
	}
	if !found.Counted {
		return found, ErrMultiple
	}
	o.Report("separating form", 0, 0)
	found.form, found.Points, err = found.Points.Separated(ctx, s.Random)
	return found, err
}

// wholeForm returns the form with a coefficient for each of the user's unknowns.
func (s separated) wholeForm() []int64 {
	form := make([]int64, len(s.System.Coordinates))
	for i, coordinate := range s.System.Free {
		form[coordinate] = s.form[i]
	}
	return form
}

func (s separated) representation(ctx context.Context, o Options) (*rur.Representation[uint64], error) {
	points, err := s.Points.InCoordinates(ctx, s.System, o)
	if err != nil {
		return nil, err
	}
	return points.Representation(s.wholeForm()), nil
}

// SolveModular solves a system over a prime field.
func SolveModular(ctx context.Context, system *circuit.System[uint64], o Options) (result Result[uint64], err error) {
	if system, err = Prepare(ctx, system); err != nil {
		return result, err
	}
	found, err := findSolutions(ctx, SampleModular(system, o.Seed), o)
	if err != nil {
		return result, err
	}
	if result.Dimension = found.Dimension(); result.Dimension == 0 {
		result.Points, err = found.representation(ctx, o)
	}
	return result, err
}

// SolveRational solves a system over Q: modulo random primes until they agree on the shape of the
// answer, then by lifting, and at last it confirms the points on one more prime.
func SolveRational(ctx context.Context, system *circuit.System[*big.Rat], o Options) (result Result[*big.Int], err error) {
	prepared, err := Prepare(ctx, system)
	if err != nil {
		return result, err
	}
	sampler := SampleRational(prepared, o.Seed)
	found, err := findSolutions(ctx, sampler, o)
	if err != nil {
		return result, err
	}
	if result.Dimension = found.Dimension(); result.Dimension != 0 {
		return result, nil
	}
	if found.Points.Simple() && prepared.Inputs() > 0 && !cheaperByPrimes(found.System) {
		result.Points, err = Lift(ctx, prepared, found.Points, found.form, sampler.Random, o)
	} else {
		result.Points, err = liftByPrimes(ctx, prepared, found, sampler.Random, o)
	}
	if err != nil {
		return result, err
	}
	return result, confirm(ctx, SampleRational(system, sampler.Random.Uint64()).Next(), result.Points, o)
}

// FewBranches is the degree of curves up to which solving a system anew costs no more than a step of
// Newton's method on it.
const FewBranches = 4

// cheaperByPrimes reports whether solving again for each prime beats Newton's method. It does for
// a long program whose curves have only a few branches: a product on them is then cheaper than the
// same share of a product of long integers.
func cheaperByPrimes(s *circuit.System[uint64]) bool {
	return len(s.Equations) == s.Inputs() && s.Branches() <= FewBranches && len(s.Gates) > 500
}

// Lift returns the solutions over Q, in the user's unknowns, that reduce to some points. Those have the
// system's inputs as coordinates and the form as their root. The error is [lifting.ErrSingular] unless
// they are simple and isolated.
func Lift(ctx context.Context, system *circuit.System[*big.Rat], points *Fibre, form []int64, random *rand.Rand, o Options) (*rur.Representation[*big.Int], error) {
	var derived []int
	order := slices.Clone(system.Free)
	for coordinate, gate := range system.Coordinates {
		if !slices.Contains(system.Free, coordinate) {
			order, derived = append(order, coordinate), append(derived, gate)
		}
	}
	options := lifting.Options{Progress: func(bits int) { o.Report("p-adic lifting, bits", bits, 0) }}
	// The working set is some hundred times the resolution.
	options.MaxBits = 8 * o.Memory() / 100
	var err error
	if options.Derived, err = circuit.Func(system, derived); err != nil {
		return nil, err
	}
	square, equations := system.Clone(), system.Equations
	if n := system.Inputs(); len(equations) > n {
		// Random combinations have a Jacobian matrix of full rank wherever the whole system has.
		equations = make([]int, n)
		for i := range equations {
			coefs := make([]*big.Rat, len(system.Equations))
			for k := range coefs {
				coefs[k] = new(big.Rat).SetInt64(random.Int64())
			}
			equations[i] = square.Combination(coefs, system.Equations)
		}
	}
	f, err := circuit.Func(square, equations)
	if err != nil {
		return nil, err
	}
	start := lifting.Resolution[uint64]{Form: form, Minimal: points.Minimal, Coordinates: points.Values}
	lifted, err := lifting.Rational(ctx, f, points.Field, start, options)
	if err != nil {
		return nil, err
	}
	for _, list := range [][]*big.Int{lifted.Form, lifted.Denominators} {
		scatter(list, order)
	}
	scatter(lifted.Numerators, order)
	return lifted, nil
}

// scatter moves element i to the place order[i].
func scatter[T any](list []T, order []int) {
	for i, x := range slices.Clone(list) {
		list[order[i]] = x
	}
}

// liftByPrimes solves modulo many primes, which needs no invertible Jacobian matrix.
func liftByPrimes(ctx context.Context, system *circuit.System[*big.Rat], found separated, random *rand.Rand, o Options) (*rur.Representation[*big.Int], error) {
	model, err := found.representation(ctx, o)
	if err != nil {
		return nil, err
	}
	// The result is substituted at the end, once for all primes.
	quiet := Options{MaxMemory: o.MaxMemory, unchecked: true}
	progress := func(primes int) { o.Report("primes", primes, 0) }
	groups, err := multimod.Recover(ctx, random, o.Threads, progress, func(ctx context.Context, field ring.Prime, random *rand.Rand) ([][]uint64, error) {
		image, ok := circuit.Map(system, field, field.FromRat)
		if !ok {
			return nil, nil
		}
		levels, _, err := Sweep(ctx, image, random, true, quiet)
		if errors.Is(err, ErrUnlucky) || err == nil && (len(levels) == 0 || levels[0].shape() != found.shape()) {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
		again := separated{Top{image, levels[0]}, found.form}
		if again.Points, err = again.Points.WithRoot(ctx, found.form); again.Points == nil {
			return nil, err
		}
		rep, err := again.representation(ctx, quiet)
		if err != nil || !slices.EqualFunc(rep.Factors, model.Factors, sameShape) {
			return nil, err
		}
		groups := Groups(field, rep)
		for _, factor := range rep.Factors {
			groups = append(groups, factor.Poly)
		}
		return groups, nil
	})
	if err != nil {
		return nil, err
	}
	n := len(system.Coordinates)
	rep := multimod.Representation(found.wholeForm(), groups[0], groups[1:1+n])
	rep.Factors = nil
	for i, factor := range model.Factors {
		rep.Factors = append(rep.Factors, rur.Factor[*big.Int]{Multiplicity: factor.Multiplicity, Poly: groups[1+n+i].Lowest().Numerators})
	}
	return rep, nil
}

func sameShape(a, b rur.Factor[uint64]) bool {
	return a.Multiplicity == b.Multiplicity && len(a.Poly) == len(b.Poly)
}
