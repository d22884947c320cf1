package hash

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

// reference is Compress written out with math/big.
func reference(left, right [4]uint64) (parent [4]uint64) {
	p := big.NewInt(1<<31 - 1)
	var state [8]*big.Int
	for i, v := range append(left[:], right[:]...) {
		state[i] = new(big.Int).SetUint64(v)
	}
	for round := range 22 {
		for i, x := range state {
			x.Add(x, new(big.Int).Exp(big.NewInt(int64(8*round+i+2)), big.NewInt(13), p))
			if i == 0 || round < 4 || round >= 18 {
				x.Exp(x, big.NewInt(5), p)
			}
		}
		var mixed [8]*big.Int
		for i := range mixed {
			mixed[i] = new(big.Int)
			for j, x := range state {
				entry := new(big.Int).ModInverse(big.NewInt(int64(i+j+1)), p)
				mixed[i].Mod(mixed[i].Add(mixed[i], entry.Mul(entry, x)), p)
			}
		}
		state = mixed
	}
	for i := range parent {
		parent[i] = (state[i].Uint64() + left[i]) % p.Uint64()
	}
	return parent
}

// One batch hashes a whole level of a Merkle tree.
func TestALevelOfATree(t *testing.T) {
	const nodes = 21
	random := rand.New(rand.NewPCG(1, 1))
	var left, right, parents [4][]uint64
	for i := range parents {
		parents[i] = make([]uint64, nodes)
		for range nodes {
			left[i], right[i] = append(left[i], random.Uint64N(1<<31-1)), append(right[i], random.Uint64N(1<<31-1))
		}
	}
	CompressBatch(&parents, &left, &right)
	for n := range nodes {
		node := func(level [4][]uint64) *[4]uint64 {
			return &[4]uint64{level[0][n], level[1][n], level[2][n], level[3][n]}
		}
		var single [4]uint64
		Compress(&single, node(left), node(right))
		if want := reference(*node(left), *node(right)); single != want || *node(parents) != want {
			t.Errorf("node %d is %v, and %v in the batch; want %v", n, single, *node(parents), want)
		}
	}
}
