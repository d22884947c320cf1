package exact

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/slpc-dev/slpc/algebra/groebner"
)

const (
	// firstAudit is the number of images from a source after which some images are computed again,
	// as they are at each doubling. Reconstruction finds a minority of wrong images by itself.
	firstAudit = 512
	// toleratedLosses is by how many the useless images may outnumber the others.
	toleratedLosses = 2 * groebner.Lanes
)

// errDoubt says that the images at hand will never give a confirmed result.
var errDoubt = errors.New("the images contradict each other")

// driver gathers images until they determine the result.
type driver struct {
	job       *Job
	plan      *plan
	options   Options
	nextBlock func() []uint64
}

// lift recovers the rational numbers in the images of a learned job. It blames a failure first on
// the source and then on the prime that the job was learned on.
func lift(ctx context.Context, job *Job, primes *primeSource, start func() *lifter) (*lifter, error) {
	d := driver{job, job.plan, job.options, primes.blocks()}
	l := start()
	err := d.gather(ctx, l)
	if errors.Is(err, errDoubt) && d.options.Source != nil {
		d.options.Source, d.options.InFlight, l = nil, 0, start()
		err = d.gather(ctx, l)
	}
	if errors.Is(err, errDoubt) {
		err = errUnlucky
	}
	return l, err
}

type delivery struct {
	images []Image
	more   []task
	err    error
}

func (d *driver) gather(ctx context.Context, l *lifter) error {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	wanted := cmp.Or(max(d.options.InFlight, 0), max(d.options.Threads, 1))
	deliveries := make(chan delivery, wanted)
	var queue []task
	for inFlight, nextTry, nextAudit := 0, 1, firstAudit; ; {
		allowed, err := d.room(l, wanted)
		if err != nil {
			return err
		}
		for ; inFlight < allowed; inFlight++ {
			if len(queue) == 0 {
				queue = append(queue, d.fetch(d.nextBlock()))
			}
			next := queue[0]
			queue[0], queue = nil, queue[1:]
			running.Go(func() {
				images, more, err := next(ctx)
				deliveries <- delivery{images, more, err}
			})
		}
		got := <-deliveries
		if err := cmp.Or(ctx.Err(), got.err); err != nil {
			return err
		}
		inFlight, queue = inFlight-1, append(queue, got.more...)
		if l.accept(got.images, d.plan.count); l.lost > len(l.images)+toleratedLosses {
			return errDoubt
		}
		if len(l.images) >= nextAudit && d.options.Source != nil {
			nextAudit *= 2
			if err := d.audit(ctx, l.images); err != nil {
				return err
			}
		}
		if len(l.images) >= nextTry {
			if done, err := l.advance(ctx); done || err != nil {
				return err
			}
			nextTry = len(l.images) + d.patience(len(l.images))
		}
		d.options.report(fmt.Sprintf("reconstruction, %d primes", len(l.images)), l.recovered(), d.plan.count)
	}
}

// patience returns how many more images to wait for after a failed try. It balances the tries, which
// cost the square of the count, against needless primes, which cost in proportion to the trace.
func (d *driver) patience(count int) int {
	n := float64(count)
	return 1 + int(min(n/4, math.Sqrt(6*n*n*n/float64(d.plan.held+50_000))))
}

// room returns how many blocks may be in flight within the memory limit.
func (d *driver) room(l *lifter, wanted int) (int, error) {
	limit := d.options.MaxMemory
	if limit <= 0 {
		return wanted, nil
	}
	// The numbers that are recovered take no more room than their images.
	image := 8 * int64(d.plan.count)
	free := limit - d.plan.held - 2*image*int64(len(l.images))
	replays := free / (d.plan.running + groebner.Lanes*image + 1)
	if replays < 1 {
		return 0, &groebner.MemoryError{Limit: limit}
	}
	if replays >= int64(max(d.options.Threads, 1)) {
		return wanted, nil
	}
	return min(wanted, int(replays)), nil
}

// fetch returns the task that leads to one image for each prime, whatever a source may send.
func (d *driver) fetch(primes []uint64) task {
	source := d.options.Source
	if source == nil {
		return d.job.start(primes)
	}
	return func(ctx context.Context) ([]Image, []task, error) {
		sent, err := source.Images(ctx, d.job, slices.Clone(primes))
		images := make([]Image, len(primes))
		for i, p := range primes {
			if at := slices.IndexFunc(sent, func(image Image) bool { return image.Prime == p }); at >= 0 {
				images[i] = sent[at]
			}
		}
		return images, nil, err
	}
}

// audit computes a random sample of the images again.
func (d *driver) audit(ctx context.Context, images []Image) error {
	sample := make(map[uint64][]uint64)
	var primes []uint64
	for range groebner.Lanes {
		image := images[rand.IntN(len(images))]
		sample[image.Prime], primes = image.Coefs, append(primes, image.Prime)
	}
	own, err := d.job.Images(ctx, primes)
	if slices.ContainsFunc(own, func(image Image) bool { return !slices.Equal(image.Coefs, sample[image.Prime]) }) {
		return errDoubt
	}
	return err
}
