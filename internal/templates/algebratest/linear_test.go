package algebratest

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/testkit"
	"github.com/slpc-dev/slpc/ir"
)

var float64s = ir.Domain{Kind: ir.Real, Bits: 64}

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

// setting is a domain with a ring to run its programs over.
type setting[T any] struct {
	t      *testing.T
	domain ir.Domain
	r      ring.Ring[T]
	rng    *rand.Rand
	made   map[string]*ir.Interpreter[T]
}

func newSetting[T any](t *testing.T, domain ir.Domain, r ring.Ring[T]) setting[T] {
	return setting[T]{t, domain, r, rand.New(rand.NewPCG(1, 1)), map[string]*ir.Interpreter[T]{}}
}

func modular(t *testing.T, p uint64) setting[uint64] {
	return newSetting(t, ir.Domain{Kind: ir.Modular, Modulus: p}, must(ring.NewPrime(p)))
}

// run evaluates the function F of a program.
func (s setting[T]) run(text string, inputs ...[]T) ir.Result[T] {
	s.t.Helper()
	if s.made[text] == nil {
		s.made[text] = must(ir.NewInterpreter(testkit.Func(s.t, text, "F", s.domain), s.r))
	}
	return must(s.made[text].Run(s.t.Context(), slices.Concat(inputs...)))
}

func (s setting[T]) expect(want []T, text string, inputs ...[]T) {
	s.t.Helper()
	if got := s.run(text, inputs...); !got.OK || !slices.EqualFunc(got.Values, want, func(x, y T) bool { return ring.Equal(s.r, x, y) }) {
		s.t.Errorf("%s in %s at %v: got %v (ok: %v), want %v", text, s.domain, inputs, got.Values, got.OK, want)
	}
}

// length counts the instructions of F and of the bodies of its loops.
func (s setting[T]) length(text string) (n int) {
	for _, f := range ir.Reachable(testkit.Func(s.t, text, "F", s.domain)) {
		for _, in := range f.Code {
			if in.Op != ir.OpElem {
				n++
			}
		}
	}
	return n
}

func (s setting[T]) random(n int) []T {
	return matrix.Tabulate(n, 1, func(int, int) T { return s.r.FromInt(s.rng.Int64N(19) - 9) }).Data
}

// samples returns a general, a singular, a nilpotent and a derogatory matrix.
func (s setting[T]) samples(n int) []matrix.Dense[T] {
	random := func(rows, cols int) matrix.Dense[T] {
		return matrix.Dense[T]{Rows: rows, Cols: cols, Data: s.random(rows * cols)}
	}
	nilpotent, derogatory := random(n, n), must(matrix.Mul(s.r, random(n, 1), random(1, n)))
	for i := range n {
		copy(nilpotent.Row(i)[i:], ring.Zeros(s.r, n))
		derogatory.Set(i, i, s.r.Add(derogatory.At(i, i), s.r.One()))
	}
	return []matrix.Dense[T]{random(n, n), must(matrix.Mul(s.r, random(n, n/2), random(n/2, n))), nilpotent, derogatory}
}

func onMatrix(n int, body string) string { return fmt.Sprintf("func F(A[%d,%[1]d]) = %s", n, body) }

// checkDivisionFree compares with the Hessenberg form over a field, of which image gives the elements here.
func checkDivisionFree[T, E any](s setting[T], field ring.Field[E], lift func(T) E, image func(E) T, sizes ...int) {
	for _, n := range sizes {
		for _, a := range s.samples(n) {
			var charPoly []T
			lifted := matrix.Tabulate(n, n, func(i, j int) E { return lift(a.At(i, j)) })
			for _, c := range must(matrix.CharPoly(s.t.Context(), field, lifted)) {
				charPoly = append(charPoly, image(c))
			}
			det := image(must(matrix.Det(s.t.Context(), field, lifted)))
			s.expect(charPoly, onMatrix(n, "berkowitz(A)"), a.Data)
			s.expect([]T{det, det, s.r.Neg(charPoly[n-1])}, onMatrix(n, "[det(A), laplace(A), trace(A)]"), a.Data)
			if n < 16 {
				s.expect(ring.Zeros(s.r, n*n), onMatrix(n, fmt.Sprintf("A*adjugate(A) - det(A)*identity(%d)", n)), a.Data)
			}
		}
	}
}

