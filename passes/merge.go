package passes

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// Values are compared at three points, modulo three primes of 62 bits. Within these bounds on the
// degree and on the bits of the coefficients, two polynomials that differ agree at one point with a
// chance below 2^-39, so a wrong merge anywhere in the longest function has one below 2^-68.
const (
	numLanes      = 3
	maxMergedSize = 1 << 20
)

type lanes [numLanes]uint64

// traits is what is known of a value besides its lanes.
type traits struct {
	degree, bits int32
	// cost is the length of the value written out as a formula.
	cost int64
	// sums is the most sums that are multiplied together in it, and magnitude its value at a
	// positive point with every sign made positive. Both bear on how it rounds.
	sums      int32
	magnitude float64
}

// merger finds the values that are equal, up to sign, as polynomials with rational coefficients in
// the inputs and in the results of other operations. Such an identity holds in every ring that has
// the constants, whatever its characteristic; those that hold only modulo a prime are left alone.
type merger struct {
	f      *ir.Func
	fields [numLanes]ring.Prime
	rng    *rand.Rand
	lanes  []lanes
	traits []traits
	// class is the first value that each equals, and best the cheapest member of a class so far.
	class []signed
	best  []ir.Value
	known map[lanes]ir.Value
	other map[ir.Instr]ir.Value
}

// merge computes equal values once, by the cheapest of their formulas.
func (o *optimizer) merge(f *ir.Func) (*ir.Func, error) {
	// Zero and one join in, as classes for what cancels.
	g, n := *f, len(f.Code)
	g.Consts = append(slices.Clip(f.Consts), new(big.Rat), big.NewRat(1, 1))
	g.Code = append(slices.Clip(f.Code), ir.Instr{Op: ir.OpConst, A: ir.Value(len(f.Consts))}, ir.Instr{Op: ir.OpConst, A: ir.Value(len(f.Consts) + 1)})
	m := newMerger(&g, o.Seed)
	for i := range g.Code {
		if i%4096 == 0 && o.ctx.Err() != nil {
			return nil, o.ctx.Err()
		}
		m.classify(ir.Value((n + i) % len(g.Code)))
	}
	source := func(v ir.Value) signed {
		best := m.best[m.class[v].value]
		return signed{best, m.class[v].minus != m.class[best].minus}
	}
	order := postorder(len(g.Code), f.Roots(), func(operands []ir.Value, v ir.Value) []ir.Value {
		if s := source(v); s.value != v {
			return append(operands, s.value)
		}
		return slices.AppendSeq(operands, g.Operands(v))
	})
	b, renamed := ir.NewBuilder(f.Domain), make([]ir.Value, len(g.Code))
	for _, v := range order {
		if s := source(v); s.value != v {
			renamed[v] = withSign(b, renamed[s.value], s.minus)
		} else {
			renamed[v] = b.Copy(&g, v, renamed)
		}
	}
	return b.FinishAs(f, renamed)
}

// newMerger draws its primes and points from a digest of f, so no program can be written to fit them.
func newMerger(f *ir.Func, seed uint64) *merger {
	digest := sha256.New()
	bytes := binary.LittleEndian.AppendUint64(nil, seed)
	for _, in := range f.Code {
		bytes = append(bytes, byte(in.Op))
		bytes = binary.LittleEndian.AppendUint64(bytes, uint64(in.A)<<32|uint64(in.B))
	}
	digest.Write(bytes)
	for _, q := range f.Consts {
		fmt.Fprintf(digest, "%x/%x;", q.Num(), q.Denom())
	}
	n := len(f.Code)
	m := &merger{
		f: f, rng: rand.New(rand.NewChaCha8([32]byte(digest.Sum(nil)))),
		lanes: make([]lanes, n), traits: make([]traits, n), class: make([]signed, n), best: make([]ir.Value, n),
		known: make(map[lanes]ir.Value, n), other: map[ir.Instr]ir.Value{},
	}
	for i := 0; i < numLanes; {
		if field, err := ring.NewPrime(m.rng.Uint64()>>2 | 1<<61 | 1); err == nil {
			m.fields[i] = field
			i++
		}
	}
	return m
}

