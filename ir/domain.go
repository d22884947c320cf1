package ir

import "fmt"

// Kind is a family of rings.
type Kind uint8

// The kinds of domain.
const (
	Rational Kind = iota // Q, or Q(i) in a program that uses the imaginary unit
	Integer              // Z
	Modular              // a prime field
	Real                 // floating point or intervals
	Complex              // complex floating point
	Generic              // any commutative ring, of unknown characteristic
)

var kindNames = [...]string{"rational", "integer", "modular", "real", "complex", "generic"}

// Domain is what a program may assume about the ring that it will run over. The builder folds
// constants as that ring would, and refuses operations that it lacks.
//
// A program for Rational may also be run over a ring that receives its constants, such as a prime
// field that divides no denominator.
type Domain struct {
	Kind Kind
	// Modulus is the prime of a Modular domain.
	Modulus uint64
	// Bits is 32 or 64 where constants must fit a machine float, and otherwise 0.
	Bits int
	// Angles admits sin and cos to an exact domain, for a solver that replaces them by unknowns.
	Angles bool
	// NoDivision marks a Generic domain whose ring has no division, and so no fractions either.
	NoDivision bool
}

// Exact reports whether arithmetic is free of rounding, so that a zero divisor is a failure.
func (d Domain) Exact() bool { return d.Kind != Real && d.Kind != Complex }

// Divides reports whether the ring has a division.
func (d Domain) Divides() bool { return d.Kind != Integer && !d.NoDivision }

func (d Domain) String() string {
	switch {
	case d.Kind == Modular:
		return fmt.Sprintf("modular:%d", d.Modulus)
	case d.NoDivision:
		return kindNames[d.Kind] + ":ring"
	case d.Angles:
		return kindNames[d.Kind] + ":angles"
	case d.Bits != 0:
		return fmt.Sprintf("%s:%d", kindNames[d.Kind], d.Bits)
	}
	return kindNames[d.Kind]
}

func (d Domain) describe() string {
	return [...]string{
		"exact rational arithmetic", "the ring of integers", fmt.Sprintf("the finite field modulo %d", d.Modulus),
		"real floating point", "complex floating point", "the ring of this type",
	}[d.Kind]
}

// Check returns an error if the domain has no such operation.
func (d Domain) Check(op Op) error {
	switch op {
	case OpDiv:
		if !d.Divides() {
			return fmt.Errorf("there is no division in %s; use a field such as bigrat", d.describe())
		}
	case OpLess, OpAbs:
		if d.Kind != Real && d.Kind != Rational {
			return fmt.Errorf("an ordering test or abs needs real numbers, and %s has no order", d.describe())
		}
	case OpSqrt, OpSin, OpCos, OpExp, OpLog:
		if d.Exact() && (!d.Angles || op != OpSin && op != OpCos) {
			return fmt.Errorf("%s needs a floating type such as float64; it does not exist in %s", op, d.describe())
		}
	case OpImag:
		if d.Kind != Complex && d.Kind != Rational {
			return fmt.Errorf("the imaginary unit needs the type complex128; it does not exist in %s", d.describe())
		}
	}
	return nil
}