func same[T any](x T) T { return x }

func TestDivisionFreeTemplates(t *testing.T) {
	for _, p := range []uint64{2, 1<<31 - 1} {
		checkDivisionFree(modular(t, p), must(ring.NewPrime(p)), same, same, 1, 2, 3, 4, 8, 11, 19)
	}
	words := newSetting(t, ir.Domain{Kind: ir.Generic}, ring.Word{})
	checkDivisionFree(words, ring.Q{}, func(x uint64) *big.Rat { return big.NewRat(int64(x), 1) },
		func(q *big.Rat) uint64 { return ring.FromBig(ring.Word{}, q.Num()) }, 2, 5, 17)
	for _, a := range words.samples(4) {
		s := newSetting(t, ir.Domain{Kind: ir.Integer}, ring.Word{})
		s.expect(words.run(onMatrix(4, "A*A*A*A"), a.Data).Values, "func F(A[4,4]) {\n c = berkowitz(A)\n return -sum(c[k]*A^k for k in 0..<4)\n}", a.Data)
	}
	// The adjugate of a matrix of corank 1 is not zero, which A*adjugate(A) cannot show.
	words.expect([]uint64{0, 0, 6, 0, 0, 0, 0, 0, 0}, onMatrix(3, "adjugate(A)"), []uint64{0, 2, 5, 0, 0, 3, 0, 0, 0})
}

func minPolyByDependence[T any](t *testing.T, f ring.Field[T], a matrix.Dense[T]) []T {
	powers, power := matrix.Dense[T]{Cols: a.Rows * a.Rows}, matrix.Identity(f, a.Rows)
	for range a.Rows + 1 {
		powers.Rows, powers.Data, power = powers.Rows+1, append(powers.Data, power.Data...), must(matrix.Mul(f, power, a))
	}
	return must(matrix.Nullspace(t.Context(), f, powers.Transpose())).Row(0)
}

func checkFieldTemplates[T any](s setting[T], sizes ...int) {
	f, ctx := s.r.(ring.Field[T]), s.t.Context()
	for _, n := range sizes {
		for _, a := range s.samples(n) {
			rank, b := must(matrix.Rank(ctx, f, a)), s.random(n)
			ranks, solvers := []string{"rank"}, []string{"linsolve"}
			if n <= 4 {
				ranks, solvers = append(ranks, "mulmuley", "kaltofen_saunders"), append(solvers, "wiedemann_solve")
				m := minPolyByDependence(s.t, f, a)
				s.expect(m, onMatrix(n, "wiedemann(A)"), a.Data)
				s.expect([]T{m[0], must(matrix.Det(ctx, f, a))}, onMatrix(n, "[pseudodet(A), wiedemann_det(A, 7)]"), a.Data)
				s.expect(ring.Zeros(f, n*n), onMatrix(n, fmt.Sprintf("A*pseudoadjugate(A) - pseudodet(A)*identity(%d)", n)), a.Data)
				polys := poly.OverField(f)
				if scaled := s.run(onMatrix(n, "wiedemann_scaled(A)"), a.Data).Values; !ring.Equal(polys, polys.Monic(scaled), m) {
					s.t.Errorf("%s: %v is no multiple of the minimal polynomial of %v", s.domain, scaled, a)
				}
			}
			for _, name := range ranks {
				if got := s.run(onMatrix(n, name+"(A)"), a.Data); !got.OK || got.Counts[0] != rank {
					s.t.Errorf("%s: %s of %v is %d, want %d", s.domain, name, a, got.Counts[0], rank)
				}
			}
			for _, name := range solvers {
				text := fmt.Sprintf("func F(A[%d,%[1]d], b[%[1]d]) = A*%s(A, b)", n, name)
				if rank == n {
					s.expect(b, text, a.Data, b)
					s.expect(matrix.Identity(f, n).Data, onMatrix(n, "A*inverse(A)"), a.Data)
				} else if s.run(text, a.Data, b).OK || s.run(onMatrix(n, "inverse(A)"), a.Data).OK {
					s.t.Errorf("%s: %s or inverse does not report that %v is singular", s.domain, name, a)
				}
			}
		}
	}
}

