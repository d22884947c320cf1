package solve

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/metrics"
	"time"
)

// ErrMemory is wrapped by the error of a run whose heap passed its limit.
var ErrMemory = errors.New("the computation needs more memory than the limit")

func heapBytes() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// watchMemory returns a context that ends once the live heap has grown by more than a positive
// limit. It covers the stages that do not count their own memory.
func watchMemory(ctx context.Context, limit int64) (context.Context, func()) {
	if limit <= 0 {
		return ctx, func() {}
	}
	ctx, cancel := context.WithCancelCause(ctx)
	ceiling := heapBytes() + limit
	go func() {
		ticker := time.NewTicker(10 * time.Millisecond)
		defer ticker.Stop()
		for ; ctx.Err() == nil; <-ticker.C {
			if heapBytes() <= ceiling {
				continue
			}
			if runtime.GC(); heapBytes() > ceiling {
				cancel(fmt.Errorf("%w of %.3g MiB; raise --max-memory", ErrMemory, float64(limit)/(1<<20)))
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}
