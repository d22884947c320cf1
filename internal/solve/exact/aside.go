package exact

import "context"

// sideline is work that may turn out to be needed. With threads to spare it starts at once, on half
// of them, and otherwise when it is waited for.
type sideline[T any] struct {
	// rest is the options for what the caller does meanwhile.
	rest Options
	// wait returns the result, once.
	wait func() (T, error)
	// abandon stops the work, and may be called again.
	abandon func()
}

func aside[T any](ctx context.Context, options Options, work func(context.Context, Options) (T, error)) sideline[T] {
	// Two computations at once would each take the whole memory limit for their own.
	if options.Threads < 2 || options.MaxMemory > 0 {
		return sideline[T]{options, func() (T, error) { return work(ctx, options) }, func() {}}
	}
	type outcome struct {
		value T
		err   error
	}
	own := options
	own.Threads, own.Progress = (options.Threads+1)/2, nil
	options.Threads /= 2
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan outcome, 1)
	go func() {
		defer close(done)
		value, err := work(ctx, own)
		done <- outcome{value, err}
	}()
	wait := func() (T, error) {
		got := <-done
		return got.value, got.err
	}
	return sideline[T]{options, wait, func() { cancel(); <-done }}
}
