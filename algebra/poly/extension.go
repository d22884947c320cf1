package poly

import (
	"math/rand/v2"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// Extension returns the field with p^degree elements, or with p if degree is not positive. Its
// modulus is the same on every call, and has few terms.
func Extension(f ring.Prime, degree int) Quotient[uint64] {
	degree = max(degree, 1)
	rng := rand.New(rand.NewPCG(f.P(), uint64(degree)))
	for attempt := 0; ; attempt++ {
		modulus := append(make([]uint64, degree), 1)
		modulus[0] = rng.Uint64N(f.P())
		for range 1 + attempt/degree {
			modulus[rng.IntN(degree)] = rng.Uint64N(f.P())
		}
		if q, _ := NewQuotient(f, modulus); isIrreducible(f, q) {
			return q
		}
	}
}

// isIrreducible is Ben-Or's test: x^(p^k) - x is the product of the irreducibles whose degree divides k.
func isIrreducible(f ring.Prime, q Quotient[uint64]) bool {
	power := q.X()
	for range (len(q.modulus) - 1) / 2 {
		power = ring.Pow(q, power, f.P())
		if len(OverField(f).GCD(q.modulus, q.Sub(power, q.X()))) > 1 {
			return false
		}
	}
	return true
}
