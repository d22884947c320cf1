package expand

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

const (
	// sampleBudget bounds the pairs of terms that all samples together multiply.
	sampleBudget = 1 << 23
	// A refusal takes this many samples, each of which puts the size at margin times the limit.
	sampleVotes, sampleMargin = 4, 32
	// sampledPrefix bounds the operations of a program that are sampled.
	sampledPrefix = 1 << 15
	// probes is the number of intermediate values that are weighed.
	probes = 64
)

// probed returns the first operations of a flat function, as a function of the inputs that they read.
// Its outputs are the probes, evenly spread, and then those of f if it is all there.
func probed(f *ir.Func) (*ir.Func, error) {
	b, renamed, inputs := ir.NewBuilder(f.Domain), make([]ir.Value, len(f.Code)), 0
	var computed []ir.Value
	for v, in := range f.Code {
		if len(computed) == sampledPrefix {
			break
		}
		for operand := range f.Operands(ir.Value(v)) {
			if f.Code[operand].Op == ir.OpInput && renamed[operand] == b.Zero() {
				renamed[operand], inputs = b.Input(inputs), inputs+1
			}
		}
		if in.Op != ir.OpInput {
			if renamed[v] = b.Copy(f, ir.Value(v), renamed); in.Type == ir.Element {
				computed = append(computed, renamed[v])
			}
		}
	}
	outputs := ring.Zeros(b, probes)
	for k := 0; k < probes && len(computed) > 0; k++ {
		outputs[k] = computed[k*len(computed)/probes]
	}
	for i := 0; i < len(f.Outputs) && len(computed) < sampledPrefix; i++ {
		if v := f.Outputs[i]; f.Code[v].Op != ir.OpInput && f.Code[v].Type == ir.Element {
			outputs = append(outputs, renamed[v])
		}
	}
	return b.Finish(ir.Flat(f.Name, inputs, len(outputs)), outputs)
}

// sampleTerms returns an estimate of the terms in the largest output, or in the mean probe, if that
// is far above limit, and otherwise 0.
//
// A sample keeps each input with probability q and sets the others to zero. A term in s variables
// survives with probability q^s, so the sum of q^-s over the survivors is an unbiased estimate, and
// by Markov's inequality it seldom overshoots by the margin.
func sampleTerms(ctx context.Context, f *ir.Func, limit int) float64 {
	const fewVariables = 16
	f, err := probed(f)
	if err != nil {
		return 0
	}
	n, modulus := f.NumInputs(), f.Domain.Modulus
	if modulus == 0 {
		modulus = 1<<61 - 1
	}
	field, err := ring.NewPrime(modulus)
	if err != nil || n < fewVariables || f.Uses(ir.OpDiv, ir.OpSelect) {
		return 0
	}
	rng, budget := rand.New(rand.NewPCG(1, 1)), sampleBudget
	votes, least := 0, math.Inf(1)
	for q := 2 / float64(n); q < 0.7 && budget > 0; {
		index, kept := make([]int, n), 0
		for i := range index {
			if rng.Float64() < q {
				kept++
				index[i] = kept
			}
		}
		e := newExpander(ctx, f, field, kept, Options{MaxDegree: DefaultMaxDegree, MaxTerms: 1 << 14})
		e.maxPairs = sampleBudget / 8
		system, err := e.run(func(i int) poly.Sparse[uint64] {
			if index[i] == 0 {
				return nil
			}
			return e.r.Var(index[i] - 1)
		})
		budget -= min(e.pairs, e.maxPairs) + len(f.Code) + sampleBudget>>10
		switch estimate := weighSurvivors(system.Numerators, q); {
		case err != nil:
			q /= 1.2
		case estimate < sampleMargin*float64(limit):
			q *= 1.1
		default:
			if votes, least = votes+1, min(least, estimate); votes == sampleVotes {
				return least
			}
		}
	}
	return 0
}

func weighSurvivors(outputs []poly.Sparse[uint64], q float64) (largest float64) {
	mean := 0.0
	for i, p := range outputs {
		sum := 0.0
		for _, t := range p {
			weight := 1.0
			for _, e := range t.Exp {
				if e > 0 {
					weight /= q
				}
			}
			sum += weight
		}
		if i < probes {
			mean += sum / probes
		} else {
			largest = max(largest, sum)
		}
	}
	return max(largest, mean)
}
