package exact

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/slpc-dev/slpc/algebra/groebner"
)

const (
	// toleratedLosses is by how many the useless images may outnumber the others.
	toleratedLosses = 2 * groebner.Lanes
	// widthPoll is how soon a session that has grown wider gets more blocks.
	widthPoll = 100 * time.Millisecond
)

var (
	// errDoubt says that the images at hand will never give a confirmed result.
	errDoubt = errors.New("the images contradict each other")
	// errDeaf says that the source sends nothing but images from origins that are banned.
	errDeaf = errors.New("the source ignores distrust")
)

// driver gathers images until they determine the result.
type driver struct {
	job     *Job
	plan    *plan
	options Options
	lifter  *lifter
	// session is nil while the work is local.
	session Session
	shelf   Shelf

	drawBlock func() []uint64
	// drawn has the primes that wait for a block, and restored those that need none.
	drawn    []uint64
	restored map[uint64]bool

	nextTry, nextAudit int
	suspects           []Image
	banned             map[string]bool
	// refused counts the latest images in a row that came from banned origins.
	refused int
}

// lift recovers the rational numbers in the images of a learned job. It blames a failure first on
// foreign images and then on the prime that the job was learned on.
func lift(ctx context.Context, job *Job, primes *primeSource, start func() *lifter) (*lifter, error) {
	d := &driver{
		job: job, plan: job.plan, options: job.options, lifter: start(), shelf: noShelf{}, drawBlock: primes.blocks(),
		restored: map[uint64]bool{}, nextAudit: firstAudit, banned: map[string]bool{},
	}
	if err := d.restore(ctx); err != nil {
		return nil, err
	}
	if source := d.options.Source; source != nil {
		session, err := source.Open(ctx, job)
		if err != nil {
			return nil, err
		}
		d.session = session
		defer d.leaveSession()
	}
	err := d.gather(ctx)
	if errors.Is(err, errDeaf) {
		d.leaveSession()
		err = d.gather(ctx)
	}
	if errors.Is(err, errDoubt) && (d.options.Source != nil || len(d.restored) > 0) {
		d.leaveSession()
		d.drop(func(Image) bool { return true })
		d.lifter, d.suspects, d.nextTry = start(), nil, 0
		err = d.gather(ctx)
	}
	if errors.Is(err, errDoubt) {
		err = errUnlucky
	}
	return d.lifter, err
}

func (d *driver) restore(ctx context.Context) error {
	if d.options.Store == nil {
		return nil
	}
	images, shelf, err := d.options.Store.Open(ctx, d.job)
	if err != nil {
		return err
	}
	d.shelf = shelf
	for _, image := range images {
		if UsablePrime(image.Prime) && !d.restored[image.Prime] {
			d.restored[image.Prime], image.Origin = true, cmp.Or(image.Origin, fromStore)
			d.take([]Image{image})
		}
	}
	return nil
}

func (d *driver) leaveSession() {
	if d.session != nil {
		d.session.Close()
		d.session = nil
	}
}

// nextBlock closes up the gaps that restored images leave, since a short block takes as long as a full one.
func (d *driver) nextBlock() []uint64 {
	for len(d.drawn) < groebner.Lanes {
		d.drawn = append(d.drawn, slices.DeleteFunc(d.drawBlock(), func(p uint64) bool { return d.restored[p] })...)
	}
	block := slices.Clone(d.drawn[:groebner.Lanes])
	d.drawn = d.drawn[groebner.Lanes:]
	return block
}

type delivery struct {
	images []Image
	more   []task
	err    error
	// early says that the task is still running.
	early bool
}

