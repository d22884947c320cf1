// Package native generates the assembly kernels of a package, and the Go code that dispatches to them.
//
// A function goes through three levels: package lower turns it into vector instructions, package
// machine schedules those and allocates registers, and packages amd64 and arm64 print the result.
// A function that cannot be served is declined, and its caller runs plain Go.
package native

import (
	"context"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/ir"
)

// Elem is the type of a kernel's elements.
type Elem uint8

// The types of elements.
const (
	Float64 Elem = iota
	Float32
	Modular // uint64 residues in [0, Modulus)
)

// Options says how kernels are generated.
type Options struct {
	Package string
	// Prefix starts every package-level name other than those of the entry points.
	Prefix  string
	Elem    Elem
	Modulus uint64
	// Reproducible asks for the bits that plain Go gives when it rounds every operation.
	Reproducible bool
	// Runtime returns a reference to a name in one of slpc's runtime packages, such as cpu.HasAVX2.
	Runtime func(pkg, name string) *jen.Statement
}

// Kernel asks for the entry points of one function. An empty name asks for none.
// Outputs may be the same memory as inputs.
type Kernel struct {
	Func *ir.Func
	// Batch names
	//
	//	func(n int, out, in [][]T, ok []bool) (done int)
	//
	// Its slices, one for each scalar, have at least n elements; ok may be nil unless Func can fail.
	// It computes the first done lanes and touches no others, which are left to the caller. That is
	// all n, or none on a processor without a path, or those before an angle that is too large.
	Batch string
	// Point names a function with one pointer to the first scalar of each result, and then of each
	// parameter, that returns (ok, done bool). Unless done, it has touched nothing.
	Point string
	// FuseFreely lets products be fused even where a test for zero depends on them, so that the
	// verdict of such a test may differ from plain Go's.
	FuseFreely bool
	// ShortBatches says that n is at most about 16, which spares the code for streaming long slices.
	ShortBatches bool
}

// Entry says which entry points of a kernel are defined. Those are defined on every port.
type Entry struct{ Batch, Point bool }

// File is a source file without its header line. Its content starts with a build constraint.
type File struct {
	Suffix  string
	Content []byte
}

// Output is what [Generate] makes.
type Output struct {
	Files   []File  // none if every kernel was declined
	Entries []Entry // one for each kernel
}

// Limits on what is served.
const (
	// MaxUnrolled bounds the operations that unrolling calls and loops may add to a function.
	MaxUnrolled = 100_000
	// MaxInstructions bounds the vector instructions of one kernel, before spills.
	MaxInstructions = 1_000_000
	// MaxScalars bounds the inputs and outputs together, which keeps a tail's buffers on the stack.
	MaxScalars = 1 << 14
)

// Generate returns the files that define the kernels' entry points.
func Generate(ctx context.Context, options Options, kernels []Kernel) (Output, error) {
	g := newGenerator(options)
	output := Output{Entries: make([]Entry, len(kernels))}
	for i, k := range kernels {
		if !options.serves(k.Func) {
			continue
		}
		var err error
		if k.Func, err = k.Func.Flattened(); err != nil {
			return Output{}, err
		}
		if output.Entries[i], err = g.add(ctx, k, i); err != nil {
			return Output{}, err
		}
	}
	if !slices.ContainsFunc(output.Entries, func(e Entry) bool { return e.Batch || e.Point }) {
		return output, nil
	}
	var err error
	output.Files, err = g.files()
	return output, err
}

func (o Options) serves(f *ir.Func) bool {
	written := 0
	for _, g := range ir.Reachable(f) {
		written += len(g.Code)
	}
	switch {
	case f.UnrolledLen() > int64(min(written+MaxUnrolled, MaxInstructions)), f.NumInputs()+len(f.Outputs) > MaxScalars:
		return false
	case len(f.Outputs) == 0 || f.Uses(ir.OpCount, ir.OpImag):
		return false
	case o.Elem == Modular:
		return o.Modulus%2 == 1 && o.Modulus < 1<<50 && f.Domain.Modulus == o.Modulus
	}
	return !o.Reproducible || !usesElementary(f)
}

// usesElementary reports whether f has an operation that kernels round differently from package math.
func usesElementary(f *ir.Func) bool { return f.Uses(ir.OpSin, ir.OpCos, ir.OpExp, ir.OpLog) }
