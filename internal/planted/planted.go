// Package planted draws random geometric problems with a known solution, for tests and benchmarks.
package planted

import (
	"math"
	"math/rand/v2"
)

// Vector is a point or a direction in space.
type Vector = [3]float64

// Source is a seeded stream of problems.
type Source struct{ *rand.Rand }

// New returns the stream for a seed.
func New(seed uint64) Source { return Source{rand.New(rand.NewPCG(seed, 0))} }

// Dot returns the scalar product.
func Dot(a, b Vector) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// Scale returns s·a.
func Scale(s float64, a Vector) Vector { return Vector{s * a[0], s * a[1], s * a[2]} }

// Add returns a + b.
func Add(a, b Vector) Vector { return Vector{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }

// Unit returns a scaled to length 1.
func Unit(a Vector) Vector { return Scale(1/math.Sqrt(Dot(a, a)), a) }

// Cross returns the vector product.
func Cross(a, b Vector) Vector {
	return Vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// Apply returns m·a.
func Apply(m [3]Vector, a Vector) Vector { return Vector{Dot(m[0], a), Dot(m[1], a), Dot(m[2], a)} }

// Vector has normal coordinates.
func (s Source) Vector() Vector { return Vector{s.NormFloat64(), s.NormFloat64(), s.NormFloat64()} }

// Rotation is uniform over all rotations.
func (s Source) Rotation() [3]Vector {
	x := Unit(s.Vector())
	y := Unit(Cross(x, s.Vector()))
	return [3]Vector{x, y, Cross(x, y)}
}

// Sighting returns a unit ray in a field of view of 70°, and the point on it at a depth from 0.1 to 10.
func (s Source) Sighting() (ray, point Vector) {
	half := math.Tan(35 * math.Pi / 180)
	ray = Unit(Vector{half * (2*s.Float64() - 1), half * (2*s.Float64() - 1), 1})
	return ray, Scale(0.1+9.9*s.Float64(), ray)
}

// Quadrics returns three quadrics through a point, with normal coefficients of x², xy, xz, y², yz,
// z², x, y and z, and then the constant.
func (s Source) Quadrics() (coefficients [3][10]float64, point Vector) {
	point = s.Vector()
	x, y, z := point[0], point[1], point[2]
	for i := range coefficients {
		for k, monomial := range [...]float64{x * x, x * y, x * z, y * y, y * z, z * z, x, y, z} {
			coefficients[i][k] = s.NormFloat64()
			coefficients[i][9] -= coefficients[i][k] * monomial
		}
	}
	return coefficients, point
}

// Motion maps a point p to Rotation·p + Translation.
type Motion struct {
	Rotation    [3]Vector
	Translation Vector
}

// Motion has a uniform rotation and a translation of length 1.
func (s Source) Motion() Motion { return Motion{s.Rotation(), Unit(s.Vector())} }

// Essential returns the matrix E, row by row, with second·E·first = 0 for the pairs of [Source.Bearings].
func (m Motion) Essential() (e [9]float64) {
	for j := range 3 {
		column := Cross(m.Translation, Vector{m.Rotation[0][j], m.Rotation[1][j], m.Rotation[2][j]})
		e[j], e[3+j], e[6+j] = column[0], column[1], column[2]
	}
	return e
}

// Bearings fills first and second with the directions of points before and after a motion.
func (s Source) Bearings(m Motion, first, second []Vector) {
	for k := range first {
		ray, point := s.Sighting()
		first[k], second[k] = ray, Unit(Add(Apply(m.Rotation, point), m.Translation))
	}
}

// Resection returns three points, the rays to them from a camera, and its pose [R | t] row by row.
func (s Source) Resection() (rays, points [3]Vector, pose [12]float64) {
	r, t := s.Rotation(), s.Vector()
	for k := range rays {
		var seen Vector
		rays[k], seen = s.Sighting()
		for i, row := range r {
			points[k] = Add(points[k], Scale(seen[i]-t[i], row))
		}
		copy(pose[4*k:], r[k][:])
		pose[4*k+3] = t[k]
	}
	return rays, points, pose
}

// Distance is the Euclidean distance.
func Distance(a, b []float64) float64 {
	sum := 0.0
	for k := range a {
		sum += (a[k] - b[k]) * (a[k] - b[k])
	}
	return math.Sqrt(sum)
}

// ProjectiveDistance is the distance once both are scaled to length 1, with the better sign.
func ProjectiveDistance(a, b []float64) float64 {
	zero := make([]float64, len(a))
	toA, toB := 1/Distance(a, zero), 1/Distance(b, zero)
	var same, opposite float64
	for k := range a {
		x, y := a[k]*toA, b[k]*toB
		same, opposite = same+(x-y)*(x-y), opposite+(x+y)*(x+y)
	}
	return math.Sqrt(min(same, opposite))
}

// Columns sets each slice of the rows to a new one of length n, as a batch needs them.
func Columns(n int, rows ...[][]float64) {
	for _, row := range rows {
		for k := range row {
			row[k] = make([]float64, n)
		}
	}
}
