package ring

// Vectorized is a ring with kernels for the inner loops of linear algebra.
type Vectorized[T any] interface {
	Dot(a, b []T) T
	Axpy(y []T, c T, x []T)
}

// Dot returns the sum of a[i]*b[i]. b is at least as long as a.
func Dot[T any](r Ring[T], a, b []T) T {
	if v, ok := r.(Vectorized[T]); ok {
		return v.Dot(a, b)
	}
	sum := r.Zero()
	for i := range a {
		sum = r.Add(sum, r.Mul(a[i], b[i]))
	}
	return sum
}

// Axpy adds c*x[i] to y[i]. y is at least as long as x.
func Axpy[T any](r Ring[T], y []T, c T, x []T) {
	if v, ok := r.(Vectorized[T]); ok {
		v.Axpy(y, c, x)
		return
	}
	for i := range x {
		y[i] = r.Add(y[i], r.Mul(c, x[i]))
	}
}

// Zeros returns n zeros.
func Zeros[T any](r Ring[T], n int) []T {
	v, zero := make([]T, n), r.Zero()
	for i := range v {
		v[i] = zero
	}
	return v
}

// Step is the body of a [Scan]. It must take every element that it uses from its arguments and do
// all its arithmetic in the ring that it is given, which may not be the caller's. It must not
// change its arguments, and returns as many elements on each call.
type Step[T any] func(r Ring[T], state, shared, each []T) (next, emitted []T)

// Scanner is a ring that can keep a loop as a loop.
type Scanner[T any] interface {
	Scan(count int, state, shared, each []T, step Step[T]) (final, emitted []T)
}

// Scan runs step count times. Each round gets the state that the last one returned, all of shared,
// and the next len(each)/count elements of each. It returns the last state and all that was emitted.
func Scan[T any](r Ring[T], count int, state, shared, each []T, step Step[T]) (final, emitted []T) {
	if scanner, ok := r.(Scanner[T]); ok {
		return scanner.Scan(count, state, shared, each, step)
	}
	return Unrolled(r, count, state, shared, each, step)
}

// Unrolled is [Scan] with every round run in r itself.
func Unrolled[T any](r Ring[T], count int, state, shared, each []T, step Step[T]) (final, emitted []T) {
	for i := range count {
		width := len(each) / count
		var out []T
		state, out = step(r, state, shared, each[i*width:(i+1)*width])
		emitted = append(emitted, out...)
	}
	return state, emitted
}
