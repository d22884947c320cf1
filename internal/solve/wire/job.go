package wire

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/solve/exact"
	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

const jobMagic = "slpcjob\n"

// MaxJobBytes bounds a job as it does an input file.
const MaxJobBytes = syntax.MaxBytes

// The kinds of problem.
const (
	representation = iota
	basis
)

// ProblemOf returns the hash of what a spec asks for. Its Prime and Recipe are not used.
func ProblemOf(spec exact.Spec) Hash { return sha256.Sum256(appendProblem(nil, spec)) }

// LabelOf returns the label of the images of a spec. The hashes leave out the frame, and so the version.
func LabelOf(spec exact.Spec) Label {
	problem := appendProblem(nil, spec)
	return Label{sha256.Sum256(problem), sha256.Sum256(appendMethod(problem, spec))}
}

// EncodeJob returns the bytes of a spec over the rationals.
func EncodeJob(spec exact.Spec) []byte {
	return seal(appendMethod(appendProblem(begin(jobMagic, 0), spec), spec))
}

func appendNumbers[T int | uint32](data []byte, numbers ...T) []byte {
	for _, n := range numbers {
		data = binary.AppendUvarint(data, uint64(n))
	}
	return data
}

func appendMagnitude(data []byte, n *big.Int) []byte {
	digits := n.Bytes()
	return append(appendNumbers(data, len(digits)), digits...)
}

func appendProblem(data []byte, spec exact.Spec) []byte {
	data = appendNumbers(data, spec.System.Vars, len(spec.System.Polys))
	for _, p := range spec.System.Polys {
		data = appendNumbers(data, len(p))
		for _, term := range p {
			data = appendNumbers(data, max(0, -term.Coef.Sign()))
			data = appendMagnitude(appendMagnitude(data, term.Coef.Num()), term.Coef.Denom())
			data = appendNumbers(data, term.Exp...)
		}
	}
	data = appendNumbers(data, int(spec.Selection))
	b := spec.Basis
	if b == nil {
		return appendNumbers(data, representation)
	}
	data = appendNumbers(data, basis, max(b.Degree, 0), b.Eliminate, len(b.Order.Blocks))
	data = appendNumbers(appendNumbers(data, b.Order.Blocks...), len(b.Order.Weights))
	return appendNumbers(data, b.Order.Weights...)
}

func appendMethod(data []byte, spec exact.Spec) []byte {
	data = binary.AppendUvarint(data, spec.Prime)
	if r := spec.Recipe; r != nil {
		data = appendNumbers(data, int(r.Route))
		for _, c := range r.Form {
			data = binary.AppendVarint(data, c)
		}
	}
	return data
}

// DecodeJob reads a spec, within the limits on an expanded input file. [exact.NewJob] checks the rest.
func DecodeJob(data []byte) (spec exact.Spec, err error) {
	if len(data) > MaxJobBytes {
		return spec, fmt.Errorf("the job has %d bytes, and the limit is %d", len(data), MaxJobBytes)
	}
	body, err := unseal(jobMagic, data)
	if err != nil {
		return spec, fmt.Errorf("the job cannot be read: %w", err)
	}
	r := &reader{rest: body}
	vars := r.number("the number of unknowns", ir.MaxArray)
	spec.System = exact.System{Vars: vars, Polys: make([]poly.Sparse[*big.Rat], r.count("the number of polynomials", ir.MaxArray, 1))}
	for i := range spec.System.Polys {
		spec.System.Polys[i] = r.polynomial(vars)
	}
	spec.Selection = groebner.Selection(r.number("the selection", int(groebner.Sugar)))
	if r.number("the kind", basis) == basis {
		spec.Basis = r.basis(vars)
	}
	if spec.Prime = r.word(); !exact.UsableTeacher(spec.Prime) {
		r.fail(fmt.Errorf("a job cannot be learned modulo %d", spec.Prime))
	}
	if spec.Basis == nil {
		spec.Recipe = r.recipe(vars)
	}
	if len(r.rest) > 0 {
		r.fail(errMalformed)
	}
	if r.err != nil {
		return exact.Spec{}, r.err
	}
	return spec, nil
}

var errMalformed = fmt.Errorf("the job cannot be read: %w", ErrDamaged)

// reader gives zeros after its first error.
type reader struct {
	rest []byte
	err  error
}

func (r *reader) fail(err error) {
	if r.err == nil {
		r.rest, r.err = nil, err
	}
}

func (r *reader) word() uint64 {
	n, size := binary.Uvarint(r.rest)
	if size <= 0 {
		r.fail(errMalformed)
		return 0
	}
	r.rest = r.rest[size:]
	return n
}

func (r *reader) number(what string, limit int) int {
	n := r.word()
	if n > uint64(limit) {
		r.fail(fmt.Errorf("%s in the job is %d, and the limit is %d", what, n, limit))
		return 0
	}
	return int(n)
}

// count reads a number of items that take at least each bytes, so that it is safe to allocate for.
func (r *reader) count(what string, limit, each int) int {
	n := r.number(what, limit)
	if n > len(r.rest)/each {
		r.fail(errMalformed)
		return 0
	}
	return n
}

func (r *reader) magnitude() *big.Int {
	size := r.count("the length of a number", MaxJobBytes, 1)
	n := new(big.Int).SetBytes(r.rest[:size])
	if r.rest = r.rest[size:]; n.Sign() == 0 {
		r.fail(errMalformed)
	}
	return n
}

func (r *reader) polynomial(vars int) poly.Sparse[*big.Rat] {
	p := make(poly.Sparse[*big.Rat], r.count("the number of terms of a polynomial", expand.DefaultMaxTerms, 5+vars))
	for i := 0; i < len(p) && r.err == nil; i++ {
		negative := r.number("a sign", 1) == 1
		coef := new(big.Rat).SetInt(r.magnitude())
		// SetFrac would take quadratic time to cancel, and a job only reduces its numbers modulo primes.
		coef.Denom().Set(r.magnitude())
		if negative {
			coef.Neg(coef)
		}
		exp, degree := make([]uint32, vars), 0
		for v := range exp {
			exp[v] = uint32(r.number("an exponent", expand.DefaultMaxDegree))
			if degree += int(exp[v]); degree > expand.DefaultMaxDegree {
				r.fail(fmt.Errorf("a degree in the job passes the limit of %d", expand.DefaultMaxDegree))
			}
		}
		p[i] = poly.Term[*big.Rat]{Coef: coef, Exp: exp}
	}
	return p
}

func (r *reader) basis(vars int) *exact.BasisSpec {
	b := &exact.BasisSpec{Degree: r.number("the truncation", math.MaxInt), Eliminate: r.number("the number of eliminated unknowns", vars)}
	for range r.count("the number of blocks", ir.MaxArray, 1) {
		b.Order.Blocks = append(b.Order.Blocks, r.number("a block", vars))
	}
	for range r.count("the number of weights", vars, 1) {
		b.Order.Weights = append(b.Order.Weights, uint32(r.number("a weight", groebner.MaxDegree)))
	}
	return b
}

func (r *reader) recipe(vars int) *rur.Recipe {
	recipe := &rur.Recipe{Route: rur.Route(r.number("the route", int(rur.Traces)))}
	for v := 0; v < vars && r.err == nil; v++ {
		zigzag := r.word()
		recipe.Form = append(recipe.Form, int64(zigzag>>1)^-int64(zigzag&1))
	}
	return recipe
}
