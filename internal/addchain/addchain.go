// Package addchain finds short addition chains, which are the ways to raise to a power by multiplying.
package addchain

import "math/bits"

// Link is one step of a chain: it adds the elements at two earlier positions. Position 0 holds 1,
// and link k gives position k+1.
type Link struct{ Left, Right int }

// exactLimit bounds the exponents whose shortest chain is found by search, in well under a millisecond.
const exactLimit = 128

// Find returns a chain that ends in n, which is at least 1. It is never longer than the binary method's.
func Find(n uint64) []Link {
	best := window(n, 1)
	if n < 15 {
		return best // the binary method is optimal here
	}
	for width := 2; width <= 5; width++ {
		if chain := window(n, width); len(chain) < len(best) {
			best = chain
		}
	}
	for n <= exactLimit {
		shorter, ok := search([]uint64{1}, nil, n, len(best)-1)
		if !ok {
			break
		}
		best = shorter
	}
	return best
}

// window is the sliding-window method: odd multiples first, then doublings and additions of them.
func window(n uint64, width int) []Link {
	type digit struct{ value, low int }
	var digits []digit
	largest := 1
	for rest := n; rest != 0; {
		low := max(bits.Len64(rest)-width, 0)
		low += bits.TrailingZeros64(rest >> low)
		digits = append(digits, digit{int(rest >> low), low})
		largest = max(largest, int(rest>>low))
		rest &= 1<<low - 1
	}
	var chain []Link
	add := func(left, right int) int {
		chain = append(chain, Link{left, right})
		return len(chain)
	}
	odd := []int{0} // odd[k] is the position of 2k+1
	if largest > 1 {
		for two := add(0, 0); len(odd) <= largest/2; {
			odd = append(odd, add(odd[len(odd)-1], two))
		}
	}
	at, shift := odd[digits[0].value/2], digits[0].low
	for _, d := range digits[1:] {
		for ; shift > d.low; shift-- {
			at = add(at, at)
		}
		at = add(at, odd[d.value/2])
	}
	for ; shift > 0; shift-- {
		at = add(at, at)
	}
	return chain
}

// search extends a chain to n in at most steps more links, each of which uses the last element.
func search(values []uint64, chain []Link, n uint64, steps int) ([]Link, bool) {
	last := len(values) - 1
	if values[last] == n {
		return chain, true
	}
	for i := last; i >= 0 && steps > 0; i-- {
		next := values[last] + values[i]
		if next<<(steps-1) < n {
			break
		}
		if next <= n {
			if found, ok := search(append(values, next), append(chain, Link{last, i}), n, steps-1); ok {
				return found, true
			}
		}
	}
	return nil, false
}
