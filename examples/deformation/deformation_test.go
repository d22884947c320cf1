package deformation_test

import (
	"context"
	"fmt"
	"log"
	"math/big"
	"testing"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/examples/deformation"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/family"
	"github.com/slpc-dev/slpc/internal/testkit"
)

func Example() {
	field, _ := ring.NewPrime(1073741827)
	solutions, err := deformation.Wright(2).SolveRational(context.Background(), field)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(solutions.Form, solutions.Minimal)
	// Output: [1 2] [184 -86 28 -6 1]
}

func TestSolvesTheClassicalSystems(t *testing.T) {
	field, _ := ring.NewPrime(1073741827)
	for _, c := range []struct {
		name      string
		n, degree int
		family    deformation.Family
	}{{"wright", 5, 32, deformation.Wright(5)}, {"heat", 3, 27, deformation.Heat(3)}} {
		rep, err := c.family.SolveRational(t.Context(), field)
		if err != nil {
			t.Fatal(err)
		}
		polys, err := expand.Polynomials[*big.Rat](t.Context(), testkit.System(t, family.System(c.name, c.n, 0)), ring.Q{}, expand.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if err := rur.Verify(t.Context(), rep, polys); err != nil || rep.Distinct() != c.degree {
			t.Errorf("%s: %d solutions, want %d; %v", c.name, rep.Distinct(), c.degree, err)
		}
	}
}
