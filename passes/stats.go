package passes

import "github.com/slpc-dev/slpc/ir"

// Stats are the sizes of a function. Counts include what calls and loops execute, at most, and
// saturate at 2^60. A sign change is free.
type Stats struct {
	Name string `json:"name"`
	// Add counts additions and subtractions.
	Add int64 `json:"add"`
	// Mul counts multiplications, those by constants too.
	Mul int64 `json:"mul"`
	Div int64 `json:"div"`
	// Ops is Add + Mul + Div.
	Ops int64 `json:"ops"`
	// Nonscalar counts the products of two non-constants, and the quotients by one.
	Nonscalar int64 `json:"nonscalar"`
	// Other counts square roots, elementary functions, comparisons and selections.
	Other int64 `json:"other"`
	// Depth is the longest chain of operations. A call counts as the longest chain in its callee.
	Depth int64 `json:"depth"`
	// NonscalarDepth is the most nonscalar operations on a chain.
	NonscalarDepth int64 `json:"nonscalar_depth"`
	// Live is the most computed values held at once, in the order of the instructions, by the
	// function or by one callee. Inputs, constants and arrays stay in memory and do not count.
	Live int `json:"live"`
}

const saturated = 1 << 60

// plusTimes returns sum + n*times, or saturated if that is less.
func plusTimes(sum, n, times int64) int64 {
	if n > (saturated-sum)/times {
		return saturated
	}
	return sum + n*times
}

// Measure returns the sizes of f.
func Measure(f *ir.Func) Stats {
	measured := map[*ir.Func]Stats{}
	for _, g := range ir.Reachable(f) {
		measured[g] = measure(g, measured)
	}
	return measured[f]
}

func measure(f *ir.Func, callees map[*ir.Func]Stats) Stats {
	s := Stats{Name: f.Name, Live: peakLive(f)}
	depth, nonscalarDepth := make([]int64, len(f.Code)), make([]int64, len(f.Code))
	for v, in := range f.Code {
		own, times := instructionStats(f, in), int64(1)
		if in.Op.IsCall() {
			c := f.Callees[in.B]
			own, times = callees[c.Func], int64(max(c.Count, 1))
		}
		for operand := range f.Operands(ir.Value(v)) {
			depth[v] = max(depth[v], depth[operand])
			nonscalarDepth[v] = max(nonscalarDepth[v], nonscalarDepth[operand])
		}
		depth[v] = plusTimes(depth[v], own.Depth, times)
		nonscalarDepth[v] = plusTimes(nonscalarDepth[v], own.NonscalarDepth, times)
		s.Add, s.Mul, s.Div = plusTimes(s.Add, own.Add, times), plusTimes(s.Mul, own.Mul, times), plusTimes(s.Div, own.Div, times)
		s.Nonscalar, s.Other = plusTimes(s.Nonscalar, own.Nonscalar, times), plusTimes(s.Other, own.Other, times)
		s.Live = max(s.Live, own.Live)
	}
	for _, v := range f.Outputs {
		s.Depth, s.NonscalarDepth = max(s.Depth, depth[v]), max(s.NonscalarDepth, nonscalarDepth[v])
	}
	s.Ops = min(s.Add+s.Mul+s.Div, saturated)
	return s
}

func instructionStats(f *ir.Func, in ir.Instr) (s Stats) {
	switch {
	case isFree(in.Op) || in.Op.IsCall():
		return s
	case in.Op == ir.OpAdd || in.Op == ir.OpSub:
		s.Add = 1
	case in.Op == ir.OpMul:
		s.Mul = 1
	case in.Op == ir.OpDiv:
		s.Div = 1
	default:
		s.Other = 1
	}
	if isNonscalar(f, in) {
		s.Nonscalar, s.NonscalarDepth = 1, 1
	}
	s.Depth = 1
	return s
}

// isFree reports whether op does no arithmetic.
func isFree(op ir.Op) bool {
	return op.IsLeaf() || op == ir.OpNeg || op == ir.OpPack || op == ir.OpElem
}

func isNonscalar(f *ir.Func, in ir.Instr) bool {
	varies := func(v ir.Value) bool { return f.Code[v].Op != ir.OpConst && f.Code[v].Op != ir.OpImag }
	return in.Op == ir.OpMul && varies(in.A) && varies(in.B) || in.Op == ir.OpDiv && varies(in.B)
}

// occupies reports whether the result of an instruction counts as a live value.
func occupies(in ir.Instr) bool { return !in.Op.IsLeaf() && in.Type != ir.Array }

// peakLive returns the most values that f holds after any instruction. An output is stored as soon
// as it is computed, and a result may take the place of an operand that is read for the last time.
func peakLive(f *ir.Func) int {
	uses := make([]int32, len(f.Code))
	for v := range f.Code {
		for operand := range f.Operands(ir.Value(v)) {
			uses[operand]++
		}
	}
	live, peak := 0, 0
	for v, in := range f.Code {
		for operand := range f.Operands(ir.Value(v)) {
			if uses[operand]--; uses[operand] == 0 && occupies(f.Code[operand]) {
				live--
			}
		}
		if occupies(in) {
			peak = max(peak, live+1)
			if uses[v] > 0 {
				live++
			}
		}
	}
	return peak
}
