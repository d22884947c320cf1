package exact

import (
	"context"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// Image is the result of a job modulo one prime.
type Image struct {
	Prime uint64
	// Coefs is empty if the prime is unlucky.
	Coefs []uint64
	// Origin names who computed it. It is empty for this process.
	Origin string
}

// UsablePrime reports whether p is a prime of the size that images are taken modulo.
func UsablePrime(p uint64) bool { return primeLimit/2 < p && p < primeLimit && ring.IsPrime(p) }

// UsableTeacher reports whether p is a prime of a size that traces are learned on.
func UsableTeacher(p uint64) bool { return quickLimit/2 < p && p < primeLimit && ring.IsPrime(p) }

// Source computes images in place of local goroutines.
//
// It need not be trusted. An image that is missing, malformed or wrong costs time, and in the worst
// case makes the computation go on without the source; it cannot change the result.
type Source interface {
	Open(ctx context.Context, job *Job) (Session, error)
}

// Session is a source at work on one job. It is safe for concurrent use.
type Session interface {
	// Images delivers the images modulo a block of primes, as they come, on the calling goroutine.
	Images(ctx context.Context, primes []uint64, deliver func(...Image)) error
	// Width returns how many blocks should be asked for at once. It may change at any time.
	Width() int
	// Distrust says that an image from this origin was wrong, and that no more will be accepted.
	Distrust(origin string)
	// Close says that no more images are wanted.
	Close()
}

// Store keeps images from one run to the next. It is trusted no more than a [Source].
type Store interface {
	// Claim is called before any work, and fails if the store holds another problem. The spec has
	// neither Prime nor Recipe yet.
	Claim(problem Spec, seed uint64) error
	// Open returns the images of a job that are kept, and the place for more.
	Open(ctx context.Context, job *Job) ([]Image, Shelf, error)
}

// Shelf holds the images of one job. It is safe for concurrent use.
type Shelf interface {
	// Save replaces any image for the same prime.
	Save(image Image) error
	Forget(prime uint64)
}

// noShelf stands in where there is no store.
type noShelf struct{}

func (noShelf) Save(Image) error { return nil }
func (noShelf) Forget(uint64)    {}

func (o Options) claim(system System, basis *BasisSpec) error {
	if o.Store == nil {
		return nil
	}
	return o.Store.Claim(Spec{System: system, Selection: o.Selection, Basis: basis}, o.Seed)
}
