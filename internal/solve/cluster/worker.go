package cluster

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/slpc-dev/slpc/internal/solve/exact"
	"github.com/slpc-dev/slpc/internal/solve/wire"
)

// WorkerOptions bound what a worker takes of its machine.
type WorkerOptions struct {
	Threads int
	// MaxMemory, if positive, bounds the bytes in polynomials, matrices and images.
	MaxMemory int64
	// ForgetAfter, if positive, is the time without a coordinator or a new image after which a job is
	// removed from the server.
	ForgetAfter time.Duration
}

// worker serves one job at a time, since a trace may take all the memory there is. Only the goroutine
// of Work touches it.
type worker struct {
	*link
	name    string
	options WorkerOptions
	runs    map[string]*run
	// job is empty while there is none. leave ends the work on it, which then reports to ended.
	job     jobID
	leave   context.CancelFunc
	leaving bool
	ended   chan error
}

// run is a coordinator that has been heard.
type run struct {
	call
	seen    time.Time
	refusal string
	// retry, unless it is zero, is when the refusal lapses.
	retry time.Time
}

// Work serves jobs until ctx ends, which is no error, or the server refuses the connection for good.
func Work(ctx context.Context, config Config, options WorkerOptions) (err error) {
	w := &worker{name: newName("worker"), options: options, runs: map[string]*run{}, ended: make(chan error, 1)}
	if w.link, err = connect(ctx, config, w.name); err != nil {
		return err
	}
	defer w.close()
	calls := make(chan *nats.Msg, 1024)
	if _, err := w.conn.ChanSubscribe(callSubject, calls); err != nil {
		return w.wrap(err)
	}
	if err := w.persist(ctx, func(context.Context) error { return w.conn.Flush() }); err != nil {
		return err
	}
	w.note(fmt.Sprintf("%s is waiting for jobs on %s", w.name, w.server))
	var helpers sync.WaitGroup
	defer helpers.Wait()
	working, cancel := within(ctx, w.life)
	defer cancel()
	if options.ForgetAfter > 0 {
		helpers.Go(func() { w.tidy(working) })
	}
	for tick := time.Tick(beat); ; {
		var asked *nats.Msg
		var caller *run
		select {
		case asked = <-calls:
			caller = w.hear(asked.Data)
		case <-tick:
			w.expire()
		case err := <-w.ended:
			w.finish(err)
		case <-working.Done():
			return context.Cause(w.life)
		}
		if next := w.choose(); next != "" {
			var serving context.Context
			serving, w.leave = context.WithCancel(working)
			w.job = next
			helpers.Go(func() { w.ended <- w.serve(serving, next) })
		}
		if caller != nil && asked.Reply != "" {
			busy := w.job != caller.Job && !w.leaving
			_ = asked.Respond(encode(answer{w.name, w.options.Threads, busy, caller.refusal})) // the next call asks again
		}
	}
}

func (w *worker) serve(ctx context.Context, id jobID) error {
	w.note(fmt.Sprintf("job %s: learning the trace", id))
	a, err := w.accept(ctx, id, w.name, exact.Options{Threads: w.options.Threads, MaxMemory: w.options.MaxMemory})
	if err != nil {
		return err
	}
	w.note(fmt.Sprintf("job %s: computing images", id))
	return a.work(ctx)
}

// hear returns the run that a call comes from, or nil if that needs no answer.
func (w *worker) hear(data []byte) *run {
	c, ok := decodeCall(data)
	if !ok {
		return nil
	}
	r := w.runs[c.Run]
	if r == nil || r.Job != c.Job {
		r = &run{call: c}
		w.runs[c.Run] = r
	}
	if r.seen = time.Now(); c.Dismiss == w.name && r.refusal == "" {
		r.refusal = "it was dismissed"
		w.note(fmt.Sprintf("job %s: the coordinator found a wrong image from this worker; the hardware may be faulty", c.Job))
	}
	if c.Over {
		delete(w.runs, c.Run)
	}
	if c.Job == w.job && (c.Over || r.refusal != "") && !w.wanted() {
		w.stop()
	}
	if c.Over {
		return nil
	}
	return r
}

// expire forgets the coordinators that have fallen silent, and old refusals. Without a server nobody can be heard.
func (w *worker) expire() {
	for name, r := range w.runs {
		if !r.retry.IsZero() && time.Now().After(r.retry) {
			r.refusal, r.retry = "", time.Time{}
		}
		if !w.conn.IsConnected() {
			r.seen = time.Now()
		} else if time.Since(r.seen) > silence {
			delete(w.runs, name)
		}
	}
}

// wanted reports whether a coordinator wants this worker's images of its job.
func (w *worker) wanted() bool {
	for _, r := range w.runs {
		if r.Job == w.job && r.refusal == "" {
			return true
		}
	}
	return false
}

func (w *worker) stop() {
	w.leave()
	w.leaving = true
}

// choose returns the job to start now, if any. A job whose coordinator has vanished is kept, with its
// trace, until another is called: the coordinator may be run again.
func (w *worker) choose() jobID {
	var oldest *run
	for _, r := range w.runs {
		if r.refusal == "" && (oldest == nil || r.Since.Before(oldest.Since)) {
			oldest = r
		}
	}
	switch {
	case oldest == nil:
	case w.job == "":
		return oldest.Job
	case !w.wanted():
		w.stop()
	}
	return ""
}

func (w *worker) finish(err error) {
	if w.leave(); w.leaving {
		w.note(fmt.Sprintf("job %s: ended", w.job))
	} else if !errors.Is(err, context.Canceled) {
		w.note(fmt.Sprintf("job %s: given up: %v", w.job, err))
		for _, r := range w.runs {
			if r.Job == w.job {
				// Trouble with the server may pass, where a job that is too large stays so.
				if r.refusal = wire.Printable(err.Error()); errors.As(err, new(failure)) {
					r.retry = time.Now().Add(2 * patience)
				}
			}
		}
	}
	w.job, w.leaving = "", false
	debug.FreeOSMemory() // an idle worker should not sit on the memory of a trace
}

// tidy removes abandoned jobs, now and from time to time.
func (w *worker) tidy(ctx context.Context) {
	for tick := time.Tick(min(max(w.options.ForgetAfter, beat), time.Hour)); ; {
		_ = w.reap(ctx, w.options.ForgetAfter) // the next round tries again
		select {
		case <-tick:
		case <-ctx.Done():
			return
		}
	}
}
