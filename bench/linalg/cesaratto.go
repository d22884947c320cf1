package main

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/bench/internal/harness"
	"github.com/slpc-dev/slpc/ir"
)

// cesaratto repeats the two tables of chapter 6 of Cesaratto's thesis (2003). Both sides evaluate at
// a point: neither gives the expanded polynomial, which is a different and far larger result.
func (s suite) cesaratto() {
	s.Row("values at a point, not expanded polynomials", "", "")
	// Entries have six terms of degree at most 5 in three variables, with coefficients from -99 to 99.
	rng := rand.New(rand.NewPCG(1, 1))
	entries := func(n int) string {
		rows := make([]string, n)
		for i := range rows {
			row := make([]string, n)
			for j := range row {
				for range 6 {
					x := rng.IntN(6)
					y := rng.IntN(6 - x)
					row[j] += fmt.Sprintf("%+d*x^%d*y^%d*z^%d", rng.IntN(199)-99, x, y, rng.IntN(6-x-y))
				}
			}
			rows[i] = strings.Join(row, ",")
		}
		return "[" + strings.Join(rows, ";") + "]"
	}
	a := entries(50)
	s.atPoint("charpoly 50x50 of polynomials", "func F(x, y, z) = berkowitz("+a+")", []int64{2, 3, 5},
		"f(x,y,z)=charpoly(ONE*"+a+",'t);", "f(2,3,5)")
	s.atPoint("minpoly of Vandermonde 15x15", "func F(x[15]) = wiedemann(vandermonde(x))", []int64{2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16},
		"f(v)=minpoly(ONE*matrix(15,15,i,j,v[i]^(j-1)));", "f([2..16])")
}

// atPoint times building a program and interpreting it, modulo a prime and exactly, beside PARI/GP at the same point.
func (s suite) atPoint(name, program string, point []int64, definition, call string) {
	field, err := ring.NewPrime(prime)
	s.Check(err)
	domain := ir.Domain{Kind: ir.Modular, Modulus: prime}
	var f *ir.Func
	s.Row(name+": build", harness.Time(harness.Best(func() { f = s.lower(program, "F", domain) })), "")
	peer := func(one string) timing {
		return s.pari(strings.ReplaceAll(definition, "ONE", one), fmt.Sprintf("lift(polcoef(%s,0))%%%d", call, prime), 20)
	}
	s.compare(name+": interpret mod p", interpret(s, f, field, point, func(c uint64) uint64 { return c }),
		"PARI/GP", peer(fmt.Sprintf("Mod(1,%d)", prime)), 0)

	var args []string
	for _, x := range point {
		args = append(args, fmt.Sprint(x))
	}
	list := strings.Join(args, ", ")
	if len(f.Params) == 1 {
		list = fmt.Sprintf("&[%d]uint64{%s}", len(point), list)
	}
	binary, seconds, _ := s.build(fmt.Sprint("point", len(point)), modular, program,
		fmt.Sprintf("%sfunc main() {\nvar c [%d]uint64\nreport(\"point\", func() { F(&c, %s) }, c[:1])\n}\n", goDriver, len(f.Outputs), list))
	s.Row(name+": generate, build", harness.Time(seconds), "")
	compiled := s.parse(s.Run(binary).Stdout)["point"]
	compiled.seconds *= batchSize
	s.compare(name+": generated mod p", compiled, "PARI/GP", peer(fmt.Sprintf("Mod(1,%d)", prime)), 0)
	if s.Full {
		residue := func(c *big.Rat) uint64 { x, _ := field.FromRat(c); return x }
		s.compare(name+": interpret exactly", interpret(s, s.lower(program, "F", ir.Domain{}), ring.Q{}, point, residue), "PARI/GP", peer("1"), 0)
	}
}

func interpret[T any](s suite, f *ir.Func, r ring.Ring[T], point []int64, residue func(T) uint64) (t timing) {
	var inputs []T
	for _, x := range point {
		inputs = append(inputs, r.FromInt(x))
	}
	t.seconds = harness.Best(func() {
		values, err := ir.Eval(context.Background(), f, r, inputs)
		s.Check(err)
		t.check = float64(residue(values[0]))
	})
	return t
}
