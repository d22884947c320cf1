package kernel

import "math/bits"

// montgomery is arithmetic modulo an odd q below 2^50, in which every product is divided by 2^52.
// Multipliers are therefore stored times 2^52, below q. The other operand may be any number below 2^52.
//
// Slices have lengths that are multiples of 8. Both versions of a loop give the same bits.
type montgomery struct {
	q, inverse uint64 // inverse is 1/q modulo 2^64
	vector     bool
}

func newMontgomery(q uint64) montgomery {
	inverse := 3*q ^ 2 // right to five bits, which each step doubles
	for range 4 {
		inverse *= 2 - q*inverse
	}
	return montgomery{q, inverse, hasIFMA}
}

// multiplier returns the stored form of c, which is below q.
func (f montgomery) multiplier(c uint64) uint64 {
	_, remainder := bits.Div64(c>>12, c<<52, f.q)
	return remainder
}

// product returns a number in (-q, q), modulo 2^64, that is x*w/2^52 modulo q.
func (f montgomery) product(x, w uint64) uint64 {
	high, low := bits.Mul64(x, w<<12)
	correction, _ := bits.Mul64(low*f.inverse, f.q)
	return high - correction
}

// mul is product reduced to [0, q).
func (f montgomery) mul(x, w uint64) uint64 { return lower(f.product(x, w)+f.q, f.q) }

// lower returns x - bound if that is not negative, and otherwise x. Both are below 2^63.
func lower(x, bound uint64) uint64 {
	x -= bound
	return x + bound&uint64(int64(x)>>63)
}

// forward2 maps (x, y) to (x + w*y, x - w*y), on values below 4q.
func (f montgomery) forward2(x, y []uint64, w uint64) {
	if y = y[:len(x)]; f.vector {
		inRuns(len(x), func(i, j int) { forward2IFMA(x[i:j], y[i:j], w, f.q, f.inverse) })
		return
	}
	for i, v := range x {
		t, centre := f.product(y[i], w), lower(v, 2*f.q)+f.q
		x[i], y[i] = centre+t, centre-t
	}
}

// inverse2 maps (x, y) to (x + y, w*(x - y)), on values below 2q.
func (f montgomery) inverse2(x, y []uint64, w uint64) {
	if y = y[:len(x)]; f.vector {
		inRuns(len(x), func(i, j int) { inverse2IFMA(x[i:j], y[i:j], w, f.q, f.inverse) })
		return
	}
	for i, v := range x {
		x[i], y[i] = lower(v+y[i], 2*f.q), f.product(v+2*f.q-y[i], w)+f.q
	}
}

// level runs the butterflies of a cut into blocks, of which the ith has the twiddle at blocks + i.
func (f montgomery) level(a, twiddles []uint64, blocks int, inverse bool) {
	half := len(a) / blocks / 2
	for i, w := range twiddles[blocks : 2*blocks] {
		if block := a[2*i*half:]; inverse {
			f.inverse2(block[:half], block[half:], w)
		} else {
			f.forward2(block[:half], block[half:], w)
		}
	}
}

// forward4 runs two levels, from the one with the given number of blocks. A block has at least 64 elements.
func (f montgomery) forward4(a, twiddles []uint64, blocks int) {
	if quarter := len(a) / blocks / 4; f.vector {
		inRuns(quarter, func(i, j int) { forward4IFMA(a[i:], twiddles, blocks, quarter, j-i, f.q, f.inverse) })
		return
	}
	f.level(a, twiddles, blocks, false)
	f.level(a, twiddles, 2*blocks, false)
}

// inverse4 undoes forward4, up to a factor of 4, given the inverse twiddles.
func (f montgomery) inverse4(a, twiddles []uint64, blocks int) {
	if quarter := len(a) / blocks / 4; f.vector {
		inRuns(quarter, func(i, j int) { inverse4IFMA(a[i:], twiddles, blocks, quarter, j-i, f.q, f.inverse) })
		return
	}
	f.level(a, twiddles, 2*blocks, true)
	f.level(a, twiddles, blocks, true)
}

// forward16 runs the last four levels. The order of the result is one that inverse16 expects.
func (f montgomery) forward16(a, twiddles []uint64) {
	if f.vector {
		forward16IFMA(a, twiddles, f.q, f.inverse)
		return
	}
	for shift := 3; shift >= 0; shift-- {
		for k, w := range twiddles[len(a)>>(shift+1) : len(a)>>shift] {
			for i, half := k<<(shift+1), 1<<shift; i < (2*k+1)<<shift; i++ {
				t, centre := f.product(a[i+half], w), lower(a[i], 2*f.q)+f.q
				a[i], a[i+half] = centre+t, centre-t
			}
		}
	}
}

func (f montgomery) inverse16(a, twiddles []uint64) {
	if f.vector {
		inverse16IFMA(a, twiddles, f.q, f.inverse)
		return
	}
	for shift := range 4 {
		for k, w := range twiddles[len(a)>>(shift+1) : len(a)>>shift] {
			for i, half := k<<(shift+1), 1<<shift; i < (2*k+1)<<shift; i++ {
				x, y := a[i], a[i+half]
				a[i], a[i+half] = lower(x+y, 2*f.q), f.product(x+2*f.q-y, w)+f.q
			}
		}
	}
}

// pointwise sets z[i] to z[i]*x[i]/2^52, from values below 4q to values below 2q.
func (f montgomery) pointwise(z, x []uint64) {
	if x = x[:len(z)]; f.vector {
		pointwiseIFMA(z, x, f.q, f.inverse)
		return
	}
	for i, v := range x {
		z[i] = f.product(lower(z[i], 2*f.q), lower(v, 2*f.q)) + f.q
	}
}

// scale sets z[i] to c*x[i], below q. It also takes fewer than 8 elements.
func (f montgomery) scale(z []uint64, c uint64, x []uint64) {
	if x = x[:len(z)]; f.vector && len(z) >= 8 {
		scaleIFMA(z, x, c, f.q, f.inverse)
		return
	}
	for i, v := range x {
		z[i] = f.mul(v, c)
	}
}

// combine sets z[i] to c*x[i] + d*y[i], below q.
func (f montgomery) combine(z []uint64, c uint64, x []uint64, d uint64, y []uint64) {
	if x, y = x[:len(z)], y[:len(z)]; f.vector {
		inRuns(len(z), func(i, j int) { combineIFMA(z[i:j], x[i:j], y[i:j], c, d, f.q, f.inverse) })
		return
	}
	for i, v := range x {
		z[i] = lower(lower(f.product(v, c)+f.product(y[i], d)+2*f.q, 2*f.q), f.q)
	}
}
