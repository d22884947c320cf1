package machine

import "slices"

// latency is the cycles until a result can be read, on a typical processor.
func (op Op) latency() int32 {
	switch op {
	case Div, Sqrt:
		return 14
	case Mul, MulAdd, MulSub, NegMulAdd, Less, Equal, IntEqual, Mul32, MulAddLow52, MulAddHigh52:
		return 4
	case Add, Sub:
		return 3
	}
	return 2
}

// interleave reorders within a window, so that independent chains overlap. The processor does the
// same, but over a short distance: instructions that wait for operands fill its queues.
func (g *graph) interleave(order []Value, window int) []Value {
	const perCycle = 2
	readyAt := make([]int32, len(g.Code)) // in issue slots
	for _, v := range order {
		readyAt[v] = never
	}
	result, waiting, now := make([]Value, 0, len(order)), make([]Value, 0, window), int32(0)
	position := make([]int, len(g.Code))
	for i, v := range order {
		position[v] = i
	}
	for next := 0; len(result) < len(order); {
		for next < len(order) && (len(waiting) == 0 || next-position[waiting[0]] < window) {
			waiting, next = append(waiting, order[next]), next+1
		}
		chosen, earliest := 0, int32(never)
		for i, v := range waiting {
			start := now
			for _, operand := range g.Code[v].Operands() {
				start = max(start, readyAt[operand])
			}
			if start < earliest {
				if chosen, earliest = i, start; start == now {
					break
				}
			}
		}
		v := waiting[chosen]
		now, readyAt[v] = earliest+1, earliest+perCycle*g.Code[v].Op.latency()
		result, waiting = append(result, v), slices.Delete(waiting, chosen, chosen+1)
	}
	return result
}
