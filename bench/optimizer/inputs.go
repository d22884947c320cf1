package main

import (
	"context"
	"fmt"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"strings"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/expand"
)

type polynomial = poly.Sparse[*big.Rat]

// input is a list of expanded polynomials, which both optimisers get as the same text.
type input struct {
	name  string
	vars  int
	polys []polynomial
}

func over(vars int) poly.SparseRing[*big.Rat] {
	return poly.SparseRing[*big.Rat]{Base: ring.Q{}, Vars: vars}
}

// parse expands a plain system with rational coefficients.
func parse(name, text string) (input, error) {
	ctx := context.Background()
	source, err := slpc.Parse(name, []byte(text), slpc.ParseOptions{})
	if err != nil {
		return input{}, err
	}
	f, err := source.Func(ctx, "", source.Domain())
	if err != nil {
		return input{}, err
	}
	polys, err := expand.Polynomials(ctx, f, ring.Q{}, expand.Options{})
	return input{name, f.NumInputs(), polys}, err
}

// withJacobian appends the partial derivatives that are not zero.
func (in input) withJacobian() input {
	for _, p := range in.polys {
		for i := range in.vars {
			if derivative := over(in.vars).Derivative(p, i); len(derivative) > 0 {
				in.polys = append(in.polys, derivative)
			}
		}
	}
	return in
}

// texts spells each polynomial in the variables x1, x2, and so on.
func (in input) texts() (texts []string) {
	for _, p := range in.polys {
		var text strings.Builder
		for _, t := range p {
			var factors []string
			if size := new(big.Rat).Abs(t.Coef).RatString(); size != "1" || (polynomial{t}).Degree() == 0 {
				factors = append(factors, size)
			}
			for i, e := range t.Exp {
				if e == 1 {
					factors = append(factors, fmt.Sprintf("x%d", i+1))
				} else if e > 1 {
					factors = append(factors, fmt.Sprintf("x%d^%d", i+1, e))
				}
			}
			text.WriteString([]string{"-", "+", "+"}[t.Coef.Sign()+1] + strings.Join(factors, "*"))
		}
		texts = append(texts, strings.TrimPrefix(text.String(), "+"))
	}
	return texts
}

// discriminant returns that of the generic polynomial of degree n, from the Bézout matrix of the
// two partial derivatives of its homogeneous form.
func discriminant(n int) input {
	r, size := over(n+1), n-1
	dx := func(i int) polynomial { return r.Scale(big.NewRat(int64(i+1), 1), r.Var(i+1)) }
	dy := func(i int) polynomial { return r.Scale(big.NewRat(int64(n-i), 1), r.Var(i)) }
	entry := func(i, j int) (sum polynomial) {
		for k := 0; k <= min(i, size-1-j); k++ {
			sum = r.Add(sum, r.Sub(r.Mul(dx(j+k+1), dy(i-k)), r.Mul(dx(i-k), dy(j+k+1))))
		}
		return sum
	}
	minors := make([]polynomial, 1<<size) // by set of columns, on the first rows
	minors[0] = r.One()
	for columns := uint(1); columns < 1<<size; columns++ {
		for j := range size {
			if columns>>j&1 == 1 {
				minors[columns] = r.Sub(r.Mul(entry(bits.OnesCount(columns)-1, j), minors[columns&^(1<<j)]), minors[columns])
			}
		}
	}
	excess := new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Exp(big.NewInt(int64(n)), big.NewInt(int64(n-2)), nil))
	return input{fmt.Sprintf("discriminant %d", n), n + 1, []polynomial{r.Scale(excess, minors[1<<size-1])}}
}

// sparseProduct returns the product of seeded random polynomials with coefficients of one digit.
func sparseProduct(factors, terms, vars, degree int) input {
	r, rng := over(vars), rand.New(rand.NewPCG(1, 2))
	product := r.One()
	for range factors {
		var factor polynomial
		for len(factor) < terms {
			term := r.FromInt((1 + rng.Int64N(9)) * (1 - 2*rng.Int64N(2)))
			for range 1 + rng.IntN(degree) {
				term = r.Mul(term, r.Var(rng.IntN(vars)))
			}
			factor = r.Add(factor, term)
		}
		product = r.Mul(product, factor)
	}
	name := fmt.Sprintf("product of %d random, %d terms, %d variables, degree %d", factors, terms, vars, degree)
	return input{name, vars, []polynomial{product}}
}
