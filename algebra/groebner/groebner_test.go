package groebner_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func prime(p uint64) ring.Prime { return must(ring.NewPrime(p)) }

func primesBelow(limit uint64, count int) (fields []ring.Prime) {
	for p := limit; len(fields) < count; p-- {
		if ring.IsPrime(p) {
			fields = append(fields, prime(p))
		}
	}
	return fields
}

var orders = []groebner.Order{
	{}, groebner.Lex(3), groebner.Eliminating(1), groebner.Eliminating(2),
	{Weights: []uint32{3, 1, 2}}, {Blocks: []int{2}, Weights: []uint32{1, 2, 2}},
}

func samePolys(a, b []polynomial) bool {
	return slices.EqualFunc(a, b, func(p, q polynomial) bool { return len(p)+len(q) == 0 || reflect.DeepEqual(p, q) })
}

func TestBasesAndNormalFormsMatchBuchberger(t *testing.T) {
	primes := []uint64{2, 3, 65521, 1<<31 - 1, 1<<50 - 27, 1<<63 - 25, 1<<64 - 59}
	for seed := range 294 {
		rng, field, order := rand.New(rand.NewPCG(1, uint64(seed))), prime(primes[seed%len(primes)]), orders[seed%len(orders)]
		polys := randomPolys(rng, field, 3, 2+rng.IntN(2), 3, 3)
		options := groebner.Options{Order: order, Selection: groebner.Selection(rng.IntN(2)), Probabilistic: rng.IntN(2) == 0}
		basis, reference := must(groebner.Compute(t.Context(), field, 3, polys, options)), newTextbook(field, 3, order)
		want := reference.basis(polys)
		if !samePolys(basis.Polys(), want) {
			t.Fatalf("seed %d: basis of %v is %v, want %v", seed, polys, basis.Polys(), want)
		}
		others := append(randomPolys(rng, field, 3, 2, 3, 4), nil, polys[0])
		for i, got := range must(basis.NormalForms(t.Context(), others)) {
			if form := reference.remainder(others[i], want); !samePolys([]polynomial{got}, []polynomial{form}) {
				t.Fatalf("seed %d: normal form of %v is %v, want %v", seed, others[i], got, form)
			}
		}
	}
}

func TestOptionsDoNotChangeTheBasis(t *testing.T) {
	for _, p := range []uint64{2, 7, 1073741827, 1<<50 - 27} {
		field := prime(p)
		polys := randomPolys(rand.New(rand.NewPCG(2, p)), field, 5, 4, 50, 3)
		want := must(groebner.Compute(t.Context(), field, 5, polys, groebner.Options{})).Terms()
		for _, options := range []groebner.Options{{Threads: 3}, {Probabilistic: true}, {Probabilistic: true, Threads: 2, Selection: groebner.Sugar}} {
			if !reflect.DeepEqual(must(groebner.Compute(t.Context(), field, 5, polys, options)).Terms(), want) {
				t.Errorf("modulo %d, options %+v give another basis", p, options)
			}
		}
	}
}

func TestReplayMatchesCompute(t *testing.T) {
	fields := primesBelow(1<<50, 1+groebner.Lanes)
	// Modulo these, pivots do vanish.
	fields[2], fields[5] = prime(5), prime(11)
	rejected := 0
	for seed := range 90 {
		system := func(field ring.Prime) []polynomial {
			return randomPolys(rand.New(rand.NewPCG(3, uint64(seed))), field, 3, 2+seed/6%3, 5, 3)
		}
		options := groebner.Options{Order: orders[seed%len(orders)]}
		trace := must(groebner.Learn(t.Context(), fields[0], 3, system(fields[0]), options))
		var images []groebner.Image
		for _, field := range fields[1 : len(fields)-seed%2] {
			images = append(images, groebner.Image{Field: field, Polys: system(field)})
		}
		for lane, got := range must(trace.Replay(t.Context(), images)) {
			image := images[lane]
			if got == nil && image.Field.P() < 100 {
				rejected++
				continue
			}
			want := trace.Basis().Coefficients(must(groebner.Compute(t.Context(), image.Field, 3, image.Polys, options)).Terms())
			if got == nil || !slices.Equal(got, want) {
				t.Fatalf("seed %d modulo %d: replayed %v, want %v", seed, image.Field.P(), got, want)
			}
		}
		if options.Order.Blocks == nil {
			got := must(groebner.Apply(t.Context(), fields[1], trace, images[0].Polys))
			if want := must(groebner.Compute(t.Context(), fields[1], 3, images[0].Polys, options)).Terms(); !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d: applied %v, want %v", seed, got, want)
			}
		}
	}
	if rejected == 0 {
		t.Error("no small prime was rejected")
	}
}

func monomial(exp ...uint32) polynomial { return polynomial{{Coef: 1, Exp: exp}} }

