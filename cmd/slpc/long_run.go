package main

import (
	"context"
	"errors"
	"os/signal"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc/internal/solve"
	"github.com/slpc-dev/slpc/internal/solve/checkpoint"
	"github.com/slpc-dev/slpc/internal/solve/cluster"
	"github.com/slpc-dev/slpc/internal/solve/exact"
)

func init() {
	solveExtensions = append(solveExtensions, func(c *cobra.Command) solveHooks {
		var long longRun
		long.add(c)
		return solveHooks{
			before: func(r *solveRun) error {
				if given := c.Flags().Changed; given("checkpoint") || given("cluster") {
					if r.methodName != "" && r.methodName != "rur" || slices.ContainsFunc([]string{"near", "hidden", "box"}, given) {
						return usagef("--checkpoint and --cluster go with --method rur only")
					}
					r.method = solve.Exact(long.adjust)
				}
				return long.start(r.ctx, r.app, c)
			},
			end: long.end,
		}
	})
}

// longRun is --checkpoint and --cluster.
type longRun struct {
	dir    string
	server clusterFlags

	app         *app
	store       *checkpoint.Dir
	coordinator *cluster.Coordinator
	// release is nil unless one of those is open.
	release func()
	closed  sync.Once
	// used says that the problem came to need images.
	used atomic.Bool
}

func (l *longRun) add(c *cobra.Command) {
	c.Flags().StringVar(&l.dir, "checkpoint", "", "keep finished work in this `directory`, and resume from it")
	l.server.add(c, "leave the work for each prime to the workers of the NATS server at this `URL`")
}

// start connects before any work is done. Whatever it returns, end must follow.
func (l *longRun) start(ctx context.Context, a *app, c *cobra.Command) error {
	if c.Flags().Changed("checkpoint") && l.dir == "" {
		return usagef("--checkpoint needs the name of a directory")
	}
	config, err := l.server.config(a, c)
	if err != nil {
		return err
	}
	if l.app = a; config == nil && l.dir == "" {
		return nil
	}
	if config != nil {
		// A reader that leaves early, such as head, must not end the process before the job is removed.
		signal.Ignore(syscall.SIGPIPE)
		if l.coordinator, err = cluster.Connect(ctx, *config); err != nil {
			return err
		}
	}
	if l.dir != "" {
		l.store = checkpoint.New(l.dir, a.tell)
	}
	// An interrupt tidies up at once, even if the computation is in a step that cannot be stopped.
	l.release = a.hold()
	context.AfterFunc(ctx, func() { l.close(false) })
	return nil
}

func (l *longRun) adjust(options *exact.Options) {
	options.Warn = l.app.tell
	if l.store != nil {
		options.Store = watchedStore{l.store, l}
	}
	if l.coordinator != nil {
		options.Source = watchedSource{l.coordinator, l}
	}
}

// end tidies up after a command that has ended with err.
func (l *longRun) end(err error) {
	if l.release == nil {
		return
	}
	if err == nil {
		// The images are not given up before the answer is out. The command reports this error later.
		if err = l.app.stdout.Flush(); !l.used.Load() {
			l.app.tell("this problem needed no lifting from many primes, so nothing was saved or sent to workers")
		}
	}
	cancelled := errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) || errors.Is(err, syscall.EPIPE)
	l.close(err != nil && !cancelled)
}

// close keeps the job on the server, or removes it. A second call only waits for the first.
func (l *longRun) close(keep bool) {
	l.closed.Do(func() {
		defer l.release()
		if l.coordinator != nil {
			l.coordinator.Close(keep)
		}
		if l.store != nil {
			if err := l.store.Close(); err != nil {
				l.app.tell(err.Error())
			}
		}
	})
}

type watchedStore struct {
	*checkpoint.Dir
	run *longRun
}

func (s watchedStore) Open(ctx context.Context, job *exact.Job) ([]exact.Image, exact.Shelf, error) {
	s.run.used.Store(true)
	images, shelf, err := s.Dir.Open(ctx, job)
	if len(images) > 0 {
		s.run.app.note("slpc: resuming with the images for %d primes from %s", len(images), s.run.dir)
	}
	return images, shelf, err
}

type watchedSource struct {
	*cluster.Coordinator
	run *longRun
}

func (s watchedSource) Open(ctx context.Context, job *exact.Job) (exact.Session, error) {
	s.run.used.Store(true)
	return s.Coordinator.Open(ctx, job)
}

// tell is note for a message that is complete.
func (a *app) tell(message string) { a.note("slpc: %s", message) }
