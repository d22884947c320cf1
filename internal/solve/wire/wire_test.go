package wire

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/solve/exact"
	"github.com/slpc-dev/slpc/internal/testkit"
	"github.com/slpc-dev/slpc/ir"
)

const prime = 1<<50 - 27

func specs(t testing.TB) []exact.Spec {
	system, err := exact.Expand(t.Context(), testkit.System(t, "x^2 - 3/7*y, y^2 - 5^40*x + 1, 0"))
	if err != nil {
		t.Fatal(err)
	}
	order := groebner.Order{Blocks: []int{1}, Weights: []uint32{2, 300}}
	return []exact.Spec{
		{System: system, Prime: prime, Recipe: &rur.Recipe{Form: []int64{0, 1}}},
		{System: system, Prime: prime, Recipe: &rur.Recipe{Form: []int64{-1 << 63, 200}, Route: rur.Traces}},
		{System: system, Prime: prime, Basis: &exact.BasisSpec{}},
		{System: system, Prime: prime, Selection: groebner.Sugar, Basis: &exact.BasisSpec{Order: order, Degree: 900, Eliminate: 1}},
	}
}

func describe(s exact.Spec) string {
	return fmt.Sprint(s.System, s.Prime, s.Selection, s.Recipe, s.Basis)
}

func TestJobsComeBack(t *testing.T) {
	jobs, problems := map[Hash]bool{}, map[Hash]bool{}
	for _, spec := range specs(t) {
		got, err := DecodeJob(EncodeJob(spec))
		if err != nil || describe(got) != describe(spec) {
			t.Errorf("got %s, %v, want %s", describe(got), err, describe(spec))
		}
		jobs[LabelOf(spec).Job], problems[ProblemOf(spec)] = true, true
	}
	if len(jobs) != 4 || len(problems) != 3 {
		t.Errorf("%d jobs and %d problems, want 4 and 3", len(jobs), len(problems))
	}
}

// The bytes are worked out from docs/checkpoint-format.md.
func TestJobBytesAreAsDocumented(t *testing.T) {
	p := poly.Sparse[*big.Rat]{{Coef: big.NewRat(1, 1), Exp: []uint32{200}}, {Coef: big.NewRat(-258, 5), Exp: []uint32{0}}}
	data := EncodeJob(exact.Spec{System: exact.System{Vars: 1, Polys: []poly.Sparse[*big.Rat]{p}}, Prime: 7, Recipe: &rur.Recipe{Form: []int64{-2}, Route: rur.Cyclic}})
	want := hex.EncodeToString([]byte("slpcjob\n")) + "01000000" + "010102" + "00" + "0101" + "0101" + "c801" + "01" + "020102" + "0105" + "00" + "0000" + "070103"
	if got := hex.EncodeToString(data[:len(data)-4]); got != want || Checksum([]byte("123456789")) != 0xe3069283 {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestLimitsOfAJob(t *testing.T) {
	monomial := func(exp ...uint32) exact.System {
		return exact.System{Vars: len(exp), Polys: []poly.Sparse[*big.Rat]{{{Coef: big.NewRat(1, 1), Exp: exp}}}}
	}
	for i, c := range []struct {
		system exact.System
		prime  uint64
		want   string
	}{
		{monomial(expand.DefaultMaxDegree-1, 1), prime, ""},
		{monomial(expand.DefaultMaxDegree, 1), prime, "a degree in the job passes the limit"},
		{exact.System{Vars: ir.MaxArray}, prime, ""},
		{exact.System{Vars: ir.MaxArray + 1}, prime, "the number of unknowns in the job"},
		{monomial(1), prime + 2, "cannot be learned modulo"},
		{monomial(1), 65521, "cannot be learned modulo"},
	} {
		_, err := DecodeJob(EncodeJob(exact.Spec{System: c.system, Prime: c.prime, Basis: &exact.BasisSpec{}}))
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("case %d: got %v, want %q", i, err, c.want)
		}
	}
	for terms, want := range map[int]string{expand.DefaultMaxTerms: "damaged", expand.DefaultMaxTerms + 1: "the number of terms"} {
		if _, err := DecodeJob(seal(appendNumbers(begin(jobMagic, 0), 1, 1, terms))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("a promise of %d terms: got %v, want %q", terms, err, want)
		}
	}
}

func TestEveryCutAndFlipIsDamage(t *testing.T) {
	label, image := LabelOf(specs(t)[0]), exact.Image{Prime: prime, Coefs: []uint64{1, 0, prime - 1}, Origin: "worker a/1/b"}
	record := EncodeImage(label, image)
	if gotLabel, got, err := DecodeImage(record); err != nil || gotLabel != label || !reflect.DeepEqual(got, image) {
		t.Fatalf("got %v, %v", got, err)
	}
	for bit := range 8 * len(record) {
		flipped := slices.Clone(record)
		flipped[bit/8] ^= 1 << (bit % 8)
		for _, data := range [][]byte{flipped, record[:bit/8]} {
			if _, _, err := DecodeImage(data); !errors.Is(err, ErrDamaged) {
				t.Fatalf("at bit %d: %v", bit, err)
			}
		}
	}
	binary.LittleEndian.PutUint32(record[8:], Version+1)
	if _, _, err := DecodeImage(seal(record[:len(record)-4])); !errors.As(err, new(*VersionError)) {
		t.Errorf("a newer format: %v", err)
	}
}

// The fuzz targets add the frame themselves, or nothing would get past the checksum.

func FuzzImage(f *testing.F) {
	record := EncodeImage(Label{}, exact.Image{Prime: prime, Coefs: []uint64{1, 2}, Origin: "w"})
	f.Add(record[12 : len(record)-4])
	f.Fuzz(func(t *testing.T, body []byte) {
		_, _, _ = DecodeImage(body)
		data := seal(append(begin(imageMagic, 0), body...))
		if label, image, err := DecodeImage(data); err == nil && !bytes.Equal(EncodeImage(label, image), data) {
			t.Errorf("%v is written otherwise than it was read", image)
		}
	})
}

// FuzzJob goes as far as a worker does: whatever is accepted must be safe to run.
func FuzzJob(f *testing.F) {
	for _, spec := range specs(f) {
		data := EncodeJob(spec)
		f.Add(data[12 : len(data)-4])
	}
	for _, system := range []exact.System{{}, {Vars: 1}, {Polys: []poly.Sparse[*big.Rat]{{{Coef: big.NewRat(2, 1)}}}}} {
		f.Add(appendMethod(appendProblem(nil, exact.Spec{System: system}), exact.Spec{Prime: prime, Recipe: &rur.Recipe{Form: make([]int64, system.Vars)}}))
		f.Add(appendMethod(appendProblem(nil, exact.Spec{System: system, Basis: &exact.BasisSpec{}}), exact.Spec{Prime: prime}))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		_, _ = DecodeJob(body)
		spec, err := DecodeJob(seal(append(begin(jobMagic, 0), body...)))
		if err != nil {
			return
		}
		if again, err := DecodeJob(EncodeJob(spec)); err != nil || describe(again) != describe(spec) {
			t.Fatalf("%s comes back as %s, %v", describe(spec), describe(again), err)
		}
		if job, err := exact.NewJob(spec, exact.Options{MaxMemory: 16 << 20}); err == nil {
			ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
			defer cancel()
			_ = job.Images(ctx, []uint64{prime, 1<<50 - 35}, func(...exact.Image) {})
		}
	})
}
