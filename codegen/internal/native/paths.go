package native

import (
	"context"
	"fmt"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/codegen/internal/native/amd64"
	"github.com/slpc-dev/slpc/codegen/internal/native/arm64"
	"github.com/slpc-dev/slpc/codegen/internal/native/lower"
	"github.com/slpc-dev/slpc/codegen/internal/native/machine"
	"github.com/slpc-dev/slpc/ir"
)

// instructionSet is what a port's printer offers for one shape of vector.
type instructionSet interface {
	Lanes() int
	Target() *machine.Target
	Batch(listing *machine.Listing, name string, r *machine.Routine)
}

// path is one way to run a batch.
type path struct {
	arch    string
	feature string // as package cpu names it, after Has
	isa     instructionSet
	masked  bool // the kernel takes a last vector that is not whole
}

// paths returns the paths for the type of element, each port's fastest first.
func (o Options) paths() []path {
	wide := path{"amd64", "AVX512", amd64.ISA{AVX512: true, Width: o.width()}, true}
	narrow := path{"amd64", "AVX2", amd64.ISA{Width: o.width()}, false}
	switch {
	case o.Elem != Modular:
		return []path{wide, narrow, {"arm64", "NEON", arm64.ISA{Width: o.width()}, false}}
	case o.radix() == lower.Radix32:
		return []path{wide, narrow}
	}
	wide.feature = "IFMA"
	return []path{wide}
}

func (o Options) width() int {
	if o.Elem == Float32 {
		return 32
	}
	return 64
}

func (o Options) radix() lower.Radix {
	if o.Modulus < 1<<31 {
		return lower.Radix32
	}
	return lower.Radix52
}

func (o Options) lower(k Kernel, arch string) (*machine.Program, error) {
	if o.Elem == Modular {
		field, err := ring.NewPrime(o.Modulus)
		if err != nil {
			return nil, err
		}
		return lower.Modular(k.Func, field, o.radix()), nil
	}
	options := lower.FloatOptions{Width: o.width(), Fusion: lower.FuseUntested, NoMulSub: arch == "arm64"}
	if o.Reproducible {
		options.Fusion = lower.FuseNone
	} else if k.FuseFreely {
		options.Fusion = lower.FuseAll
	}
	return lower.Float(k.Func, options), nil
}

// minPointOperations is the length below which the call into assembly costs more than it saves.
const minPointOperations = 64

func (o Options) servesPoint(f *ir.Func) bool {
	return o.Elem != Modular && !usesElementary(f) && f.UnrolledLen()+int64(len(f.Outputs)) >= minPointOperations
}

// add defines the entry points of the kernel with an index, whose function is flat.
func (g *generator) add(ctx context.Context, k Kernel, index int) (Entry, error) {
	programs := map[string]*machine.Program{}
	for _, p := range g.paths() {
		if programs[p.arch] == nil {
			program, err := g.lower(k, p.arch)
			if err != nil || len(program.Code) > MaxInstructions {
				return Entry{}, err
			}
			programs[p.arch] = program
		}
	}
	entry, stem := Entry{Batch: k.Batch != "", Point: k.Point != "" && g.servesPoint(k.Func)}, fmt.Sprintf("%sKernel%d", g.Prefix, index)
	if entry.Batch {
		var batches []batch
		for _, p := range g.paths() {
			if err := ctx.Err(); err != nil {
				return Entry{}, err
			}
			batches = append(batches, g.addBatch(k, p, stem+p.feature, programs[p.arch]))
		}
		g.defineBatch(k, batches)
	}
	if entry.Point {
		g.addPoint(k, stem, programs["amd64"])
	}
	return entry, ctx.Err()
}

// addBatch prints the kernels of one path.
func (g *generator) addBatch(k Kernel, p path, name string, program *machine.Program) batch {
	b := batch{path: p}
	add := func(name string, r *machine.Routine) {
		// Assembly is not preempted, so a call should take no more than about 100 µs.
		const stepsPerCall, overhead = 200_000, 32
		lanes := r.Copies * p.isa.Lanes()
		p.isa.Batch(&g.port(p.arch).assembly, name, r)
		b.loops = append(b.loops, loop{name, lanes, max(1, stepsPerCall/(len(r.Steps)+overhead)) * lanes})
	}
	target := p.isa.Target()
	target.Short = k.ShortBatches
	single, wide := machine.Compile(program, target)
	if wide != nil {
		add(name+"Wide", wide)
	}
	add(name, single)
	return b
}

// addPoint prints a scalar kernel for AVX2, and one for AVX-512 if that spills much less. Its
// instructions are longer, so it loses once the routine is bound by instruction fetch.
func (g *generator) addPoint(k Kernel, stem string, program *machine.Program) {
	results, params := pointers("result", k.Func.Results), pointers("param", k.Func.Params)
	listing := &g.port("amd64").assembly
	var choices []amd64.Choice
	add := func(feature string, isa amd64.ISA, r *machine.Routine) {
		choice := amd64.Choice{Kernel: stem + "Point" + feature, Allowed: g.flag(feature)}
		isa.Point(listing, choice.Kernel, r, results, params)
		choices = append(choices, choice)
	}
	narrow, wide := amd64.ISA{Scalar: true, Width: g.width()}, amd64.ISA{Scalar: true, AVX512: true, Width: g.width()}
	routine := narrow.CompilePoint(program, results)
	if len(routine.Steps) <= machine.Cached {
		if r := wide.CompilePoint(program, results); 100*len(r.Steps) <= 95*len(routine.Steps) {
			add("AVX512", wide, r)
		}
	}
	add("AVX2", narrow, routine)
	amd64.Dispatch(listing, k.Point, len(results)+len(params), choices)
	g.definePoint(k, choices, append(results, params...))
}

func pointers(stem string, vars []ir.Var) []amd64.Pointer {
	list := make([]amd64.Pointer, len(vars))
	for i, v := range vars {
		list[i] = amd64.Pointer{Name: fmt.Sprint(stem, i), Size: v.Size()}
	}
	return list
}
