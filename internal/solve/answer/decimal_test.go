package answer

import (
	"math/big"
	"math/rand"
	"testing"
)

func TestRoundingAndSpelling(t *testing.T) {
	for _, c := range []struct {
		value             string
		low, high, padded string
	}{
		{"0", "0", "0", "0"},
		{"1/3", "0.333", "0.334", "0.333"},
		{"-2/3", "-0.667", "-0.666", "-0.667"},
		{"1/2", "0.5", "0.5", "0.500"},
		{"9.996", "9.99", "10", "10.0"},
		{"12345", "12300", "12400", "1.23e4"},
		{"-1e-80", "-1e-80", "-1e-80", "-1.00e-80"},
		{"0.00012345", "0.000123", "0.000124", "0.000123"},
		{"1.2345e30", "1.23e30", "1.24e30", "1.23e30"},
	} {
		x, _ := new(big.Rat).SetString(c.value)
		i := outward(ratioOfRat(x), ratioOfRat(x), 3)
		if padded := ratioOfRat(x).round(3, big.ToNearestAway).Padded(); i.Low.String() != c.low || i.High.String() != c.high || padded != c.padded {
			t.Errorf("%s: got %v and %s", c.value, i, padded)
		}
	}
}

func TestDecimalsReadBackAndCompare(t *testing.T) {
	rng, previous := rand.New(rand.NewSource(1)), Decimal{}
	for range 1000 {
		d := Decimal{big.NewInt(rng.Int63n(2001) - 1000), rng.Intn(60) - 30}
		if back, ok := new(big.Rat).SetString(d.String()); !ok || back.Cmp(d.Rat()) != 0 {
			t.Fatalf("%v reads back as %v", d, back)
		}
		if d.Cmp(previous) != d.Rat().Cmp(previous.Rat()) {
			t.Fatalf("%v and %v are misordered", d, previous)
		}
		if x := rng.NormFloat64() * 1e10; Estimate(complex(x, 0)).Complex128() != complex(x, 0) {
			t.Fatalf("%v does not survive as an estimate", x)
		}
		previous = d
	}
}
