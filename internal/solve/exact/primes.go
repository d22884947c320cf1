package exact

import (
	cryptorand "crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

const (
	primeLimit = 1 << groebner.ReplayBits
	// A replayed prime is 1 modulo this, which gives it the roots of unity for fast products.
	replayStride = 1 << 18
	// Below quickLimit twice as many rows fit in the lanes, so a trace is learned in half the time.
	quickLimit = 1 << 31
)

// primeSource draws primes from a cryptographic hash of the seed and the system, so that no system
// can be built against its own primes.
type primeSource struct {
	system System
	random *rand.ChaCha8
	forced []uint64
	// teacherLimit bounds the next teacher. Only the first is short: in a very large trace some entry
	// may well vanish by chance modulo such a prime.
	teacherLimit uint64
}

func newPrimeSource(system System, options Options) *primeSource {
	hash := sha256.New()
	fmt.Fprintf(hash, "slpc primes 1\n%d %d\n", options.Seed, system.Vars)
	var text []byte
	for _, p := range system.Polys {
		for _, term := range p {
			text = append(term.Coef.Denom().Append(append(term.Coef.Num().Append(text[:0], 16), '/'), 16), ' ')
			for _, e := range term.Exp {
				text = binary.AppendUvarint(text, uint64(e))
			}
			hash.Write(text)
		}
		fmt.Fprintln(hash)
	}
	return &primeSource{system, rand.NewChaCha8([sha256.Size]byte(hash.Sum(nil))), options.forced, quickLimit}
}

// pair returns the system modulo the prime that confirms a result, and the one that teaches the trace.
// Where images come from outside, the first is secret: whoever knew it could fit wrong images to it.
func (s *primeSource) pair(options Options) (fresh, teacher groebner.Image) {
	fresh, teacher = s.fresh(), s.below(s.teacherLimit)
	s.teacherLimit = primeLimit
	if options.Source != nil || options.Store != nil {
		var seed [32]byte
		_, _ = cryptorand.Read(seed[:]) // never fails
		fresh = (&primeSource{system: s.system, random: rand.NewChaCha8(seed)}).fresh()
	}
	return fresh, teacher
}

// fresh returns the system modulo a prime that spares every term, and is not one to be replayed.
func (s *primeSource) fresh() groebner.Image { return s.below(primeLimit) }

func (s *primeSource) below(limit uint64) groebner.Image {
	for {
		p := s.random.Uint64()%(limit/2) + limit/2 | 3
		if len(s.forced) > 0 {
			p, s.forced = s.forced[0], s.forced[1:]
		}
		sameTerms := func(a poly.Sparse[uint64], b poly.Sparse[*big.Rat]) bool { return len(a) == len(b) }
		if image, ok := s.system.reduce(p); ok && slices.EqualFunc(image.Polys, s.system.Polys, sameTerms) {
			return image
		}
	}
}

// blocks returns a function that gives block after block of distinct primes to replay.
func (s *primeSource) blocks() func() []uint64 {
	candidate := primeLimit + 1 - s.random.Uint64()%(primeLimit/replayStride/16)*replayStride
	return func() (block []uint64) {
		for len(block) < groebner.Lanes {
			if candidate -= replayStride; ring.IsPrime(candidate) {
				block = append(block, candidate)
			}
		}
		return block
	}
}
