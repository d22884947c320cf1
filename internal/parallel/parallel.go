// Package parallel runs the rounds of a loop on several threads.
package parallel

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// For calls body for each index below count, on at most the given number of threads and at least
// one. It stops at the first error, or when ctx ends.
func For(ctx context.Context, threads, count int, body func(ctx context.Context, i int) error) error {
	var next atomic.Int64
	work := func(ctx context.Context) error {
		for i := int(next.Add(1) - 1); i < count; i = int(next.Add(1) - 1) {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := body(ctx, i); err != nil {
				return err
			}
		}
		return nil
	}
	if min(threads, count) <= 1 {
		return work(ctx)
	}
	group, ctx := errgroup.WithContext(ctx)
	for range min(threads, count) {
		group.Go(func() error { return work(ctx) })
	}
	return group.Wait()
}
