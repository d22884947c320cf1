package kronecker

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/circuit"
	"github.com/slpc-dev/slpc/internal/multimod"
)

var (
	// ErrUnlucky is the error of a run whose random choices were seen to be bad.
	ErrUnlucky = errors.New("the random choices were unlucky")
	// ErrSmallField is the cause of a refusal in a field that has too few elements to choose from.
	ErrSmallField = errors.New("the field is too small for random choices")
)

func smallField(field ring.Prime, points int) error {
	return fmt.Errorf("%w: it has %d elements, and a step has %d points or more", ErrSmallField, field.P(), points)
}

// A Sampler gives a system modulo primes, and the randomness to study it with.
type Sampler struct {
	Random *rand.Rand
	// Next returns the system: over Q modulo a fresh prime, and otherwise always the same.
	Next func() *circuit.System[uint64]
	// Confidence is the number of bits in the bound on the probability of a wrong vote.
	Confidence float64
}

// SampleModular returns the sampler of a system over a prime field.
func SampleModular(system *circuit.System[uint64], seed uint64) *Sampler {
	return &Sampler{rand.New(rand.NewChaCha8(system.Digest(seed))), func() *circuit.System[uint64] { return system }, 32}
}

// SampleRational returns the sampler of a system over Q.
func SampleRational(system *circuit.System[*big.Rat], seed uint64) *Sampler {
	random := rand.New(rand.NewChaCha8(system.Digest(seed)))
	primes := multimod.NewPrimes(random)
	return &Sampler{random, func() *circuit.System[uint64] {
		for {
			field := primes.Next()
			if image, ok := circuit.Map(system, field, field.FromRat); ok {
				return image
			}
		}
	}, 60}
}

// Ballot is the outcome of one randomised run. Runs agree if their shapes are equal.
type Ballot[T any] struct {
	Result T
	Shape  string
	// Risk bounds the probability that the run is wrong, and is 0 if the result is certain.
	Risk float64
}

const (
	// maxRisk is the risk of one run past which a vote would take too long to mean anything.
	maxRisk = 0.25
	// maxUnlucky bounds the runs in a row that may be unlucky, and maxRuns all runs.
	maxUnlucky, maxRuns = 24, 400
)

// Vote repeats a run until one shape is ahead of every other by the sampler's confidence.
func Vote[T any](s *Sampler, run func(*circuit.System[uint64]) (Ballot[T], error)) (result T, err error) {
	evidence := map[string]float64{}
	for runs, unlucky := 0, 0; ; runs++ {
		system := s.Next()
		b, err := run(system)
		switch {
		case unlucky == maxUnlucky || runs == maxRuns || b.Risk > maxRisk:
			return result, fmt.Errorf("%w: with %d elements they fail too often for this system", ErrSmallField, FieldOf(system).P())
		case errors.Is(err, ErrUnlucky):
			unlucky++
			continue
		case err != nil:
			return result, err
		}
		unlucky = 0
		evidence[b.Shape] -= math.Log2(b.Risk)
		rival := 0.0
		for shape, bits := range evidence {
			if shape != b.Shape {
				rival = max(rival, bits)
			}
		}
		if evidence[b.Shape] >= rival+s.Confidence {
			return b.Result, nil
		}
	}
}

// Top is the first level of a system, which shows its components of the greatest dimension.
type Top struct {
	// System is the image that Level belongs to. If there is no solution, Level has no Points.
	System *circuit.System[uint64]
	Level
}

// Dimension returns the dimension of the set of solutions, or -1 if it is empty.
func (t Top) Dimension() int {
	if t.Points == nil {
		return -1
	}
	return t.System.Inputs() - t.Codimension
}

// RunTop is one run of a vote on the first level.
func RunTop(ctx context.Context, system *circuit.System[uint64], random *rand.Rand, o Options) (Ballot[Top], error) {
	levels, risk, err := Sweep(ctx, system, random, true, o)
	if len(levels) == 0 {
		return Ballot[Top]{Top{System: system}, "empty", risk}, err
	}
	level := levels[0]
	// As many checked points as Bézout's theorem allows leave room for nothing else.
	if level.Codimension == len(system.Equations) && level.Points.Simple() && float64(level.Points.Len()) == system.Bezout() {
		risk = 0
	}
	return Ballot[Top]{Top{system, level}, level.shape(), risk}, nil
}

func (l Level) shape() string {
	if !l.Counted {
		return fmt.Sprint(l.Codimension, l.Points.Len())
	}
	return fmt.Sprint(l.Codimension, l.Points.Len(), l.Points.Degree())
}
