package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/slpc-dev/slpc/internal/parallel"
	"github.com/slpc-dev/slpc/internal/solve/exact"
	"github.com/slpc-dev/slpc/internal/solve/wire"
)

// maxRequests bounds the images that are being fetched at once. The server drops a client that
// has 64 MB waiting for it.
const maxRequests = 32

// session is a coordinator at work on one job.
type session struct {
	*queue
	call call
	spec []byte
	// own is this process as a worker, which it becomes if every other has failed.
	own *assignment
	// imageBytes bounds a record.
	imageBytes int64
	roster     *roster
	requests   chan struct{}

	// running ends, with the cause, when the session does.
	running context.Context
	stop    context.CancelCauseFunc
	stopped chan struct{}

	// waiting has a channel for each prime whose image is awaited.
	waiting sync.Map
}

func newSession(ctx context.Context, name string, job *exact.Job, spec []byte) (*session, error) {
	length, replays, err := job.Learn(ctx)
	if err != nil {
		return nil, err
	}
	label := wire.LabelOf(job.Spec)
	return &session{
		call: call{Run: name, Job: jobID(label.Job.Short()), Since: time.Now()}, spec: spec,
		own:        &assignment{job: job, label: label, worker: name, replays: replays},
		imageBytes: wire.MaxImageBytes(length), requests: make(chan struct{}, maxRequests), stopped: make(chan struct{}),
	}, nil
}

// start calls ended once the session does nothing more on the server, even if it fails.
func (s *session) start(ctx context.Context, l *link, ended func()) (err error) {
	s.running, s.stop = context.WithCancelCause(ctx)
	s.roster = newRoster(l.note)
	var answers, hints *nats.Subscription
	finish := func() {
		s.stop(nil)
		_, _ = answers.Unsubscribe(), hints.Unsubscribe() // a nil one gives an error
		ended()
		close(s.stopped)
	}
	err = l.persist(s.running, func(ctx context.Context) (err error) {
		s.queue, err = l.createQueue(ctx, s.call.Job, s.spec)
		return err
	})
	if err == nil {
		answers, err = l.conn.Subscribe(l.conn.NewInbox(), s.answered)
	}
	if err == nil {
		hints, err = l.conn.Subscribe(s.id.doneSubject(), s.hinted)
	}
	if err != nil {
		finish()
		return err
	}
	s.own.queue = s.queue
	go func() {
		defer finish()
		s.run(answers.Subject)
	}()
	return nil
}

// run calls the workers until the session ends.
func (s *session) run(inbox string) {
	over := s.call
	over.Over = true
	defer s.tell(over)
	var helpers sync.WaitGroup
	defer helpers.Wait()
	helpers.Go(func() { s.stop(s.mend()) })
	helping, said := false, ""
	// Workers get two calls to answer, at the start and after each loss of the server.
	for calls, tick := 0, time.Tick(beat); ; calls++ {
		if err := s.conn.PublishRequest(callSubject, inbox, encode(s.call)); err != nil {
			calls = 0
		}
		count, news := s.roster.count(), ""
		switch {
		case calls < 2:
			news = said
		case helping || count.serving > 0:
		case count.busy > 0:
			news = fmt.Sprintf("no workers are free: %d on %s are busy with other jobs; waiting", count.busy, s.server)
		case count.failed > 0:
			helping, news = true, "no workers are left that can do this job; computing here as well"
			helpers.Go(func() { s.stop(failure{s.own.work(s.running)}) })
		default:
			news = fmt.Sprintf("no workers are connected to %s; waiting for one to be started with: slpc worker --cluster URL", s.server)
		}
		if news != said && news != "" {
			s.note(news)
		}
		said = news
		select {
		case <-tick:
		case <-s.running.Done():
			return
		}
	}
}

// tell need not arrive. A dismissal is repeated, and a job that is over soon vanishes.
func (s *session) tell(c call) { _ = s.conn.Publish(callSubject, encode(c)) }

