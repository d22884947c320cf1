package templates

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

var misuses = flag.Int("misuses", 60, "the calls to try for each template")

const misusePrelude = `
func square(x[2]; a) = [x[0]^2 - a, x[0]*x[1] - 1]
func tall(x) = [x^2, x - 1]
func flat(x, y) = x*y
func linear(v[2]) = [v[1], 3*v[0]]
func none() = 1
func fixed(; a) = [a]
func empty(v[0]) = v
func pair(x) = x, [x, 1]
func ratio(x; a) = [1/x - a]
func branch(x) = [select(x == 0, 1, x)]
func counted(A[2,2]) = rank(A)
func loose(v) = v
`

var oddArguments = strings.Fields(`x y 0 1 2 3 -1 1/2 10^9 v w [x] [x,y] [0,0] [1,1] [0,1] [] A B [[x]] [[0,0],[0,0]] [[1,2],[2,4]] zeros(0,0) zeros(2,0)
	zeros(2,2,2) x==0 0..<2 (x,y) x*y-1 [x^2-y,y^2-1] [x-1,y-1,x*y] rank(A) toeplitz(w) companion(v) vandermonde(v) det
	square tall flat linear none fixed empty pair ratio branch counted loose jacobian(square) newton(square)`)

// Whatever a template is given, it leaves a valid function or an error with a place.
func TestTemplatesTakeOddArguments(t *testing.T) {
	domains := []ir.Domain{{}, {Kind: ir.Real, Bits: 64}, {Kind: ir.Modular, Modulus: 2}, {Kind: ir.Modular, Modulus: 65521}, {Kind: ir.Integer}, {Kind: ir.Generic}}
	table, random := newTable(), rand.New(rand.NewPCG(1, 2))
	for _, name := range slices.Sorted(maps.Keys(table)) {
		least, most := table[name].least, table[name].most
		if most < 0 {
			most = least + 2
		}
		var accepted []string // a call that worked is varied in one place, to get past the first checks
		for range *misuses {
			args := slices.Clone(accepted)
			if args == nil || random.IntN(3) == 0 {
				args = make([]string, least+random.IntN(most-least+1))
			}
			for i := range args {
				if args[i] == "" || random.IntN(len(args)) == 0 {
					args[i] = oddArguments[random.IntN(len(oddArguments))]
				}
			}
			call, domain := name+"("+strings.Join(args, ", ")+")", domains[random.IntN(len(domains))]
			head := "func F(x, y, v[2], w[3], A[2,2], B[2,3]) = "
			if random.IntN(3) == 0 {
				head = "func F = "
			}
			switch err := lowerAndVerify(t.Context(), head+call+misusePrelude, domain); {
			case err == nil:
				accepted = args
			case !errors.As(err, new(*syntax.Error)):
				t.Errorf("%s%s over %s: %.1500v", head, call, domain, err)
			}
		}
	}
}

func lowerAndVerify(ctx context.Context, text string, domain ir.Domain) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("panic: %v\n%s", r, debug.Stack())
		}
	}()
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	file, err := syntax.Parse(&syntax.Source{Name: "in", Text: text}, syntax.Options{})
	if err != nil {
		return fmt.Errorf("the test's own text is wrong: %s", err.Error())
	}
	module, err := Lower(ctx, file, Options{Domain: domain})
	if err != nil {
		return err
	}
	for _, f := range module.Funcs {
		err = errors.Join(err, f.Verify())
	}
	return err
}
