package implicit

import (
	"math"
	"math/rand/v2"
	"testing"
)

// classical is the equation of Enneper's surface as textbooks give it.
func classical(x, y, z float64) float64 {
	u := (y*y - x*x) / z
	a, b := u/2+2*z*z/9+2.0/3, u/4-(x*x+y*y+8*z*z/9)/4+2.0/9
	return z * z * z * (a*a*a - 6*b*b)
}

func TestImplicitEquation(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	ratio := Implicit(1, 2, 3) / classical(1, 2, 3)
	for range 100 {
		var p [3]float64
		Enneper(&p, random.NormFloat64(), random.NormFloat64())
		on, off := Implicit(p[0], p[1], p[2]), Implicit(p[0], p[1], p[2]+1)
		if !(math.Abs(on) < 1e-8*math.Abs(off)) {
			t.Fatalf("at %v the value is %g on the surface and %g above it", p, on, off)
		}
		if want := ratio * classical(p[0], p[1], p[2]+1); math.Abs(off-want) > 1e-7*math.Abs(want) {
			t.Fatalf("above %v the value is %g, want %g", p, off, want)
		}
	}
}
