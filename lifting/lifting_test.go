package lifting_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/lifting"
)

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func compile(text string) *ir.Func {
	source := must(slpc.Parse("system.slp", []byte(text), slpc.ParseOptions{}))
	return must(source.Func(context.Background(), "", source.Domain()))
}

func rats(values ...int64) (list []*big.Rat) {
	for _, v := range values {
		list = append(list, big.NewRat(v, 1))
	}
	return list
}

// The solutions of x² = 1, y² = 1 become those of x² = 1 + y, y² = 1 + 3x.
func ExampleDeform() {
	path := compile("func Path(x, y; e) = [x^2 - 1 - e*y, y^2 - 1 - 3*e*x]")
	start := must(lifting.Interpolate(ring.Q{}, []int64{1, 2}, [][]*big.Rat{rats(1, 1), rats(1, -1), rats(-1, 1), rats(-1, -1)}))
	end := must(lifting.Deform(context.Background(), path, ring.Q{}, start, 4))
	fmt.Println(end.Minimal)
	// Output: [-166/1 -131/1 -28/1 0/1 1/1]
}

// Modulo 7 the square roots of 2 are 3 and 4.
func ExampleRational() {
	field := must(ring.NewPrime(7))
	start := must(lifting.Interpolate(field, []int64{1}, [][]uint64{{3}, {4}}))
	rep := must(lifting.Rational(context.Background(), compile("x^2 - 2"), field, start, lifting.Options{}))
	fmt.Println(rep.Minimal)
	// Output: [-2 0 1]
}

func TestSeriesOfTheCatalanNumbers(t *testing.T) {
	f := compile("func F(x, y; t) = [x - 1/(1 - t*x), y - x^2]")
	start := must(lifting.Interpolate(ring.Q{}, []int64{0, 1}, [][]*big.Rat{rats(1, 1)}))
	l := must(lifting.Series(t.Context(), f, ring.Q{}, start, [][]*big.Rat{rats(0, 1)}))
	if err := l.Extend(t.Context(), 7); err != nil {
		t.Fatal(err)
	}
	got := l.Resolution().Coordinates[0][0]
	if !ring.Equal(poly.Over(ring.Q{}), got, rats(1, 1, 2, 5, 14, 42, 132)) || l.Precision() != 7 {
		t.Errorf("got %v", got)
	}
}

// No entry of this Jacobian matrix is a unit on the four points, so the rows must be combined.
func TestPAdicWithoutUnitPivot(t *testing.T) {
	field := must(ring.NewPrime(10007))
	f := compile("x^2 + y^2 - 1 - 10007*x, x*y + 10007")
	start := must(lifting.Interpolate(field, []int64{1, 2}, [][]uint64{{1, 0}, {10006, 0}, {0, 1}, {0, 10006}}))
	l := must(lifting.PAdic(t.Context(), f, field, start))
	if err := l.Extend(t.Context(), 11); err != nil {
		t.Fatal(err)
	}
	r, modulus := l.Resolution(), new(big.Int).Exp(big.NewInt(10007), big.NewInt(11), nil)
	for _, value := range must(ir.Eval(t.Context(), f, must(poly.NewQuotient(ring.Z{}, r.Minimal)), r.Coordinates)) {
		if slices.ContainsFunc(value, func(c *big.Int) bool { return new(big.Int).Mod(c, modulus).Sign() != 0 }) {
			t.Errorf("an equation is %v, and not 0 modulo %v", value, modulus)
		}
	}
}

func TestRefusals(t *testing.T) {
	ctx, field := t.Context(), must(ring.NewPrime(10007))
	points := func(values ...uint64) lifting.Resolution[uint64] {
		var list [][]uint64
		for _, v := range values {
			list = append(list, []uint64{v})
		}
		return must(lifting.Interpolate(field, []int64{1}, list))
	}
	deform := func(text string, start lifting.Resolution[uint64]) error {
		_, err := lifting.Deform(ctx, compile(text), field, start, 8)
		return err
	}
	for _, c := range []struct{ got, want error }{
		{deform("func F(x; e) = x^2 - x - e", points(0, 2)), lifting.ErrNotSolution},
		{deform("func F(x; e) = x^2 - e", points(0)), lifting.ErrSingular},
		{deform("func F(x; e) = x^2 - (1 - e)*x", points(0, 1)), lifting.ErrDegenerate},
		{deform("func F(x; e) = (1 - e)*x^2 - x", points(0, 1)), lifting.ErrDegenerate},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("got %v, want %v", c.got, c.want)
		}
	}
	if _, err := lifting.Interpolate(field, []int64{1, 1}, [][]uint64{{0, 1}, {1, 0}}); err == nil {
		t.Error("a form that does not separate was accepted")
	}
	// One of two conjugate roots has no description over Q.
	_, err := lifting.Rational(ctx, compile("x^2 - 10011"), field, points(2), lifting.Options{MaxBits: 10000})
	if err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("half of an irrational pair: %v", err)
	}
}
