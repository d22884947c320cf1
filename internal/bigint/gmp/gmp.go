//go:build gmp && cgo

package gmp

/*
#cgo LDFLAGS: -lgmp
#include <gmp.h>

_Static_assert(sizeof(mp_limb_t) == sizeof(void *) && GMP_NAIL_BITS == 0, "a limb must be a big.Word");

static void multiply(mp_limb_t *z, const mp_limb_t *x, mp_size_t xn, const mp_limb_t *y, mp_size_t yn) {
	mpn_mul(z, x, xn, y, yn);
}

static void gcd(mp_limb_t *z, const mp_limb_t *x, mp_size_t xn, const mp_limb_t *y, mp_size_t yn) {
	mpz_t a, b, g;
	mpz_init(g);
	mpz_gcd(g, mpz_roinit_n(a, x, xn), mpz_roinit_n(b, y, yn));
	mpn_copyi(z, mpz_limbs_read(g), mpz_size(g));
	mpz_clear(g);
}
*/
import "C"

import (
	"math/big"
	"unsafe"
)

func limbs(x []big.Word) *C.mp_limb_t { return (*C.mp_limb_t)(unsafe.Pointer(&x[0])) }

// Mul returns the product of two non-zero magnitudes, perhaps with a leading zero word.
func Mul(x, y []big.Word) []big.Word {
	if len(x) < len(y) {
		x, y = y, x
	}
	z := make([]big.Word, len(x)+len(y))
	C.multiply(limbs(z), limbs(x), C.mp_size_t(len(x)), limbs(y), C.mp_size_t(len(y)))
	return z
}

// GCD returns the greatest common divisor of two non-zero magnitudes, perhaps with leading zero words.
func GCD(x, y []big.Word) []big.Word {
	z := make([]big.Word, min(len(x), len(y)))
	C.gcd(limbs(z), limbs(x), C.mp_size_t(len(x)), limbs(y), C.mp_size_t(len(y)))
	return z
}