// mend puts the job back whenever the server has lost some of it.
func (s *session) mend() error {
	for tick := time.Tick(recheck); ; {
		select {
		case <-tick:
		case <-s.running.Done():
			return nil
		}
		err := s.persist(s.running, func(ctx context.Context) error {
			_, err := s.openQueue(ctx, s.id)
			if err == nil {
				_, err = s.data.GetLastMsgForSubject(ctx, s.id.specSubject())
			}
			if err != nil {
				_, err = s.createQueue(ctx, s.id, s.spec)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
}

func (s *session) answered(m *nats.Msg) {
	if a, ok := decodeAnswer(m.Data); ok {
		if s.roster.hear(a); a.Refusal == "" && s.roster.distrusts(a.Worker) {
			s.dismiss(a.Worker)
		}
	}
}

func (s *session) dismiss(worker string) {
	dismissal := s.call
	dismissal.Dismiss = worker
	s.tell(dismissal)
}

func (s *session) hinted(m *nats.Msg) {
	primes, _ := decodeBlock(m.Data)
	for _, p := range primes {
		if hints, ok := s.waiting.Load(p); ok {
			select {
			case hints.(chan uint64) <- p:
			default:
			}
		}
	}
}

// Images looks for the images of a block, and queues the rest of it, until it has them all. In
// between it fetches those that it is told of.
func (s *session) Images(ctx context.Context, primes []uint64, deliver func(...exact.Image)) error {
	ctx, cancel := within(ctx, s.running)
	defer cancel()
	hints := make(chan uint64, len(primes))
	for _, p := range primes {
		s.waiting.Store(p, hints)
		defer s.waiting.Delete(p)
	}
	missing := slices.Clone(primes)
	for look := time.After(0); len(missing) > 0; {
		var wanted []uint64
		select {
		case <-look:
			wanted, look = slices.Clone(missing), nil
		case p := <-hints:
			for wanted = append(wanted, p); len(hints) > 0; {
				wanted = append(wanted, <-hints)
			}
		case <-ctx.Done():
			return reason(ctx)
		}
		images, err := s.collect(ctx, wanted)
		if err != nil {
			return err
		}
		for _, image := range images {
			missing = slices.DeleteFunc(missing, func(p uint64) bool { return p == image.Prime })
		}
		if look == nil && len(missing) > 0 {
			if err := s.persist(ctx, func(ctx context.Context) error { return s.enqueue(ctx, primes[0], missing) }); err != nil {
				return err
			}
			look = time.After(s.pollTime())
		}
		if len(images) > 0 {
			deliver(images...)
		}
	}
	return nil
}

// collect returns the images for those of the primes that the server has.
func (s *session) collect(ctx context.Context, primes []uint64) ([]exact.Image, error) {
	images := make([]exact.Image, len(primes))
	err := parallel.For(ctx, len(primes), len(primes), func(ctx context.Context, i int) error {
		return s.persist(ctx, func(ctx context.Context) (err error) {
			if images[i], err = s.image(ctx, primes[i]); errors.Is(err, errAbsent) {
				return nil
			}
			return err
		})
	})
	if ctx.Err() != nil {
		err = reason(ctx)
	}
	return slices.DeleteFunc(images, func(image exact.Image) bool { return image.Prime == 0 }), err
}

// pollTime spreads the looks of all blocks, and keeps them to about a hundred blocks a second.
func (s *session) pollTime() time.Duration {
	mean := max(recheck, time.Duration(s.Width())*10*time.Millisecond)
	return mean/2 + rand.N(mean)
}

// image returns an empty image for a record that is not what it should be, so that its origin is blamed.
func (s *session) image(ctx context.Context, prime uint64) (exact.Image, error) {
	select {
	case s.requests <- struct{}{}:
		defer func() { <-s.requests }()
	case <-ctx.Done():
		return exact.Image{}, ctx.Err()
	}
	data, origin, err := s.get(ctx, s.id.imageSubject(prime), s.imageBytes)
	if err != nil {
		return exact.Image{}, err
	}
	if origin = cmp.Or(origin, "a nameless worker"); s.roster.distrusts(origin) {
		return exact.Image{}, errAbsent
	}
	label, image, err := wire.DecodeImage(data)
	if err != nil || label != s.own.label || image.Prime != prime {
		image.Coefs = nil
	}
	return exact.Image{Prime: prime, Coefs: image.Coefs, Origin: origin}, nil
}

// Width keeps a block queued behind each that is being computed, for the time that a reconstruction takes.
func (s *session) Width() int {
	const maxWidth = 1 << 17
	count := s.roster.count()
	return min(2*max(count.threads, s.own.replays)+count.serving+2, maxWidth)
}

func (s *session) Distrust(origin string) {
	if origin == s.own.worker {
		s.stop(failure{errors.New("this machine computed two different images for one prime; its hardware may be faulty")})
	}
	s.roster.distrust(origin)
	s.dismiss(origin)
}

func (s *session) Close() {
	s.stop(nil)
	<-s.stopped
}