func TestHilbertSeriesCountsStandardMonomials(t *testing.T) {
	const top = 14
	field := prime(65521)
	for seed := range 40 {
		order := []groebner.Order{{}, {Weights: []uint32{2, 1, 3}}}[seed%2]
		polys := randomPolys(rand.New(rand.NewPCG(4, uint64(seed))), field, 3, 1+seed%4, 2, 7)
		basis := must(groebner.Compute(t.Context(), field, 3, polys, groebner.Options{Order: order}))
		weights := append(order.Weights, 1, 1, 1)[:3]
		var got, want [top]int64
		for _, term := range must(basis.Hilbert(t.Context())) {
			if term.Degree < top {
				got[term.Degree] = term.Coef.Int64()
			}
		}
		for _, w := range weights {
			for d := w; d < top; d++ {
				got[d] += got[d-w]
			}
		}
		leads := basis.Leads()
		for i := range uint32(top * top * top) {
			x, y, z := i%top, i/top%top, i/top/top
			divides := func(m []uint32) bool { return m[0] <= x && m[1] <= y && m[2] <= z }
			if d := x*weights[0] + y*weights[1] + z*weights[2]; d < top && !slices.ContainsFunc(leads, divides) {
				want[d]++
			}
		}
		if got != want {
			t.Errorf("seed %d: series %v, want %v", seed, got, want)
		}
	}
}

func TestDimensionAndDegree(t *testing.T) {
	for _, c := range []struct {
		polys     []polynomial
		dimension int
		degree    int64
	}{
		{nil, 3, 1},
		{[]polynomial{monomial(0, 0, 0)}, -1, 0},
		{[]polynomial{monomial(2, 1, 0)}, 2, 3},
		{[]polynomial{monomial(1, 1, 0), monomial(0, 1, 1), monomial(1, 0, 1)}, 1, 3},
		{[]polynomial{monomial(1, 1, 0), monomial(1, 0, 1)}, 2, 1},
		{[]polynomial{monomial(2e9, 0, 0), monomial(0, 3, 0), monomial(0, 0, 2)}, 0, 12e9},
	} {
		basis := must(groebner.Compute(t.Context(), prime(7), 3, c.polys, groebner.Options{}))
		if dimension, degree := must(basis.Dimension(t.Context())), must(basis.Degree(t.Context())); dimension != c.dimension || degree.Int64() != c.degree {
			t.Errorf("%v: dimension %d and degree %v, want %d and %d", c.polys, dimension, degree, c.dimension, c.degree)
		}
	}
}

func TestTruncationKeepsTheLowDegrees(t *testing.T) {
	field := prime(65521)
	polys := randomPolys(rand.New(rand.NewPCG(5, 5)), field, 4, 3, 9, 3)
	for i, p := range polys {
		polys[i] = slices.DeleteFunc(p, func(term poly.Term[uint64]) bool { return polynomial{term}.Degree() != p[0:1].Degree() })
	}
	for _, order := range []groebner.Order{{}, groebner.Lex(4)} {
		whole := must(groebner.Compute(t.Context(), field, 4, polys, groebner.Options{Order: order})).Polys()
		for degree := 1; degree < 8; degree++ {
			got := must(groebner.Compute(t.Context(), field, 4, polys, groebner.Options{Order: order, Degree: degree})).Polys()
			if want := slices.DeleteFunc(slices.Clone(whole), func(p polynomial) bool { return p.Degree() > degree }); !samePolys(got, want) {
				t.Errorf("up to degree %d: got %v, want %v", degree, got, want)
			}
		}
	}
}

// With 18 variables a field starts at 6 bits, and the chain x0 = x1^2 = x2^4 ... outgrows it many times.
func TestExponentsOutgrowTheirFields(t *testing.T) {
	const vars = 18
	r := poly.SparseRing[uint64]{Base: prime(101), Vars: vars}
	var polys []polynomial
	for v := range vars - 1 {
		polys = append(polys, r.Sub(r.Var(v), r.Mul(r.Var(v+1), r.Var(v+1))))
	}
	options := groebner.Options{Order: groebner.Lex(vars), Degree: groebner.MaxDegree}
	got := must(groebner.Compute(t.Context(), prime(101), vars, polys[5:], options)).Polys()
	if want := r.Sub(r.Var(5), ring.Pow(r, r.Var(vars-1), 1<<12)); !samePolys(got[len(got)-1:], []polynomial{want}) {
		t.Errorf("got %v, want %v", got[len(got)-1], want)
	}
}

func TestRefusals(t *testing.T) {
	field := prime(65521)
	polys := randomPolys(rand.New(rand.NewPCG(6, 6)), field, 6, 6, 40, 3)
	var memory *groebner.MemoryError
	if _, err := groebner.Compute(t.Context(), field, 6, polys, groebner.Options{MaxMemory: 1 << 18}); !errors.As(err, &memory) {
		t.Errorf("with little memory: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := groebner.Compute(ctx, field, 6, polys, groebner.Options{Progress: func(int, int, int) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	if _, err := groebner.Compute(t.Context(), field, 2, []polynomial{monomial(1<<30, 1<<30)}, groebner.Options{}); !errors.Is(err, groebner.ErrTooLarge) {
		t.Errorf("with degree 2^31: %v", err)
	}
	for _, bad := range []polynomial{monomial(1), {{Coef: 65521, Exp: []uint32{1, 0}}}, append(monomial(1, 0), monomial(1, 0)...)} {
		if _, err := groebner.Compute(t.Context(), field, 2, []polynomial{bad}, groebner.Options{}); err == nil {
			t.Errorf("%v was accepted", bad)
		}
	}
	for _, bad := range []groebner.Order{{Blocks: []int{3}}, {Weights: []uint32{1}}, {Weights: []uint32{1, 0}}} {
		if bad.Validate(2) == nil {
			t.Errorf("%v was accepted", bad)
		}
	}
}
