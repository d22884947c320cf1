package parametric

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

func newKernel() *ir.Builder { return ir.NewBuilder(ir.Domain{Kind: ir.Real, Bits: 64}) }

// newBuilder returns one for the type that the solver computes in.
func (s *system) newBuilder() *ir.Builder {
	if s.isModular() {
		return ir.NewBuilder(s.b.Domain())
	}
	return newKernel()
}

func finish(b *ir.Builder, name string, inputs int, outputs []ir.Value) (*ir.Func, error) {
	return b.Finish(ir.Flat(name, inputs, len(outputs)), outputs)
}

func powerOfTwo(b *ir.Builder, exponent int) ir.Value {
	power := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(max(exponent, -exponent))))
	if exponent < 0 {
		power.Inv(power)
	}
	return b.Const(power)
}

func sumOfSizes(b *ir.Builder, values []ir.Value) ir.Value {
	sum := b.Zero()
	for _, v := range values {
		sum = b.Add(sum, b.Abs(v))
	}
	return sum
}

// allOf returns the conjunction of some conditions. It names each once, as go vet demands of the output.
func allOf(b *ir.Builder, conditions []ir.Value) ir.Value {
	all := b.Bool(true)
	for _, c := range slices.Compact(slices.Sorted(slices.Values(conditions))) {
		all = b.And(all, c)
	}
	return all
}

// traced is a value of a kernel, with what it is for the generic instance modulo the prime. The zero
// value is the constant zero.
type traced struct {
	value  ir.Value
	shadow uint64
}

// tracer builds a kernel. A result whose shadow is zero is zero for all parameters, and is dropped.
type tracer struct {
	b      *ir.Builder
	field  ring.Prime
	random *rand.Rand
	// gauge is the product of the reciprocals of the pivots so far.
	gauge *ir.Value
	// nudges are factors that are 1 unless the kernel is shaken. They are used in turn.
	nudges []ir.Value
	nudged *int
}

func (s *system) newTracer() tracer {
	b := s.newBuilder()
	gauge := b.One()
	return tracer{b: b, field: s.field, random: s.random, gauge: &gauge}
}

// shakeBits is how many bits the errors of a shaken kernel are above those of rounding. Were they of
// like size, the two would often add up to just what rounding alone gives.
const shakeBits = 10

// shakeBy makes each later row operation err on purpose where shake is 1, so that any cancellation
// shows. Shaken inputs would not do: what cancels for all inputs often leaves the same last bits twice.
func (t *tracer) shakeBy(shake ir.Value) {
	t.nudged = new(int)
	for k := range int64(19) {
		share := big.NewRat((1500+k*k*613%3001)*(1-k%2*2), 1<<(62-shakeBits))
		t.nudges = append(t.nudges, t.b.Add(t.b.One(), t.b.Mul(shake, t.b.Const(share))))
	}
}

func (t tracer) constant(n int) traced {
	return traced{t.b.FromInt(int64(n)), t.field.FromInt(int64(n))}
}

// free gives v a shadow that is unrelated to any other.
func (t tracer) free(v ir.Value) traced { return traced{v, 1 + t.random.Uint64N(t.field.P()-1)} }

func (t tracer) neg(x traced) traced    { return traced{t.b.Neg(x.value), t.field.Neg(x.shadow)} }
func (t tracer) sub(x, y traced) traced { return t.add(x, t.neg(y)) }
func (t tracer) reciprocal(x traced) traced {
	return traced{t.b.Quo(t.b.One(), x.value), t.field.Inv(x.shadow)}
}

func (t tracer) add(x, y traced) traced {
	if shadow := t.field.Add(x.shadow, y.shadow); shadow != 0 {
		return traced{t.b.Add(x.value, y.value), shadow}
	}
	return traced{}
}

func (t tracer) mul(x, y traced) traced {
	if shadow := t.field.Mul(x.shadow, y.shadow); shadow != 0 {
		return traced{t.b.Mul(x.value, y.value), shadow}
	}
	return traced{}
}

// subtract takes c·x from y.
func (t tracer) subtract(y []traced, c traced, x []traced) {
	for k, a := range x {
		if len(t.nudges) > 0 && a.shadow != 0 && y[k].shadow != 0 {
			c.value = t.b.Mul(c.value, t.nudges[*t.nudged%len(t.nudges)])
			*t.nudged++
			break
		}
	}
	for k, a := range x {
		if a.shadow != 0 && c.shadow != 0 {
			y[k] = t.sub(y[k], t.mul(c, a))
		}
	}
}

func (t tracer) dot(x, y []traced) (sum traced) {
	for k, a := range x {
		sum = t.add(sum, t.mul(a, y[k]))
	}
	return sum
}

// swapIfBetter returns a function that exchanges two values where candidate is the larger pivot.
// Shadows are mixed at random, so that one is zero only if it is whichever way the test goes.
func (t tracer) swapIfBetter(candidate, current traced) func(x, y *traced) {
	better := t.free(t.b.Pivot(candidate.value, current.value))
	return func(x, y *traced) {
		if x.shadow != 0 || y.shadow != 0 {
			moved := t.field.Mul(better.shadow, t.field.Sub(y.shadow, x.shadow))
			*x, *y = traced{t.b.Select(better.value, y.value, x.value), t.field.Add(x.shadow, moved)},
				traced{t.b.Select(better.value, x.value, y.value), t.field.Sub(y.shadow, moved)}
		}
	}
}

// allRivals is the width of partial pivoting. With a width w, each pivot is the largest of w entries,
// and the chance that it is tiny falls as the w-th power.
const allRivals = 1 << 16

