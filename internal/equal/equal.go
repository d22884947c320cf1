// Package equal decides whether two programs compute the same rational functions, by evaluating both
// at a random point of a large field (Schwartz and Zippel).
package equal

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/ir"
)

const (
	// ErrorBits says that programs which differ are called equal with probability at most 2^-ErrorBits.
	ErrorBits = 64
	// maxComplexityBits bounds the logarithm of degrees and of the lengths of coefficients.
	maxComplexityBits = 900
	// printableComplexity bounds the programs whose exact values are worth showing.
	printableComplexity = 20000
	// smallPoints is the number of points with small coordinates that are tried for a witness.
	smallPoints = 48
)

// Verdict is the outcome of a test.
type Verdict struct {
	// Witness is nil if the programs are equal. Otherwise they certainly differ.
	Witness *Witness
	// Selects says that a program makes choices, so that equality holds at a general point only.
	Selects bool
}

// Witness is a point at which an output differs.
type Witness struct {
	Point  []string
	Output int
	// Values holds the two values, unless they are too long to find.
	Values []string
	// Field names the field that holds the point, if that is not the programs' own.
	Field string
}

// Test compares two programs with the same numbers of inputs and of outputs, over the field of the first.
func Test(ctx context.Context, f, g *ir.Func, seed uint64) (Verdict, error) {
	if f.NumInputs() != g.NumInputs() || len(f.Outputs) != len(g.Outputs) {
		return Verdict{}, fmt.Errorf("%s maps %d inputs to %d values, but %s maps %d to %d",
			f.Name, f.NumInputs(), len(f.Outputs), g.Name, g.NumInputs(), len(g.Outputs))
	}
	for _, h := range []*ir.Func{f, g} {
		if h.Uses(ir.OpAbs, ir.OpLess, ir.OpSqrt, ir.OpSin, ir.OpCos, ir.OpExp, ir.OpLog) {
			return Verdict{}, fmt.Errorf("%s is not a rational function: it uses an ordering test, abs or an elementary function", h.Name)
		}
	}
	t := tester{ctx: ctx, funcs: [2]*ir.Func{f, g}, rng: rand.New(rand.NewPCG(seed, 0)), complexity: expand.Complexity(f) + expand.Complexity(g)}
	// The test errs only if the point is a root of a difference, a divisor or a tested value, or if the
	// prime divides one. Of the numbers of up to a thousand bits, more than one in 2^12 is a fit prime.
	const primeDensityBits = 12
	risk := math.Log2(t.complexity * float64(f.UnrolledLen()+g.UnrolledLen()+1))
	if risk > maxComplexityBits {
		return Verdict{}, fmt.Errorf("the degrees, as written, pass the limit of 2^%d", maxComplexityBits)
	}
	bits := int(risk) + ErrorBits + 2
	if p := f.Domain.Modulus; p != 0 {
		field, err := NewExtension(p, bits)
		if err != nil {
			return Verdict{}, err
		}
		return testOver(t, field, fmt.Sprintf("F_%d[t]/(%s)", p, spell(field.Modulus())), spell)
	}
	field := NewResidues(t.rng, bits+primeDensityBits)
	return testOver(t, field, fmt.Sprintf("the integers modulo %s", field.p), (*big.Int).String)
}

type tester struct {
	ctx        context.Context
	funcs      [2]*ir.Func
	rng        *rand.Rand
	complexity float64
}

// differ returns an output in which the programs differ at a point, with its values, or -1.
func differ[T any](t tester, r ring.Ring[T], point []T, spell func(T) string) (output int, values []string, err error) {
	var results [2]ir.Result[T]
	for i, f := range t.funcs {
		it, err := ir.NewInterpreter(f, r)
		if err != nil {
			return 0, nil, err
		}
		if results[i], err = it.Run(t.ctx, point); err != nil {
			return 0, nil, err
		}
		if !results[i].OK {
			return 0, nil, fmt.Errorf("%s is %w", f.Name, ir.ErrFailed)
		}
	}
	x, y := results[0], results[1]
	for k := range x.Values {
		if x.Counts != nil && y.Counts != nil && x.Counts[k] != y.Counts[k] {
			return k, []string{fmt.Sprint(x.Counts[k]), fmt.Sprint(y.Counts[k])}, nil
		}
		if !ring.Equal(r, x.Values[k], y.Values[k]) {
			return k, []string{spell(x.Values[k]), spell(y.Values[k])}, nil
		}
	}
	return -1, nil, nil
}

func each[S, T any](from []S, f func(S) T) (to []T) {
	for _, x := range from {
		to = append(to, f(x))
	}
	return to
}

func testOver[T any](t tester, field Field[T], name string, spell func(T) string) (Verdict, error) {
	verdict := Verdict{Selects: t.funcs[0].Uses(ir.OpSelect) || t.funcs[1].Uses(ir.OpSelect)}
	point := make([]T, t.funcs[0].NumInputs())
	for i := range point {
		point[i] = field.Random(t.rng)
	}
	output, values, err := differ(t, field, point, spell)
	if errors.Is(err, ir.ErrFailed) {
		err = fmt.Errorf("at a random point, and so at almost every point, %w", err)
	}
	if err != nil || output < 0 && !verdict.Selects {
		return verdict, err
	}
	if output >= 0 {
		verdict.Witness = &Witness{each(point, spell), output, values, name}
	}
	// Small points are easier to read, and likelier to take the rare branch of a selection.
	const budget = 1 << 24
	for round := range min(smallPoints, 2+budget/(1+t.funcs[0].UnrolledLen()+t.funcs[1].UnrolledLen())) {
		small := t.smallPoint(round)
		output, values, err := differ(t, field, each(small, field.FromInt), spell)
		if err != nil && !errors.Is(err, ir.ErrFailed) {
			return verdict, err
		}
		if err == nil && output >= 0 {
			verdict.Witness = &Witness{Point: each(small, func(x int64) string { return fmt.Sprint(x) }), Output: output, Values: values}
			if t.funcs[0].Domain.Modulus == 0 {
				verdict.Witness.Values = t.exactValues(small)
			}
			break
		}
	}
	return verdict, nil
}

func (t tester) smallPoint(round int64) []int64 {
	point, p, reach := make([]int64, t.funcs[0].NumInputs()), t.funcs[0].Domain.Modulus, (round+7)/8*(round/24*9+1)
	for i := range point {
		if point[i] = t.rng.Int64N(2*reach + 1); p == 0 {
			point[i] -= reach
		} else {
			point[i] = int64(uint64(point[i]) % p)
		}
	}
	return point
}

// exactValues returns the first rational values that differ at a point, if they are short.
func (t tester) exactValues(point []int64) []string {
	if t.complexity > printableComplexity {
		return nil
	}
	_, values, _ := differ(t, ring.Q{}, each(point, ring.Q{}.FromInt), (*big.Rat).RatString)
	return values
}

// spell writes a polynomial in t.
func spell(a []uint64) string {
	var terms []string
	for k, c := range slices.Backward(a) {
		power := [...]string{"", "*t", fmt.Sprint("*t^", k)}[min(k, 2)]
		if c != 0 {
			terms = append(terms, strings.TrimPrefix(fmt.Sprint(c)+power, "1*"))
		}
	}
	if terms == nil {
		return "0"
	}
	return strings.Join(terms, " + ")
}
