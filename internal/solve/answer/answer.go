// Package answer holds what every solving method returns, and turns a rational univariate
// representation into certified points.
package answer

import (
	"math/big"

	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/solve/problem"
)

// Certainty says how far an answer can be trusted.
type Certainty string

// The degrees of certainty.
const (
	// Probabilistic answers are exact, and confirmed modulo primes drawn from a hash of the input.
	Probabilistic Certainty = "probabilistic"
	// Verified answers have also been checked exactly against the input.
	Verified Certainty = "verified"
	// Numerical answers come from floating point, and prove nothing.
	Numerical Certainty = "numerical"
)

// Uncounted is the degree, and the number of distinct solutions, of a method that does not count them.
const Uncounted = -1

// Answer describes the solutions of a system.
type Answer struct {
	Variables []string
	// Characteristic is the prime of the field, or 0.
	Characteristic uint64
	// Dimension is -1 for no solutions, and 0 for finitely many.
	Dimension int
	// Degree and Distinct count the complex solutions, with and without multiplicity. They mean
	// nothing in positive dimension, and are Uncounted after a search of a region.
	Degree, Distinct int
	Certainty        Certainty
	Solutions        []Solution
	// Signs has the text of each expression whose sign the solutions give.
	Signs []string
	// Incomplete says that solutions which were asked for may be missing from the list.
	Incomplete bool
	// Warnings say why the list may be incomplete or inaccurate.
	Warnings []string
	// Undecided lists boxes that may hold more solutions.
	Undecided [][]Interval
	// Representation is what the points were computed from, for the methods that have one. Over a
	// prime field it holds residues. Unknowns names its coordinates, the auxiliary ones included.
	Representation *rur.Representation[*big.Int]
	Unknowns       []string
}

// Infinite returns the answer of a system whose solutions have a dimension other than 0.
func Infinite(p *problem.Problem, dimension int) *Answer {
	return &Answer{Variables: p.Names(), Characteristic: p.Characteristic(), Dimension: dimension, Certainty: Probabilistic}
}

// None returns the answer of a system without solutions.
func None(p *problem.Problem) *Answer { return Infinite(p, -1) }

// finite returns an answer that has its counts, and still lacks its solutions.
func finite(p *problem.Problem, degree, distinct int, options Options) *Answer {
	a := Infinite(p, 0)
	if a.Degree, a.Distinct = degree, distinct; distinct == 0 {
		a.Dimension = -1
	}
	for _, e := range options.Signs {
		a.Signs = append(a.Signs, e.Text)
	}
	return a
}

// Solution is one point.
type Solution struct {
	Real         bool
	Multiplicity int
	Point        []Coordinate
	// Digits is the number of significant digits worth showing: those asked for, or more where it
	// takes more to tell this solution from another.
	Digits int
	// Signs has an entry for each expression in [Answer.Signs].
	Signs []Sign
	// Quality is nil, except in a numerical answer.
	Quality *Quality
}

// Quality holds the estimates that come with a numerical solution.
type Quality struct{ Residual, Condition float64 }

// Coordinate is a rectangle around a complex number. In a prime field, Re is the residue.
type Coordinate struct {
	Re, Im Interval
	// Exact is the value, if that is known to be rational.
	Exact *big.Rat
}

// Sign is the sign of an expression at a solution.
type Sign int

// The signs.
const (
	Negative Sign = iota - 1
	Zero
	Positive
	NotReal   // the value is not a real number
	Undefined // a denominator vanishes
)

func (s Sign) String() string {
	return [...]string{"negative", "zero", "positive", "not real", "undefined"}[s-Negative]
}

// Estimate returns the coordinate whose bounds are both z, which is finite.
func Estimate(z complex128) Coordinate {
	re, im := shortestDecimal(real(z)), shortestDecimal(imag(z))
	return Coordinate{Re: Interval{re, re}, Im: Interval{im, im}}
}

// Enclosure returns the real coordinate that lies from low to high, which are finite.
func Enclosure(low, high float64) Coordinate {
	const digits = 18
	return Coordinate{Re: outward(ratioOfFloat(big.NewFloat(low)), ratioOfFloat(big.NewFloat(high)), digits)}
}

// Complex128 returns the centre of the rectangle, rounded.
func (c Coordinate) Complex128() complex128 { return complex(c.Re.Float64(), c.Im.Float64()) }