func TestFieldTemplates(t *testing.T) {
	checkFieldTemplates(modular(t, 2), 1, 3, 7)
	checkFieldTemplates(modular(t, 101), 2, 4, 22)
	checkFieldTemplates(modular(t, 1<<31-1), 4, 7)
	checkFieldTemplates(newSetting[*big.Rat](t, ir.Domain{}, ring.Q{}), 3, 7)
	integers := newSetting[*big.Int](t, ir.Domain{Kind: ir.Integer}, ring.Z{})
	if got := integers.run(onMatrix(7, "rank(A)"), integers.samples(7)[1].Data); got.Counts[0] != 3 {
		t.Errorf("the rank over the integers is %d, want 3", got.Counts[0])
	}
}

func near(got, want []float64, tolerance float64) bool {
	return slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) <= tolerance*max(1, math.Abs(y)) })
}

func TestFloatingAgreesWithGonum(t *testing.T) {
	s := newSetting(t, float64s, ring.Float[float64]{})
	for _, n := range []int{2, 4, 5, 8, 23} {
		samples, b := s.samples(n), s.random(n)
		a, text := samples[0], fmt.Sprintf("func F(A[%d,%[1]d], b[%[1]d]) = concat(linsolve(A, b), det(A))", n)
		a.Set(0, 0, 1e-20) // fatal without pivoting
		var x mat.VecDense
		if err := x.SolveVec(mat.NewDense(n, n, a.Data), mat.NewVecDense(n, b)); err != nil {
			t.Fatal(err)
		}
		want := append(x.RawVector().Data, mat.Det(mat.NewDense(n, n, a.Data)))
		if got := s.run(text, a.Data, b); !got.OK || !near(got.Values, want, 1e-11) {
			t.Errorf("n = %d: got %v, want %v", n, got, want)
		}
		if s.run(text, samples[1].Data, b).OK || s.run(text, samples[2].Data, b).OK {
			t.Errorf("n = %d: a singular matrix is not reported", n)
		}
		if got := s.run(onMatrix(n, "rank(A)"), samples[1].Data).Counts[0]; got != n/2 {
			t.Errorf("n = %d: the rank is %d, want %d", n, got, n/2)
		}
	}
}

func TestGradientOfPivotedDeterminantAtSingularMatrix(t *testing.T) {
	s := newSetting(t, float64s, ring.Float[float64]{})
	for _, n := range []int{6, 22} { // written out, and in loops
		a, want := s.samples(n)[0], make([]float64, n*n)
		for i := range n {
			a.Set(i, 1, 0)
		}
		for i := range n {
			cofactor := mat.NewDense(n, n, slices.Clone(a.Data))
			cofactor.Set(i, 1, 1)
			want[i*n+1] = mat.Det(cofactor)
		}
		got, size := s.run(onMatrix(n, "gradient(det(A), A)"), a.Data).Values, floats.Norm(want, 2)
		if !floats.EqualApprox(floats.ScaleTo(got, 1/size, got), floats.ScaleTo(want, 1/size, want), 1e-11) {
			t.Errorf("n = %d: got %v, want %v", n, got, want)
		}
	}
}

func TestDerivativesOfLoops(t *testing.T) {
	const n = 18
	s := modular(t, 1<<31-1)
	f, a, b := s.r.(ring.Field[uint64]), s.samples(n)[0], s.random(n)
	inverse, det := must(matrix.Inverse(t.Context(), f, a)), must(matrix.Det(t.Context(), f, a))
	adjugate := matrix.Tabulate(n, n, func(i, j int) uint64 { return f.Mul(det, inverse.At(i, j)) })
	s.expect(adjugate.Transpose().Data, onMatrix(n, "gradient(det(A), A)"), a.Data)
	s.expect([]uint64{matrix.Trace(f, adjugate)}, onMatrix(n, "jvp(det(A), A, identity(18))"), a.Data)
	// The characteristic polynomial of A - xI is that of A at t + x.
	charPoly, polys := must(matrix.CharPoly(t.Context(), f, a)), poly.Over(f)
	slope := polys.Padded(polys.Derivative(charPoly), n+1)
	s.expect(matrix.Tabulate(n+1, 2, func(i, j int) uint64 { return f.Mul(slope[i], uint64(j+1)) }).Data,
		"func F(x[2], A[18,18]) = jacobian(berkowitz(A - (x[0] + 2*x[1])*identity(18)), x)", []uint64{0, 0}, a.Data)
	s.expect(polys.Padded(polys.Derivative(slope), 1), "func F(x, A[18,18]) = hessian(det(x*identity(18) - A), x)", []uint64{0}, a.Data)
	s.expect(inverse.Data, "func F(A[18,18], b[18]) = jacobian(wiedemann_solve(A, b), b)", a.Data, b)
}

