package passes

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// unrolledTape bounds what unrolling may add to a function that is differentiated. Written out, zeros
// fold and nothing is computed twice, but the code grows with the operation count.
const unrolledTape = 1 << 15

// keepsLoops reports whether f is better differentiated as it is than unrolled.
func keepsLoops(f *ir.Func) bool {
	return f.Uses(ir.OpLoop) && !f.Uses(ir.OpRoutine) && f.UnrolledLen() > int64(len(f.Code))+unrolledTape
}

// savedByLoop bounds the values that a loop saves for the loops inside it, which otherwise run again.
const savedByLoop = 1 << 18

// worthSaving reports whether the derivative of a loop would need the loop itself to run first.
func worthSaving(c ir.Callee) bool { return c.State > 0 && c.Func.Uses(ir.OpMul, ir.OpDiv) }

// savedInside returns how many values each round of a loop saves for the loops inside it.
func savedInside(c ir.Callee) (n int) {
	for _, in := range c.Func.Code {
		if in.Op == ir.OpLoop && worthSaving(c.Func.Callees[in.B]) {
			n += logLength(c.Func.Callees[in.B])
		}
	}
	if int64(n)*int64(c.Count) > savedByLoop {
		return 0
	}
	return n
}

func logLength(c ir.Callee) int { return c.State + c.Count*(len(c.Func.Outputs)+savedInside(c)) }

// loop is a loop on a tape, or a call as a loop of one round. Its derivatives are loops too, whose
// rounds start from saved states and compute again what they need of the body.
type loop struct {
	ir.Callee
	b                   *ir.Builder
	first, shared, each []ir.Value
	// inside is the length of the inner loops' logs in one round.
	inside int
	// log is the last state and then, for each round, its first state, the logs of the loops inside it
	// and what it emitted.
	log []ir.Value
}

func newLoop(b *ir.Builder, op ir.Op, c ir.Callee, args []ir.Value) *loop {
	if op == ir.OpCall {
		c.Count = 1
	}
	l := &loop{Callee: c, b: b, inside: savedInside(c)}
	l.first, l.shared, l.each = l.split(args)
	return l
}

// run computes the log.
func (l *loop) run() {
	last, rounds := l.b.Scan(l.Count, l.first, l.shared, l.each, func(r ring.Ring[ir.Value], state, shared, each []ir.Value) (next, emitted []ir.Value) {
		b, args := r.(*ir.Builder), slices.Concat(state, shared, each)
		var out, logs []ir.Value
		if l.inside == 0 {
			out = b.Inline(l.Func, args)
		} else {
			body := record(b, l.Func, args, nil)
			out, logs = body.Values(), body.logs
		}
		return out[:l.State:l.State], slices.Concat(state, logs, out[l.State:])
	})
	l.log = slices.Concat(last, rounds)
}

// result returns element k of the last state and all that was emitted.
func (l *loop) result(k int) ir.Value {
	if k < l.State {
		return l.log[k]
	}
	emits := len(l.Func.Outputs) - l.State
	return l.round(l.log[l.State:], (k-l.State)/emits)[l.State+l.inside+(k-l.State)%emits]
}

// split takes apart a list that is laid out as the loop's argument, or as its body's.
func (l *loop) split(list []ir.Value) (state, shared, each []ir.Value) {
	fixed := l.State + l.Shared()
	return list[:l.State:l.State], list[l.State:fixed:fixed], list[fixed:]
}

// round returns the part of a list that belongs to round i.
func (l *loop) round(list []ir.Value, i int) []ir.Value {
	width := len(list) / l.Count
	return list[i*width:][:width]
}

// saved returns what replay needs of round i.
func (l *loop) saved(i int) []ir.Value {
	return slices.Concat(l.round(l.log[l.State:], i)[:l.State+l.inside], l.round(l.each, i))
}

// replay records a round in r from what was saved, and returns the values after those in each.
func (l *loop) replay(r ring.Ring[ir.Value], shared, each []ir.Value) (*Tape, []ir.Value) {
	state, logs, rest := each[:l.State], each[l.State:][:l.inside], each[l.State+l.inside:]
	return record(r.(*ir.Builder), l.Func, slices.Concat(state, shared, rest[:l.Each]), logs), rest[l.Each:]
}

// forward returns the derivatives of the results, given those of the arguments.
func (l *loop) forward(d []ir.Value) []ir.Value {
	if !slices.ContainsFunc(d, func(v ir.Value) bool { return !l.b.IsZero(v) }) {
		return ring.Zeros(l.b, l.State+l.Count*(len(l.Func.Outputs)-l.State))
	}
	dState, dShared, dEach := l.split(d)
	var rounds []ir.Value
	for i := range l.Count {
		rounds = append(append(rounds, l.saved(i)...), l.round(dEach, i)...)
	}
	last, emitted := l.b.Scan(l.Count, dState, slices.Concat(l.shared, dShared), rounds,
		func(r ring.Ring[ir.Value], dState, shared, each []ir.Value) (next, emitted []ir.Value) {
			body, dEach := l.replay(r, shared[:l.Shared()], each)
			out := body.Forward(slices.Concat(dState, shared[l.Shared():], dEach))
			return out[:l.State], out[l.State:]
		})
	return slices.Concat(last, emitted)
}

// reverse returns the adjoints of the arguments, given those of the results. It runs the rounds from
// last to first, and sums the adjoints of the shared inputs in its state.
func (l *loop) reverse(weights []ir.Value) []ir.Value {
	var rounds []ir.Value
	for i := l.Count - 1; i >= 0; i-- {
		rounds = append(append(rounds, l.saved(i)...), l.round(weights[l.State:], i)...)
	}
	last, emitted := l.b.Scan(l.Count, slices.Concat(weights[:l.State], ring.Zeros(l.b, l.Shared())), l.shared, rounds,
		func(r ring.Ring[ir.Value], state, shared, each []ir.Value) (next, emitted []ir.Value) {
			body, ofEmitted := l.replay(r, shared, each)
			out := body.Reverse(slices.Concat(state[:l.State], ofEmitted))
			for k := l.State; k < len(state); k++ {
				out[k] = r.Add(state[k], out[k])
			}
			return out[:len(state)], out[len(state):]
		})
	adjoints := slices.Clone(last)
	for i := l.Count - 1; i >= 0; i-- {
		adjoints = append(adjoints, l.round(emitted, i)...)
	}
	return adjoints
}

// sweepsInLoop returns count sweeps, each from a unit vector, as one loop. Loops fold no zeros, so
// sweeps written out would only repeat them.
func (t *Tape) sweepsInLoop(count int, sweep func(*Tape, []ir.Value) []ir.Value) []ir.Value {
	first := t.zeros(count)
	first[0] = t.b.One()
	_, all := t.b.Scan(count, first, t.args, nil, func(r ring.Ring[ir.Value], unit, args, _ []ir.Value) (next, emitted []ir.Value) {
		return append([]ir.Value{r.Zero()}, unit[:count-1]...), sweep(record(r.(*ir.Builder), t.f, args, nil), unit)
	})
	return all
}
