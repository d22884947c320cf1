package ring

// Chooser is a ring in which a test may have no plain answer, such as intervals or symbolic values.
type Chooser[T any] interface {
	IfZero(c, a, b T) T
}

// IfZero returns a if c is zero and b otherwise.
func IfZero[T any](r Ring[T], c, a, b T) T {
	if chooser, ok := r.(Chooser[T]); ok {
		return chooser.IfZero(c, a, b)
	}
	return pick(r.IsZero(c), a, b)
}

// Pivoter is a ring with its own idea of a good pivot.
type Pivoter[T any] interface {
	IfPivot(candidate, current, a, b T) T
}

// IfPivot returns a if candidate is a strictly better pivot than current, and b otherwise.
// Better means larger in floating point, and otherwise non-zero where current is zero.
func IfPivot[T any](r Ring[T], candidate, current, a, b T) T {
	if pivoter, ok := r.(Pivoter[T]); ok {
		return pivoter.IfPivot(candidate, current, a, b)
	}
	return IfZero(r, current, IfZero(r, candidate, b, a), b)
}

// Floating is a ring whose elements may be infinite or not a number.
type Floating[T any] interface {
	IsFinite(a T) bool
}

// IsFinite reports whether a is an ordinary number, as every element of an exact ring is.
func IsFinite[T any](r Ring[T], a T) bool {
	floating, ok := r.(Floating[T])
	return !ok || floating.IsFinite(a)
}

// Requirer is a ring that cannot always decide [Require] at once.
type Requirer[T any] interface {
	Require(a T) bool
}

// Require states that the computation fails unless a is finite and non-zero, and reports false if
// it is known to fail. Over the IR builder the test is left to the generated code.
func Require[T any](r Ring[T], a T) bool {
	if requirer, ok := r.(Requirer[T]); ok {
		return requirer.Require(a)
	}
	return !r.IsZero(a) && IsFinite(r, a)
}

func pick[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}
