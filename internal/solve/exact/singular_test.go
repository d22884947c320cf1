package exact_test

import (
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/solve/exact"
)

var (
	ideals = flag.Int("ideals", 0, "compare this many random ideals with Singular, which must be on PATH")
	update = flag.Bool("update", false, "record Singular's answers again")
)

const (
	recordedIdeals = 48
	recordedFile   = "testdata/singular.txt"
)

type randomIdeal struct {
	system   exact.System
	order    groebner.Order
	singular string // the order in Singular's words
}

func newRandomIdeal(seed int) randomIdeal {
	random := rand.New(rand.NewPCG(uint64(seed), 2))
	vars := 3
	if seed >= recordedIdeals {
		vars += random.IntN(2)
	}
	weights := []uint32{2, 1, 3, 1}[:vars]
	ideal := []randomIdeal{
		{singular: "dp"},
		{order: groebner.Lex(vars), singular: "lp"},
		{order: groebner.Order{Weights: weights}, singular: fmt.Sprintf("wp(%s)", "2,1,3,1"[:2*vars-1])},
		{order: groebner.Eliminating(1), singular: fmt.Sprintf("(dp(1),dp(%d))", vars-1)},
		{order: groebner.Eliminating(2), singular: fmt.Sprintf("(dp(2),dp(%d))", vars-2)},
		{order: groebner.Order{Blocks: []int{2}, Weights: weights}, singular: fmt.Sprintf("(wp(2,1),wp(%s))", "3,1"[:2*vars-5])},
	}[seed/4%6]
	ideal.system = exact.System{Vars: vars, Char: []uint64{0, 2, 65521, 1<<31 - 1}[seed%4]}
	for range vars - 1 + random.IntN(2) {
		var terms []poly.Term[*big.Rat]
		for range 3 + random.IntN(2) + seed/recordedIdeals%2 {
			exp := make([]uint32, vars)
			for range []int{0, 1, 2, 2, 3, 3}[random.IntN(6)] {
				exp[random.IntN(vars)]++
			}
			terms = append(terms, poly.Term[*big.Rat]{Coef: big.NewRat(random.Int64N(19)-9, 1), Exp: exp})
		}
		ideal.system.Polys = append(ideal.system.Polys, poly.SparseRing[*big.Rat]{Base: ring.Q{}, Vars: vars}.Collect(terms))
	}
	return ideal
}

// script prints the reduced basis on one line, in the form of describe.
func (r randomIdeal) script() string {
	generators := []string{"0"}
	for _, p := range r.system.Polys {
		text := "0"
		for _, term := range p {
			text += fmt.Sprintf("+(%s)", term.Coef.RatString())
			for v, e := range term.Exp {
				text += fmt.Sprintf("*x(%d)^%d", v+1, e)
			}
		}
		generators = append(generators, text)
	}
	return fmt.Sprintf("ring r=%d,x(1..%d),%s; show(ideal(%s)); kill r;\n", r.system.Char, r.system.Vars, r.singular, strings.Join(generators, ","))
}

const singularPreamble = `proc show(ideal i) {
  option(redSB); option(redTail);
  ideal g = simplify(interred(groebner(i)), 3); string s; int j; poly p;
  for (j = 1; j <= size(g); j++) {
    for (p = g[j]; p != 0; p = p - lead(p)) { s = s + string(leadcoef(p)) + "@" + string(leadexp(p)) + " "; }
    s = s + ";";
  }
  print("=" + s);
}
`

// describe lists the polynomials in a fixed order, with residues of least magnitude as Singular has them.
func describe(basis *exact.Basis, char uint64) (polys []string) {
	for _, p := range basis.Polys() {
		text := ""
		for _, term := range p {
			c := term.Coef
			if char > 0 && c.Num().Uint64() > char/2 {
				c = big.NewRat(c.Num().Int64()-int64(char), 1)
			}
			text += c.RatString() + "@" + strings.ReplaceAll(strings.Trim(fmt.Sprint(term.Exp), "[]"), " ", ",") + " "
		}
		polys = append(polys, text)
	}
	slices.Sort(polys)
	return polys
}

func askSingular(t *testing.T, count int) string {
	script := singularPreamble
	for seed := range count {
		script += newRandomIdeal(seed).script()
	}
	command := exec.CommandContext(t.Context(), "Singular", "-q", "--no-rc")
	command.Stdin = strings.NewReader(script + "quit;\n")
	return string(must(command.Output()))
}

func TestBasesEqualSingulars(t *testing.T) {
	if *update {
		if err := os.WriteFile(recordedFile, []byte(askSingular(t, recordedIdeals)), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	answers := string(must(os.ReadFile(recordedFile)))
	if *ideals > 0 {
		answers = askSingular(t, *ideals)
	}
	lines := strings.Split(strings.TrimSpace(answers), "\n")
	if len(lines) < max(*ideals, recordedIdeals) {
		t.Fatalf("only %d answers", len(lines))
	}
	for seed, line := range lines {
		ideal, want := newRandomIdeal(seed), strings.Split(strings.TrimPrefix(line, "="), ";")
		want = want[:len(want)-1]
		slices.Sort(want)
		basis := must(exact.Groebner(t.Context(), ideal.system, exact.BasisSpec{Order: ideal.order}, exact.Options{}))
		if got := describe(basis, ideal.system.Char); !slices.Equal(got, want) {
			t.Fatalf("%sgot  %q\nwant %q", ideal.script(), got, want)
		}
	}
}
