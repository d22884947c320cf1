package main

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
)

// Both drivers time the same points, and print the best seconds per point and the sum of the magnitudes of the values.
const goDriver = `package main

import (
	"fmt"
	"math"
	"time"
)

func main() {
	const points = 1024
	var x [len(Variables)][]float64
	for k := range x {
		for i := range points {
			x[k] = append(x[k], float64((i*37+k*k*101+i*k*7)%199)/99-1)
		}
	}
	out, best, sum := [1][]float64{make([]float64, points)}, math.Inf(1), 0.0
	for range 200 {
		start := time.Now()
		EvalBatch(&out, &x)
		best = min(best, time.Since(start).Seconds())
	}
	for _, v := range out[0] {
		sum += math.Abs(v)
	}
	fmt.Println(best/points, sum)
}
`

const cDriver = `#include <stdio.h>
#include <time.h>
typedef double vector __attribute__((vector_size(64)));
enum { points = 1024, vars = VARS };
static inline __attribute__((always_inline)) vector power(vector x, int n) {
	vector square = x * x, result = n & 1 ? x : square;
	if ((n & 3) == 3) result *= square;
	if (n & 4) result = n & 3 ? result * (square * square) : square * square;
	return result;
}
#define pow(x, n) ({ _Static_assert(n < 8, "exponent"); power(x, n); })
vector x[vars][points / 8], out[points / 8];
static __attribute__((noinline)) vector eval(int i) {
BODY
}
static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec + 1e-9 * t.tv_nsec;
}
int main(void) {
	for (int k = 0; k < vars; k++)
		for (int i = 0; i < points; i++) x[k][i / 8][i % 8] = (double)((i * 37 + k * k * 101 + i * k * 7) % 199) / 99 - 1;
	double best = 1e9, sum = 0;
	for (int round = 0; round < 200; round++) {
		double start = now();
		for (int i = 0; i < points / 8; i++) out[i] = eval(i);
		double time = now() - start;
		if (time < best) best = time;
	}
	for (int i = 0; i < points; i++) sum += __builtin_fabs(out[i / 8][i % 8]);
	printf("%.6g %.17g\n", best / points, sum);
}
`

// batch compares slpc's generated batch with FORM's program, given as its number of temporaries
// and its statements, built by gcc on 512-bit vectors.
func (s *suite) batch(in input, program string) {
	gcc, found := s.Peer("gcc")
	if !found {
		return
	}
	var body strings.Builder
	var temporaries int
	count, statements, _ := strings.Cut(program, "\n")
	_, err := fmt.Sscan(count, &temporaries)
	s.Check(err)
	for k := range in.vars {
		fmt.Fprintf(&body, "vector x%d = x[%d][i];\n", k+1, k)
	}
	for k := range temporaries {
		fmt.Fprintf(&body, "vector Z%d_;\n", k+1)
	}
	source := strings.NewReplacer("VARS", fmt.Sprint(in.vars), "BODY", body.String()+statements).Replace(cDriver)
	theirs, ours := filepath.Join(s.Dir, "form.exe"), filepath.Join(s.Dir, "batch.exe")
	s.Run(gcc, "-O3", "-march=native", "-o", theirs, s.Write("form.c", source))

	s.Write("batch/go.mod", "module batch\n\ngo 1.24\n")
	s.Write("batch/main.go", goDriver)
	model := s.Write("batch/model.txt", in.texts()[0])
	s.Run(s.Slpc(), "gen", model, "-O3")
	build := exec.Command("go", "build", "-o", ours, ".")
	build.Dir = filepath.Dir(model)
	s.Measure(build)

	// A run is short enough to fall wholly within a busy spell of the machine, so the two take turns.
	seconds, sums := [2]float64{math.Inf(1), math.Inf(1)}, [2]float64{}
	for range 20 {
		for i, path := range []string{ours, theirs} {
			var best float64
			_, err := fmt.Sscan(s.Run(path).Stdout, &best, &sums[i])
			s.Check(err)
			seconds[i] = min(seconds[i], best)
		}
	}
	if !(math.Abs(sums[0]/sums[1]-1) < 1e-9) {
		s.Check(fmt.Errorf("%s: the values add up to %g for slpc and %g for FORM", in.name, sums[0], sums[1]))
	}
	s.Speed(in.name+" -O3 batch, per point", seconds[0], "FORM O3 + gcc", seconds[1], 1.5)
}