func TestSparseMatricesFold(t *testing.T) {
	s := modular(t, 101)
	for _, entry := range []string{"select(abs(i - j) < 2, A[i,j], 0)", "select(i*j == 0 || i == j, A[i,j], 0)", "select(i < j, A[i,j], 7)"} {
		sparse := "[[" + entry + " for j in 0..<9] for i in 0..<9]"
		x := s.random(81)
		a := matrix.Dense[uint64]{Rows: 9, Cols: 9, Data: s.run(onMatrix(9, sparse), x).Values}
		s.expect(must(matrix.CharPoly(t.Context(), must(ring.NewPrime(101)), a)), onMatrix(9, "berkowitz("+sparse+")"), x)
		if s.length(onMatrix(9, "berkowitz("+sparse+")")) >= s.length(onMatrix(9, "berkowitz(A)")) {
			t.Errorf("the constants of %s save nothing", sparse)
		}
	}
}

func TestStructuredMatrices(t *testing.T) {
	checkStructured(modular(t, 2))
	checkStructured(newSetting(t, ir.Domain{Kind: ir.Generic}, ring.Word{}))
}

func checkStructured(s setting[uint64]) {
	for _, c := range [][2]string{
		{"toeplitz(x[0..<3], x[3..<5])", "[x[0], x[4]; x[1], x[0]; x[2], x[1]]"},
		{"toeplitz(x[0..<2])", "[x[0], x[1]; x[1], x[0]]"},
		{"hankel(x[0..<3])", "[x[0], x[1]; x[1], x[2]]"},
		{"hankel(x[0..<2], x[2..<5])", "[x[0], x[1], x[3]; x[1], x[3], x[4]]"},
		{"vandermonde(x[0..<2], 3)", "[1, x[0], x[0]^2; 1, x[1], x[1]^2]"},
		{"companion(x[0..<2])", "[0, -x[0]; 1, -x[1]]"},
		{"sylvester(x[0..<3], x[3..<5])", "[x[2], x[1], x[0]; x[4], x[3], 0; 0, x[4], x[3]]"},
		{"bezout(x[0..<2], x[2..<4])", "[[x[1]*x[2] - x[0]*x[3]]]"},
		{"transposed(sparse(2, 3, [0, 2; 1, 0; 0, 2], x[0..<3]))", "[0, x[1]; 0, 0; x[0] + x[2], 0]"},
	} {
		x := s.random(5)
		s.expect(s.run("func F(x[5]) = "+c[1], x).Values, "func F(x[5]) = "+c[0], x)
	}
}