func (m *merger) classify(v ir.Value) {
	in, t := m.f.Code[v], &m.traits[v]
	m.class[v], m.best[v] = signed{value: v}, v
	for operand := range m.f.Operands(v) {
		t.cost = plusTimes(t.cost, m.traits[m.best[m.class[operand].value]].cost+1, 1)
	}
	if !m.evaluate(v) {
		m.classifyOpaque(v)
		return
	}
	if in.Op == ir.OpNeg {
		m.class[v] = signed{m.class[in.A].value, !m.class[in.A].minus}
		return
	}
	key, minus := m.key(v)
	first, ok := m.known[key]
	if !ok {
		m.known[key] = v
		return
	}
	best := m.best[first]
	cheaper := t.cost < m.traits[best].cost && m.roundsNoWorse(v, best)
	if cheaper || m.roundsNoWorse(best, v) {
		_, firstMinus := m.key(first)
		if m.class[v] = (signed{first, minus != firstMinus}); cheaper {
			m.best[first] = v
		}
	}
}

// key returns the lanes of v or of its negative, the same for both.
func (m *merger) key(v ir.Value) (lanes, bool) {
	var negated lanes
	for i, field := range m.fields {
		negated[i] = field.Neg(m.lanes[v][i])
	}
	if slices.Compare(negated[:], m.lanes[v][:]) < 0 {
		return negated, true
	}
	return m.lanes[v], false
}

// evaluate fills in v if it is a constant or a ring operation within the bounds.
func (m *merger) evaluate(v ir.Value) bool {
	in, t := m.f.Code[v], &m.traits[v]
	if in.Op == ir.OpConst {
		q := m.f.Consts[in.A]
		t.bits = int32(q.Num().BitLen() + q.Denom().BitLen())
		t.magnitude, _ = new(big.Rat).Abs(q).Float64()
		for i, field := range m.fields {
			var ok bool
			if m.lanes[v][i], ok = field.FromRat(q); !ok {
				return false
			}
		}
		return t.bits <= maxMergedSize
	}
	if !isRingOp(in.Op) {
		return false
	}
	x, y := m.traits[in.A], m.traits[in.B]
	apply := ring.Prime.Add
	switch in.Op {
	case ir.OpNeg:
		*t, apply = x, func(field ring.Prime, a, _ uint64) uint64 { return field.Neg(a) }
	case ir.OpMul:
		*t, apply = traits{x.degree + y.degree, x.bits + y.bits, t.cost, x.sums + y.sums, x.magnitude * y.magnitude}, ring.Prime.Mul
	case ir.OpSub:
		apply = ring.Prime.Sub
		fallthrough
	default:
		// Over a common denominator, the sizes of two fractions add up.
		*t = traits{max(x.degree, y.degree), x.bits + y.bits + 1, t.cost, max(x.sums, y.sums, 1), x.magnitude + y.magnitude}
	}
	for i, field := range m.fields {
		m.lanes[v][i] = apply(field, m.lanes[in.A][i], m.lanes[in.B][i])
	}
	return t.degree <= maxMergedSize && t.bits <= maxMergedSize
}

// classifyOpaque makes v a new variable, unless the same operation was applied to equal operands.
func (m *merger) classifyOpaque(v ir.Value) {
	in := m.f.Code[v]
	for _, operand := range []*ir.Value{&in.A, &in.B, &in.C}[:in.Op.Arity()] {
		s := m.class[*operand]
		if *operand = 2 * s.value; s.minus {
			*operand++
		}
	}
	if first, ok := m.other[in]; ok {
		m.class[v], m.lanes[v], m.traits[v] = m.class[first], m.lanes[first], m.traits[first]
		return
	}
	for i, field := range m.fields {
		m.lanes[v][i] = m.rng.Uint64() % field.P()
	}
	m.traits[v] = traits{degree: 1, cost: m.traits[v].cost, magnitude: 1 + float64(m.lanes[v][0]%1024)/1024}
	key, _ := m.key(v)
	m.other[in], m.known[key] = v, v
}

// roundsNoWorse reports whether v may stand in for an equal value: in floating point it must be
// as much factored, and cancel no more.
func (m *merger) roundsNoWorse(v, than ir.Value) bool {
	op, a, b := m.f.Code[v].Op, m.traits[v], m.traits[than]
	if m.f.Domain.Exact() || !isRingOp(op) {
		return true
	}
	return (a.sums >= b.sums || a.sums == 0) && (op == ir.OpMul || m.f.Code[than].Op != ir.OpMul) && a.magnitude <= b.magnitude*1.001
}
