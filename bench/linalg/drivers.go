package main

// Every driver makes the same matrices, from the same linear congruential generator, and prints a
// line for each case: its name, the best seconds for one matrix, and a check value.

const flintDriver = `#include <stdio.h>
#include <stdint.h>
#include <time.h>
#include <flint/nmod_mat.h>
#include <flint/nmod_poly.h>
static const uint64_t p = 2147483647;
static uint64_t state;
static uint64_t next(void) { return (state = state * 6364136223846793005u + 1) >> 33; }
static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec + 1e-9 * t.tv_nsec;
}
static void charpoly(int n, int count, int rounds) {
	nmod_mat_t a[count];
	nmod_poly_t c;
	nmod_poly_init(c, p);
	state = 1;
	for (int k = 0; k < count; k++) {
		nmod_mat_init(a[k], n, n, p);
		for (int i = 0; i < n * n; i++) nmod_mat_entry(a[k], i / n, i % n) = next() % p;
	}
	double best = 1e9;
	uint64_t check = 0;
	while (rounds--) {
		double start = now();
		check = 0;
		for (int k = 0; k < count; k++) {
			nmod_mat_charpoly(c, a[k]);
			check += nmod_poly_get_coeff_ui(c, 0);
		}
		double time = now() - start;
		if (time < best) best = time;
	}
	printf("charpoly%d %g %lu\n", n, best / count, (unsigned long)check);
}
static void product(int n, int rounds) {
	nmod_poly_t a, b, c;
	nmod_poly_init(a, p), nmod_poly_init(b, p), nmod_poly_init(c, p);
	state = 1;
	for (int i = 0; i < 2 * n; i++) nmod_poly_set_coeff_ui(i < n ? a : b, i % n, next() % p);
	double best = 1e9;
	while (rounds--) {
		double start = now();
		nmod_poly_mul(c, a, b);
		double time = now() - start;
		if (time < best) best = time;
	}
	printf("product%d %g %lu\n", n, best, (unsigned long)nmod_poly_get_coeff_ui(c, n));
}
int main(void) {
	charpoly(8, 256, 200), charpoly(16, 256, 50), charpoly(500, 1, 3);
	product(1000, 200), product(1000000, 2);
}
`

// goDriver is followed by a main that calls its functions on generated code.
const goDriver = `package main

import (
	"fmt"
	"math"
	"time"
)

const count = 256

// fill gives each coordinate its slice, as the entries of count problems, one after the other.
func fill[T any](rows [][][]T, element func(uint64) T) {
	state := uint64(1)
	for range count {
		for _, row := range rows {
			for j := range row {
				state = state*6364136223846793005 + 1
				row[j] = append(row[j], element(state>>33))
			}
		}
	}
}

func residue(x uint64) uint64 { return x % 2147483647 }
func float(x uint64) float64  { return float64(x)/(1<<30) - 1 }

func report[T uint64 | float64](name string, run func(), results []T) {
	best, check := math.Inf(1), 0.0
	for begin := time.Now(); time.Since(begin) < 200*time.Millisecond; {
		start := time.Now()
		run()
		best = min(best, time.Since(start).Seconds())
	}
	for _, x := range results {
		check += math.Abs(float64(x))
	}
	fmt.Println(name, best/count, check)
}
`

const charPolyCase = `{
	var a [SIZE][SIZE][]uint64
	var c [SIZE + 1][]uint64
	var rows [][][]uint64
	for i := range a {
		rows = append(rows, a[i][:])
	}
	fill(rows, residue)
	fill([][][]uint64{c[:]}, residue)
	report("charpolySIZE", func() { CharPolySIZEBatch(&c, &a) }, c[0])
}
`

const floatCase = `{
	var a [SIZE][SIZE][]float64
	var b, x [SIZE][]float64
	var rows [][][]float64
	for i := range a {
		rows = append(rows, a[i][:])
	}
	fill(append(rows, b[:]), float)
	fill([][][]float64{x[:]}, float)
	ok := make([]bool, count)
	report("detSIZE", func() { DetSIZEBatch(x[0], &a) }, x[0])
	report("linsolveSIZE", func() { SolveSIZEBatch(&x, &a, &b, ok) }, x[0])
}
`