func TestBlackBoxesAgreeWithTheirEntries(t *testing.T) {
	const n, shift = 18, "func g(v[18]; x[35]) = [x[i]*v[i] + x[i+17]*v[(i+1) % 18] for i in 0..<18]\n"
	s := modular(t, 1<<31-1)
	f, x := s.r.(ring.Field[uint64]), matrix.Tabulate(35, 1, func(int, int) uint64 { return s.rng.Uint64N(1 << 30) }).Data
	for _, box := range []string{
		"hankel(x)", "toeplitz(x[0..<18], x[17..<35])", "vandermonde(x[0..<18])", "companion(x[0..<18])",
		"sylvester(x[0..<8], x[8..<20])", "bezout(x[0..<19], x[19..<35])", "blackbox(g, x)", "transposed(blackbox(g, x))",
	} {
		program := func(body string) string { return shift + "func F(x[35]) = " + fmt.Sprintf(body, box) }
		a := matrix.Dense[uint64]{Rows: n, Cols: n, Data: s.run(program("%s"), x).Values}
		s.expect(must(matrix.CharPoly(t.Context(), f, a)), program("berkowitz(%s)"), x)
		s.expect(must(matrix.Solve(t.Context(), f, a, matrix.Column(x[:n]))).Data, program("linsolve(%s, x[0..<18])"), x)
		if got := s.run(program("kaltofen_saunders(%s)"), x).Counts[0]; got != n {
			t.Errorf("the rank of %s is %d", box, got)
		}
	}
	s.expect(s.run(shift+"func F(x[35]) = det(blackbox(g, x))", x).Values, shift+"func F = det(g)", x)
	s.expect(s.run(shift+"func F(x[35]) = x[0..<18]*blackbox(g, x)", x).Values, shift+"func F = transposed(g)", x[:n], x)
}

func TestLargeInstancesStayCompact(t *testing.T) {
	for _, body := range []string{"berkowitz(A)", "det(A)", "inverse(A)", "adjugate(A)", "wiedemann(A)", "rank(A)", "gradient(det(A), A)"} {
		if size := modular(t, 1<<31-1).length(onMatrix(50, body)); size > 100000 {
			t.Errorf("%s of size 50 has %d instructions", body, size)
		}
	}
}

func checkUnivariate(s setting[uint64], lead uint64) {
	polys := poly.Over(s.r)
	for m := range 6 {
		for n := range 6 {
			// With a given by its roots, the resultant is a product of values of b.
			roots, b := s.random(m), s.random(n+1)
			a, resultant := polys.Scale(lead, poly.NewTree(s.r, roots).Product()), ring.Pow(s.r, lead, uint64(n))
			for _, x := range roots {
				resultant = s.r.Mul(resultant, polys.Eval(b, x))
			}
			head := fmt.Sprintf("func F(a[%d], b[%d]) ", m+1, n+1)
			s.expect([]uint64{resultant}, head+"= resultant(a, b)", a, b)
			if m > 0 && n > 0 {
				want := polys.Padded([]uint64{resultant, resultant}, m+n+1)
				s.expect(want, head+"{\n r, s, t = resultant_cofactors(a, b)\n return concat(r, polymul(s, a) + polymul(t, b))\n}", a, b)
			}
			if m > 0 && n == 0 {
				discriminant := ring.Pow(s.r, lead, uint64(2*m-2))
				for i, x := range roots {
					for _, y := range roots[:i] {
						discriminant = s.r.Mul(discriminant, ring.Pow(s.r, s.r.Sub(x, y), 2))
					}
				}
				s.expect([]uint64{discriminant}, head+"= discriminant(a)", a, b)
			}
		}
	}
	a, b := s.random(60), s.random(50)
	s.expect(polys.Padded(polys.Mul(a, b), 109), "func F(a[60], b[50]) = polymul(a, b)", a, b)
	s.expect(poly.NewTree(s.r, b).Eval(a), "func F(a[60], b[50]) = polyval(a, b)", a, b)
}

func TestUnivariateTemplates(t *testing.T) {
	checkUnivariate(modular(t, 2), 1)
	checkUnivariate(modular(t, 1<<31-1), 5)
	checkUnivariate(newSetting(t, ir.Domain{Kind: ir.Generic}, ring.Word{}), 3)

	const text = "func F(a[4], x[4]) = interpolate(x, polyval(a, x))"
	exact, floating := modular(t, 101), newSetting(t, float64s, ring.Float[float64]{})
	exact.expect([]uint64{3, 0, 7, 1}, text, []uint64{3, 0, 7, 1, 5, 9, 0, 2})
	floating.expect([]float64{3, 0, 7, 1}, text, []float64{3, 0, 7, 1, 5, 9, 0, 2})
	if exact.run(text, []uint64{3, 0, 7, 1, 5, 9, 0, 5}).OK || floating.run(text, []float64{3, 0, 7, 1, 5, 9, 0, 5}).OK {
		t.Error("a repeated point is not reported")
	}
}