// fullWidth is that of partial pivoting, which in a field gains next to nothing.
func (t tracer) fullWidth() int {
	if t.b.Domain().Exact() {
		return 1
	}
	return allRivals
}

// pivot brings a row with 1 in column j to the top and clears that column from the others. It reports
// false if the column is zero. Rivals are chosen to share their zeros among the first counted columns.
func (t tracer) pivot(rows [][]traced, j, width, counted int) bool {
	covered, rivals := make([]bool, counted), 0
	for ; rivals < width; rivals++ {
		best, fewest := -1, counted+1
		for i := rivals; i < len(rows); i++ {
			if rows[i][j].shadow == 0 {
				continue
			}
			added := 0
			for k, a := range rows[i][:counted] {
				if a.shadow != 0 && !covered[k] {
					added++
				}
			}
			if added < fewest {
				best, fewest = i, added
			}
		}
		if best < 0 {
			break
		}
		rows[rivals], rows[best] = rows[best], rows[rivals]
		for k, a := range rows[rivals][:counted] {
			covered[k] = covered[k] || a.shadow != 0
		}
	}
	if rivals == 0 {
		return false
	}
	top := rows[0]
	for _, row := range rows[1:rivals] {
		swap := t.swapIfBetter(row[j], top[j])
		for k := range row {
			swap(&top[k], &row[k])
		}
	}
	scale := t.reciprocal(top[j])
	*t.gauge = t.b.Mul(*t.gauge, scale.value)
	for k := range top {
		top[k] = t.mul(top[k], scale)
	}
	top[j] = t.constant(1)
	for _, row := range rows[1:] {
		t.subtract(row, row[j], top)
	}
	return true
}

// eliminate clears the columns from..to of rows, in the order of least fill (Markowitz's rule). It
// returns the pivot columns; their rows come first.
func (t tracer) eliminate(rows [][]traced, from, to, width, counted int) (pivots []int) {
	for ; len(rows) > 0 && t.b.Len() < 4*maxOperations; rows = rows[1:] {
		entries, shortest := make([]int, to), slices.Repeat([]int{counted}, to)
		for _, row := range rows {
			length := 0
			for _, a := range row[:counted] {
				if a.shadow != 0 {
					length++
				}
			}
			for j := from; j < to; j++ {
				if row[j].shadow != 0 {
					entries[j], shortest[j] = entries[j]+1, min(shortest[j], length)
				}
			}
		}
		best := -1
		for j := from; j < to; j++ {
			if entries[j] > 0 && (best < 0 || (entries[j]-1)*(shortest[j]-1) < (entries[best]-1)*(shortest[best]-1)) {
				best = j
			}
		}
		if best < 0 {
			break
		}
		t.pivot(rows, best, width, counted)
		pivots = append(pivots, best)
	}
	return pivots
}

// backSubstitute clears each pivot column above its pivot.
func (t tracer) backSubstitute(rows [][]traced, pivots []int) {
	for k, j := range slices.Backward(pivots) {
		for _, row := range rows[:k] {
			t.subtract(row, row[j], rows[k])
		}
	}
}

// solve returns y with (first n columns)·y = last column, from the n best rows, or nil if their rank
// is less. Systems that differ only in the last column share all the other operations.
func (t tracer) solve(rows [][]traced, n int) []traced {
	pivots := t.eliminate(rows, 0, n, t.fullWidth(), n)
	if len(pivots) < n {
		return nil
	}
	t.backSubstitute(rows, pivots)
	y := make([]traced, n)
	for k, j := range pivots {
		y[j] = rows[k][n]
	}
	return y
}

// characteristic returns the characteristic polynomial of m, which it destroys, without its leading 1.
// It reduces m to lower Hessenberg form, in which a row that only shifts the basis costs nothing.
func (t tracer) characteristic(m [][]traced, width int) []traced {
	n := len(m)
	exchange := func(i, j int, swap func(x, y *traced)) {
		for k := range m {
			swap(&m[i][k], &m[j][k])
		}
		for _, row := range m {
			swap(&row[i], &row[j])
		}
	}
	for k := 0; k < n-2 && t.b.Len() < 4*maxOperations; k++ {
		first := slices.IndexFunc(m[k][k+1:], func(a traced) bool { return a.shadow != 0 })
		if first < 0 {
			continue
		}
		exchange(k+1, k+1+first, func(x, y *traced) { *x, *y = *y, *x })
		for j, rivals := k+2, 1; j < n && rivals < width; j++ {
			if m[k][j].shadow != 0 {
				exchange(k+1, j, t.swapIfBetter(m[k][j], m[k][k+1]))
				rivals++
			}
		}
		scale, factors := t.reciprocal(m[k][k+1]), make([]traced, n)
		if t.b.Domain().Exact() {
			*t.gauge = t.b.Mul(*t.gauge, scale.value) // no infinity will show a division by zero
		}
		for j := k + 2; j < n; j++ {
			factors[j] = t.mul(m[k][j], scale)
		}
		for _, row := range m[k:] {
			t.subtract(row, row[k+1], factors)
		}
		for j, c := range factors {
			t.subtract(m[k+1], t.neg(c), m[j])
		}
	}
	minors := [][]traced{{t.constant(1)}}
	for k := range n {
		next, above := append([]traced{{}}, minors[k]...), t.constant(1)
		for i := k; i >= 0; i-- {
			if t.subtract(next, t.mul(above, m[k][i]), minors[i]); i > 0 {
				above = t.mul(above, m[i-1][i])
			}
		}
		minors = append(minors, next)
	}
	return minors[n][:n]
}