func (d *driver) gather(ctx context.Context) error {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	deliveries := make(chan delivery)
	// Saving on the sender's goroutine does not wait for a reconstruction to end.
	send := func(got delivery) {
		got.err = cmp.Or(got.err, d.save(got.images))
		select {
		case deliveries <- got:
		case <-ctx.Done():
		}
	}
	var queue []task
	var poll <-chan time.Time
	if d.session != nil {
		poll = time.Tick(widthPoll)
	}
	for inFlight, widest := 0, 0; ; {
		if done, err := d.review(ctx); done || err != nil {
			return err
		}
		allowed, err := d.room()
		if err != nil {
			return err
		}
		if widest = max(widest, allowed); d.session != nil && d.refused > toleratedLosses+groebner.Lanes*widest {
			return errDeaf
		}
		for ; inFlight < allowed; inFlight++ {
			if len(queue) == 0 {
				queue = append(queue, d.fetch(d.nextBlock(), send))
			}
			next := queue[0]
			queue[0], queue = nil, queue[1:]
			running.Go(func() {
				images, more, err := next(ctx)
				send(delivery{images: images, more: more, err: err})
			})
		}
		var got delivery
		select {
		case got = <-deliveries:
		case <-poll:
			continue
		case <-ctx.Done():
		}
		// All that has come in goes into the next try.
		for waiting := true; waiting; {
			if err := cmp.Or(ctx.Err(), got.err); err != nil {
				return err
			}
			if !got.early {
				inFlight, queue = inFlight-1, append(queue, got.more...)
			}
			d.take(got.images)
			select {
			case got = <-deliveries:
			default:
				waiting = false
			}
		}
	}
}

// review does what is due with the images at hand, and reports whether they gave the result.
func (d *driver) review(ctx context.Context) (bool, error) {
	l := d.lifter
	for {
		if err := d.trySuspects(ctx); err != nil {
			return false, err
		}
		if l.lost > len(l.images)+toleratedLosses {
			return false, errDoubt
		}
		var doubt error
		if len(l.images) >= max(d.nextTry, 1) {
			done, err := d.advance(ctx)
			if done || err != nil && !errors.Is(err, errDoubt) {
				return done, err
			}
			doubt, d.nextTry = err, len(l.images)+d.patience(len(l.images))
		}
		if doubt != nil || len(l.images) >= d.nextAudit {
			found, err := d.audit(ctx)
			if err != nil || doubt != nil && !found {
				return false, cmp.Or(err, doubt)
			}
			if d.nextAudit = max(firstAudit, 2*len(l.images)); found {
				d.nextTry = 0
				continue
			}
		}
		if len(d.suspects) == 0 {
			d.options.report("primes", len(l.images), l.estimate())
			return false, nil
		}
		d.nextTry = 0
	}
}

// save may be called from any goroutine.
func (d *driver) save(images []Image) error {
	for _, image := range images {
		if d.options.Store != nil && d.wellFormed(image) {
			if err := d.shelf.Save(image); err != nil {
				return err
			}
		}
	}
	return nil
}

// patience returns how many more images to wait for after a failed try. It balances the tries, which
// cost the square of the count, against needless primes, which cost in proportion to the trace.
func (d *driver) patience(count int) int {
	n := float64(count)
	return 1 + int(min(n/4, math.Sqrt(6*n*n*n/float64(d.plan.held+50_000))))
}

// room returns how many blocks may be in flight within the memory limit.
func (d *driver) room() (int, error) {
	wanted, limit := max(d.options.Threads, 1), d.options.MaxMemory
	if d.session != nil {
		wanted = max(d.session.Width(), 1)
	}
	if limit <= 0 {
		return wanted, nil
	}
	// The numbers that are recovered take no more room than their images.
	image := 8 * int64(d.plan.count)
	free := limit - d.plan.held - 2*image*int64(len(d.lifter.images))
	replays := free / (d.plan.running + groebner.Lanes*image + 1)
	if replays < 1 {
		return 0, &groebner.MemoryError{Limit: limit}
	}
	if d.session != nil {
		replays = (free - d.plan.running) / (groebner.Lanes*image + 1)
	}
	return int(min(int64(wanted), max(replays, 1))), nil
}

// fetch returns the task that leads to one image for each prime, whatever a source may send.
func (d *driver) fetch(primes []uint64, send func(delivery)) task {
	session := d.session
	if session == nil {
		return d.job.start(primes)
	}
	return func(ctx context.Context) (missing []Image, _ []task, err error) {
		err = session.Images(ctx, slices.Clone(primes), func(sent ...Image) {
			var images []Image
			for _, image := range sent {
				if at := slices.Index(primes, image.Prime); at >= 0 {
					image.Origin = cmp.Or(image.Origin, fromSource)
					images, primes = append(images, image), slices.Delete(primes, at, at+1)
				}
			}
			send(delivery{images: images, early: true})
		})
		for _, p := range primes {
			missing = append(missing, Image{Prime: p, Origin: fromSource})
		}
		return missing, nil, err
	}
}
