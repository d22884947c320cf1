package circuit

import (
	"context"
	"maps"
	"math/big"
	"slices"
)

// linearPart writes a gate as a combination of 1, inputs and products.
func (s *System[C]) linearPart(gate int) (terms []Term[C]) {
	coefs := map[int]C{gate: s.Field.One()}
	for i := gate; len(coefs) > 0; i-- {
		c, ok := coefs[i]
		if !ok {
			continue
		}
		delete(coefs, i)
		if i <= s.Inputs() || s.Gates[i].IsProduct() {
			terms = append(terms, Term[C]{c, i})
		}
		for _, t := range s.Gates[i].Terms {
			sum := s.Field.Mul(c, t.Coef)
			if old, ok := coefs[t.Gate]; ok {
				sum = s.Field.Add(sum, old)
			}
			coefs[t.Gate] = sum
		}
	}
	return s.collect(terms)
}

// solveFor returns the value of the gate in terms[k] that makes the sum vanish.
func (s *System[C]) solveFor(terms []Term[C], k int) []Term[C] {
	factor, _ := s.Field.Div(s.Field.FromInt(-1), terms[k].Coef)
	rest := slices.Delete(slices.Clone(terms), k, k+1)
	for i := range rest {
		rest[i].Coef = s.Field.Mul(factor, rest[i].Coef)
	}
	return rest
}

// substitute replaces the gates of a sum that have definitions.
func (s *System[C]) substitute(terms []Term[C], definitions map[int][]Term[C]) (sum []Term[C]) {
	for _, t := range terms {
		definition, ok := definitions[t.Gate]
		if !ok {
			sum = append(sum, t)
		}
		for _, d := range definition {
			sum = append(sum, Term[C]{s.Field.Mul(t.Coef, d.Coef), d.Gate})
		}
	}
	return s.collect(sum)
}

// WithoutLinear solves the linear equations and substitutes. Dimensions, degrees and multiplicities stay.
func (s *System[C]) WithoutLinear(ctx context.Context) (*System[C], error) {
	rest, definitions := s.Clone(), map[int][]Term[C]{}
	rest.Equations = nil
	for _, e := range s.Equations {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		terms := s.substitute(s.linearPart(e), definitions)
		if len(terms) == 0 {
			continue
		}
		last := terms[len(terms)-1].Gate
		if last == One || last > s.Inputs() {
			rest.Equations = append(rest.Equations, e)
			continue
		}
		solved := map[int][]Term[C]{last: s.solveFor(terms, len(terms)-1)}
		for input, definition := range definitions {
			definitions[input] = s.substitute(definition, solved)
		}
		maps.Copy(definitions, solved)
	}
	return rest.compact(definitions), nil
}

// A shape says how an equation depends on the inputs. Sets have a bit for each input's gate.
type shape[C any] struct {
	terms []Term[C]
	// all is the set of inputs that occur, and inProducts of those that are under a product.
	all, inProducts *big.Int
}

func (s *System[C]) shapes() []shape[C] {
	supports := make([]big.Int, len(s.Gates))
	for i, g := range s.Gates {
		if i != One && i <= s.Inputs() {
			supports[i].SetBit(&supports[i], i, 1)
		}
		for operand := range g.Operands {
			supports[i].Or(&supports[i], &supports[operand])
		}
	}
	shapes := make([]shape[C], len(s.Equations))
	for i, e := range s.Equations {
		sh := shape[C]{s.linearPart(e), new(big.Int), new(big.Int)}
		for _, t := range sh.terms {
			if sh.all.Or(sh.all, &supports[t.Gate]); t.Gate > s.Inputs() {
				sh.inProducts.Or(sh.inProducts, &supports[t.Gate])
			}
		}
		shapes[i] = sh
	}
	return shapes
}

// propagate adds to known each input that an equation then gives outright. It returns the input
// for each equation so used.
func propagate[C any](shapes []shape[C], known *big.Int) map[int]int {
	solved, unknown := map[int]int{}, new(big.Int)
	for progress := true; progress; {
		progress = false
		for i, sh := range shapes {
			input := unknown.AndNot(sh.all, known).BitLen() - 1
			if input > 0 && int(unknown.TrailingZeroBits()) == input && sh.inProducts.Bit(input) == 0 {
				known.SetBit(known, input, 1)
				solved[i], progress = input, true
			}
		}
	}
	return solved
}

// maxTornInputs bounds the search in [System.Torn], which is cubic or worse in the inputs.
const maxTornInputs = 128

// Torn substitutes unknowns that equations give as polynomials in the others, as in a recurrence.
// A program grows by no gate, however its degree does. It returns s itself unless that removes
// unknowns at no cost in the Bézout number. Dimensions and multiplicities stay, but not the degrees
// of components of positive dimension.
func (s *System[C]) Torn() *System[C] {
	if s.Inputs() > maxTornInputs {
		return s
	}
	shapes, known := s.shapes(), new(big.Int)
	solved := propagate(shapes, known)
	// Each round leaves free the input from which most others follow.
	for {
		var best *big.Int
		var most map[int]int
		for input := 1; input <= s.Inputs(); input++ {
			if known.Bit(input) == 1 {
				continue
			}
			trial := new(big.Int).SetBit(known, input, 1)
			if more := propagate(shapes, trial); best == nil || len(more) > len(most) {
				best, most = trial, more
			}
		}
		if known = best; best == nil {
			break
		}
		maps.Copy(solved, most)
	}
	rest, definitions := s.Clone(), map[int][]Term[C]{}
	rest.Equations = nil
	for i, sh := range shapes {
		if input, ok := solved[i]; ok {
			definitions[input] = s.solveFor(sh.terms, slices.IndexFunc(sh.terms, func(t Term[C]) bool { return t.Gate == input }))
		} else {
			rest.Equations = append(rest.Equations, s.Equations[i])
		}
	}
	if torn := rest.compact(definitions); len(solved) > 0 && torn.Bezout() <= s.Bezout() {
		return torn
	}
	return s
}
