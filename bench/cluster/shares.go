package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"time"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/bench/internal/harness"
	"github.com/slpc-dev/slpc/internal/solve"
	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/internal/solve/checkpoint"
	"github.com/slpc-dev/slpc/internal/solve/exact"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/internal/solve/wire"
)

// lineRate is the bytes a second that the model's network carries: a gigabit.
const lineRate = 125e6

// stopwatch is a source with one worker in this process, which saves its images. The driver does
// nothing while that works, so the phases do not overlap.
type stopwatch struct {
	store *checkpoint.Dir
	shelf exact.Shelf
	job   *exact.Job

	opened, closed          time.Time
	relearn, images, saving time.Duration
	blocks                  int
	imageBytes              int64
}

func (w *stopwatch) Open(ctx context.Context, job *exact.Job) (_ exact.Session, err error) {
	w.opened = time.Now()
	if w.job, err = exact.NewJob(job.Spec, exact.Options{Threads: 1}); err != nil {
		return nil, err
	}
	length, _, err := w.job.Learn(ctx)
	if err != nil {
		return nil, err
	}
	w.relearn, w.imageBytes = time.Since(w.opened), wire.MaxImageBytes(length)
	_, w.shelf, err = w.store.Open(ctx, job)
	return w, err
}

// Images delivers only when the block is done, and the driver asks for the next after its try.
func (w *stopwatch) Images(ctx context.Context, primes []uint64, deliver func(...exact.Image)) error {
	start := time.Now()
	var images []exact.Image
	err := w.job.Images(ctx, primes, func(done ...exact.Image) { images = append(images, done...) })
	computed := time.Now()
	for i := 0; i < len(images) && err == nil; i++ {
		err = w.shelf.Save(images[i])
	}
	w.images, w.saving, w.blocks = w.images+computed.Sub(start), w.saving+time.Since(computed), w.blocks+1
	deliver(images...)
	return err
}

func (w *stopwatch) Width() int      { return 1 }
func (w *stopwatch) Distrust(string) {}
func (w *stopwatch) Close()          { w.closed = time.Now() }

// shares times the phases of a solve on one thread, and prints the model of docs/long-solves.md.
func (s *suite) shares(name, text string) {
	ctx := context.Background()
	source, err := slpc.Parse(name, []byte(text), slpc.ParseOptions{})
	s.Check(err)
	system, err := source.System(ctx, "", "")
	s.Check(err)
	p, err := problem.New(system)
	s.Check(err)
	dir, err := os.MkdirTemp(s.Dir, "shares")
	s.Check(err)
	w, start := &stopwatch{store: checkpoint.New(dir, nil)}, time.Now()
	_, err = solve.Run(ctx, p, solve.Exact(func(o *exact.Options) { o.Source = w }), answer.Options{Threads: 1, Seed: 1})
	s.Check(err)
	solved := time.Now()
	s.Check(w.store.Close())
	saving := (w.saving + time.Since(solved)).Seconds()

	learn, relearn, images := w.opened.Sub(start).Seconds(), w.relearn.Seconds(), w.images.Seconds()
	rebuild := (w.closed.Sub(w.opened) - w.relearn - w.images - w.saving).Seconds()
	isolate := solved.Sub(w.closed).Seconds()
	local := learn + images + rebuild + isolate
	for _, phase := range []struct {
		name    string
		seconds float64
	}{
		{"learning", learn}, {fmt.Sprint(w.blocks, " blocks of images"), images}, {"reconstruction", rebuild}, {"root isolation", isolate},
		{"learning again, in each worker", relearn}, {"saving a checkpoint", saving},
	} {
		s.Row(name+": "+phase.name, fmt.Sprintf("%s, %.1f%%", harness.Time(phase.seconds), 100*phase.seconds/local), "")
	}
	s.Row(name+": bytes per prime", fmt.Sprint(w.imageBytes), "")
	blocks := float64(w.blocks)
	transfer := blocks * groebner.Lanes * float64(w.imageBytes) / lineRate
	for _, workers := range []float64{10, 100, 1000} {
		took := learn + relearn + max(math.Ceil(blocks/workers)*images/blocks, transfer) + rebuild + isolate
		s.Row(fmt.Sprintf("%s: model of %g workers", name, workers), fmt.Sprintf("%s, %.1fx one thread", harness.Time(took), local/took), "")
	}
}
