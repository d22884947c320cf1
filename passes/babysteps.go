package passes

import (
	"cmp"
	"maps"
	"slices"

	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes/internal/horner"
)

// maxStrided bounds the variables whose stride is searched, the most frequent first.
const maxStrided = 16

// babySteps saves nonscalar products after Paterson and Stockmeyer. Each variable gets a stride, and
// each monomial is a baby step, with exponents below the strides, times a giant step. Baby steps are
// computed once and combined with constants, so Horner's rule multiplies only once for each giant
// step: about 2*sqrt(n) products in all for n dense terms. Sharing cuts polynomials apart, so this
// also starts from the function as written.
func (o *optimizer) babySteps(f *ir.Func) (*ir.Func, error) {
	best := f
	for _, g := range slices.Compact([]*ir.Func{f, o.source}) {
		g, err := o.stride(g)
		if err == nil {
			g, err = o.share(g)
		}
		if err == nil && o.shorter(g, best) && o.isAllowed(g) {
			best = g
		}
	}
	return best, nil
}

// strider rewrites the polynomials of one function.
type strider struct {
	b       *ir.Builder
	polys   []polynomial
	strides map[horner.Atom]int32 // 0 stands for 1
	renamed []ir.Value
	powers  map[horner.Power]ir.Value
}

func (o *optimizer) stride(f *ir.Func) (*ir.Func, error) {
	s := &strider{b: ir.NewBuilder(f.Domain), strides: map[horner.Atom]int32{}, powers: map[horner.Power]ir.Value{}}
	polys, needed, _ := lift(f, s.b, reading{monomials: true, nested: true})
	s.polys, s.renamed = polys, make([]ir.Value, len(f.Code))
	if err := s.chooseStrides(o); err != nil {
		return nil, err
	}
	for i := range f.Code {
		switch v := ir.Value(i); {
		case len(polys) > 0 && polys[0].root == v:
			s.renamed[v], polys = s.polynomial(polys[0].terms), polys[1:]
		case needed[v]:
			s.renamed[v] = s.b.Copy(f, v, s.renamed)
		}
	}
	return s.b.FinishAs(f, s.renamed)
}

// chooseStrides improves one stride at a time.
func (s *strider) chooseStrides(o *optimizer) error {
	counts, degrees := map[horner.Atom]int{}, map[horner.Atom]int32{}
	for _, p := range s.polys {
		for _, t := range p.terms {
			for _, power := range t.monomial {
				counts[power.Atom]++
				degrees[power.Atom] = max(degrees[power.Atom], power.Exp)
			}
		}
	}
	atoms := slices.SortedFunc(maps.Keys(counts), func(a, b horner.Atom) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a, b))
	})
	least := s.estimate()
	for range 2 {
		for _, a := range atoms[:min(len(atoms), maxStrided)] {
			best, most := s.strides[a], min(degrees[a]+1, int32(counts[a])+1)
			for stride := int32(1); ; stride = min(stride+max(stride/3, 1), most) {
				if err := o.ctx.Err(); err != nil {
					return err
				}
				s.strides[a] = stride
				if cost := s.estimate(); cost < least {
					best, least = stride, cost
				}
				if stride == most {
					break
				}
			}
			s.strides[a] = best
		}
	}
	return nil
}

// split appends the baby and the giant step of m. The giant's exponents count strides.
func (s *strider) split(m, baby, giant horner.Monomial) (_, _ horner.Monomial) {
	for _, p := range m {
		stride := max(s.strides[p.Atom], 1)
		if p.Exp%stride > 0 {
			baby = append(baby, horner.Power{Atom: p.Atom, Exp: p.Exp % stride})
		}
		if p.Exp >= stride {
			giant = append(giant, horner.Power{Atom: p.Atom, Exp: p.Exp / stride})
		}
	}
	return baby, giant
}

// estimate counts the distinct baby steps, and the distinct giant steps of each polynomial.
func (s *strider) estimate() int {
	steps := map[uint64]struct{}{}
	var baby, giant horner.Monomial
	for i, p := range s.polys {
		for _, t := range p.terms {
			baby, giant = s.split(t.monomial, baby[:0], giant[:0])
			if len(baby) > 1 || len(baby) == 1 && baby[0].Exp > 1 {
				steps[baby.Hash()] = struct{}{}
			}
			steps[giant.Hash()+uint64(i+1)] = struct{}{}
		}
	}
	return len(steps)
}

// power takes one product if the power before it is there.
func (s *strider) power(a horner.Atom, exp int32) ir.Value {
	v, ok := s.powers[horner.Power{Atom: a, Exp: exp}]
	if ok {
		return v
	}
	if v = s.renamed[a]; exp > 1 {
		low := exp / 2
		if _, ok := s.powers[horner.Power{Atom: a, Exp: exp - 1}]; ok {
			low = 1
		}
		v = s.b.Mul(s.power(a, low), s.power(a, exp-low))
	}
	s.powers[horner.Power{Atom: a, Exp: exp}] = v
	return v
}

// polynomial turns each baby step into part of its term's coefficient.
func (s *strider) polynomial(terms []product) ir.Value {
	giants := make([]product, len(terms))
	for i, t := range slices.Backward(terms) {
		baby, giant := s.split(t.monomial, nil, nil)
		step := s.b.One()
		for _, p := range baby {
			step = s.b.Mul(step, s.power(p.Atom, p.Exp))
		}
		giants[i] = product{s.b.Mul(t.coef, step), t.minus, giant}
	}
	slices.SortStableFunc(giants, func(a, b product) int { return b.monomial.Compare(a.monomial) })
	return s.horner(giants)
}

// horner sums terms that are in decreasing order, and uses up their monomials.
func (s *strider) horner(terms []product) ir.Value {
	sum, chain := s.b.Zero(), s.b.Zero()
	for len(terms) > 0 && len(terms[0].monomial) > 0 {
		lead, n := terms[0].monomial[0], 0
		for ; n < len(terms) && len(terms[n].monomial) > 0 && terms[n].monomial[0] == lead; n++ {
			terms[n].monomial = terms[n].monomial[1:]
		}
		chain, terms = s.b.Add(chain, s.horner(terms[:n])), terms[n:]
		next := int32(0)
		if len(terms) > 0 && len(terms[0].monomial) > 0 && terms[0].monomial[0].Atom == lead.Atom {
			next = terms[0].monomial[0].Exp
		}
		if chain = s.b.Mul(chain, s.power(lead.Atom, (lead.Exp-next)*max(s.strides[lead.Atom], 1))); next == 0 {
			sum, chain = s.b.Add(sum, chain), s.b.Zero()
		}
	}
	for _, t := range terms {
		sum = s.b.Add(sum, withSign(s.b, t.coef, t.minus))
	}
	return sum
}
