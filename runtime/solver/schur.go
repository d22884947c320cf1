package solver

import "math"

const epsilon = 0x1p-52

// The compiler may fuse the products within a complex operation; these round each one.

func mul(a, b complex128) complex128 {
	return complex(float64(real(a)*real(b))-float64(imag(a)*imag(b)), float64(real(a)*imag(b))+float64(imag(a)*real(b)))
}

func times(a complex128, s float64) complex128 {
	return complex(float64(real(a)*s), float64(imag(a)*s))
}

func conj(a complex128) complex128 { return complex(real(a), -imag(a)) }

// size is within a factor √2 of the modulus.
func size(a complex128) float64 { return math.Abs(real(a)) + math.Abs(imag(a)) }

func norm(a complex128) float64 { return float64(real(a)*real(a)) + float64(imag(a)*imag(a)) }

func inverse(a complex128) complex128 {
	s := 1 / size(a)
	a = times(a, s)
	return times(conj(a), s/norm(a))
}

// squareRoot returns one of the two.
func squareRoot(a complex128) complex128 {
	s := size(a)
	if s == 0 {
		return 0
	}
	modulus := float64(s * math.Sqrt(norm(times(a, 1/s))))
	large := math.Sqrt((modulus + math.Abs(real(a))) / 2)
	small := imag(a) / (2 * large)
	if real(a) < 0 {
		return complex(small, large)
	}
	return complex(large, small)
}

// schur brings t to upper triangular form by unitary similarity. The rows of q are the new basis.
type schur struct{ t, q [][]complex128 }

// rotation is the matrix with rows (c, s) and (-conj(s), c).
type rotation struct {
	c float64
	s complex128
}

// annihilating returns the rotation that takes (a, b) to a multiple of (1, 0).
func annihilating(a, b complex128) rotation {
	if b == 0 {
		return rotation{c: 1}
	}
	scale := 1 / (size(a) + size(b))
	a, b = times(a, scale), times(b, scale)
	first := norm(a)
	if first < 0x1p-900 {
		return rotation{s: 1}
	}
	r := 1 / math.Sqrt(first*(first+norm(b)))
	return rotation{first * r, times(mul(a, conj(b)), r)}
}

func (g rotation) apply(x, y []complex128) {
	y = y[:len(x)]
	for k, a := range x {
		b := y[k]
		x[k], y[k] = times(a, g.c)+mul(g.s, b), times(b, g.c)-mul(conj(g.s), a)
	}
}

// rotate applies g to coordinates k and k+1, which are zero before column left and from row bottom on.
func (s schur) rotate(g rotation, k, left, bottom int) {
	g.apply(s.t[k][left:], s.t[k+1][left:])
	h := rotation{g.c, conj(g.s)}
	for _, row := range s.t[:bottom] {
		a, b := row[k], row[k+1]
		row[k], row[k+1] = times(a, h.c)+mul(h.s, b), times(b, h.c)-mul(g.s, a)
	}
	h.apply(s.q[k], s.q[k+1])
}

// factor is Hessenberg reduction and the shifted QR iteration. It reports whether that converged.
func (s schur) factor() bool {
	t, n := s.t, len(s.t)
	for i, row := range s.q {
		clear(row)
		row[i] = 1
	}
	for j := range n - 2 {
		for i := n - 1; i > j+1; i-- {
			if t[i][j] != 0 {
				s.rotate(annihilating(t[i-1][j], t[i][j]), i-1, j, n)
				t[i][j] = 0
			}
		}
	}
	floor := float64(epsilon * s.largest())
	for high, sweeps := n-1, 0; high > 0; {
		low := high
		for low > 0 && !(size(t[low][low-1]) <= epsilon*(size(t[low][low])+size(t[low-1][low-1])+floor)) {
			low--
		}
		if low > 0 {
			t[low][low-1] = 0
		}
		if low == high {
			high, sweeps = high-1, 0
			continue
		}
		if sweeps++; sweeps > 120 {
			return false
		}
		s.rotate(annihilating(t[low][low]-s.shift(high, sweeps), t[low+1][low]), low, low, min(low+2, high)+1)
		for k := low + 1; k < high; k++ {
			s.rotate(annihilating(t[k][k-1], t[k+1][k-1]), k, k-1, min(k+2, high)+1)
			t[k+1][k-1] = 0
		}
	}
	return true
}

// shift is Wilkinson's, with an odd one now and then to break cycles.
func (s schur) shift(k, sweeps int) complex128 {
	t := s.t
	coupling, half := mul(t[k][k-1], t[k-1][k]), times(t[k-1][k-1]-t[k][k], 0.5)
	if sweeps%10 == 0 {
		return t[k][k] + times(0.75+0.4i, size(t[k][k-1]))
	}
	root := squareRoot(mul(half, half) + coupling)
	if size(half-root) > size(half+root) {
		root = -root
	}
	if half+root == 0 {
		return t[k][k]
	}
	return t[k][k] - mul(coupling, inverse(half+root))
}

// exchange swaps the eigenvalues k and k+1.
func (s schur) exchange(k int) {
	a, b := s.t[k][k], s.t[k+1][k+1]
	s.rotate(annihilating(s.t[k][k+1], b-a), k, k, k+2)
	s.t[k][k], s.t[k+1][k], s.t[k+1][k+1] = b, 0, a
}

func (s schur) largest() (most float64) {
	for _, row := range s.t {
		most = max(most, largest(row))
	}
	return most
}

func largest(x []complex128) (most float64) {
	for _, a := range x {
		most = max(most, size(a))
	}
	return most
}

// diagonal returns entry (k, k) of m in the new basis. If m commutes with the factored matrix,
// that is its eigenvalue on the eigenvector k.
func (s schur) diagonal(m [][]float64, k int) (sum complex128) {
	q := s.q[k]
	for i, row := range m {
		var image complex128
		for j, a := range row {
			image += times(q[j], a)
		}
		sum += mul(conj(q[i]), image)
	}
	return sum
}
