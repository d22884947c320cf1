package cluster

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/slpc-dev/slpc/internal/solve/exact"
	"github.com/slpc-dev/slpc/internal/solve/wire"
)

// assignment is a learned job and the queue of its blocks.
type assignment struct {
	*queue
	job    *exact.Job
	label  wire.Label
	worker string
	// replays is how many blocks are computed at once.
	replays int
}

// accept fetches a job, checks it and learns its trace.
func (l *link) accept(ctx context.Context, id jobID, worker string, options exact.Options) (*assignment, error) {
	a := &assignment{worker: worker}
	var data []byte
	err := l.persist(ctx, func(ctx context.Context) (err error) {
		if a.queue, err = l.openQueue(ctx, id); err == nil {
			data, _, err = a.get(ctx, id.specSubject(), wire.MaxJobBytes)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	spec, err := wire.DecodeJob(data)
	if err != nil {
		return nil, err
	}
	if a.label = wire.LabelOf(spec); jobID(a.label.Job.Short()) != id {
		return nil, errors.New("the job on the server is not the one that was called")
	}
	if a.job, err = exact.NewJob(spec, options); err != nil {
		return nil, err
	}
	_, a.replays, err = a.job.Learn(ctx)
	return a, err
}

// work computes blocks until it fails or ctx ends. It holds one more than it computes, so that no
// thread waits for the network.
func (a *assignment) work(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	threads := make(chan struct{}, a.replays)
	for range a.replays + 1 {
		group.Go(func() error {
			for {
				message, err := a.next(ctx)
				if err == nil && message != nil {
					err = a.do(ctx, message, threads)
				}
				if err != nil {
					return err
				}
			}
		})
	}
	return group.Wait()
}

// next returns a block, or nil if there has been none for a while.
func (a *assignment) next(ctx context.Context) (message jetstream.Msg, err error) {
	err = a.persist(ctx, func(ctx context.Context) (err error) {
		ctx, cancel := context.WithTimeout(ctx, requestTime)
		defer cancel()
		message, err = a.blocks.Next(jetstream.FetchContext(ctx), jetstream.FetchHeartbeat(recheck))
		if errors.Is(err, nats.ErrTimeout) {
			return nil
		}
		return err
	})
	return message, err
}

// do acknowledges a block only once the server has its images. If an acknowledgement or a keep-alive
// is lost, the block is computed twice, so their errors do not matter.
func (a *assignment) do(ctx context.Context, message jetstream.Msg, threads chan struct{}) error {
	primes, ok := decodeBlock(message.Data())
	if !ok {
		_ = message.Term()
		return nil
	}
	done := make(chan error, 1)
	go func() { done <- a.compute(ctx, primes, threads) }()
	for tick := time.Tick(2 * beat); ; {
		select {
		case <-tick:
			_ = message.InProgress()
		case err := <-done:
			if err != nil {
				_ = message.Nak()
				return err
			}
			_ = message.Ack()
			return nil
		}
	}
}

func (a *assignment) compute(ctx context.Context, primes []uint64, threads chan struct{}) error {
	select {
	case threads <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	storing, ctx := errgroup.WithContext(ctx)
	err := a.job.Images(ctx, primes, func(images ...exact.Image) {
		for _, image := range images {
			storing.Go(func() error { return a.store(ctx, image) })
		}
	})
	<-threads
	return cmp.Or(storing.Wait(), err)
}

func (a *assignment) store(ctx context.Context, image exact.Image) error {
	record := wire.EncodeImage(a.label, image)
	err := a.persist(ctx, func(ctx context.Context) error { return a.put(ctx, a.id.imageSubject(image.Prime), a.worker, record) })
	if err == nil {
		_ = a.conn.Publish(a.id.doneSubject(), encode([]uint64{image.Prime})) // the coordinator also looks unasked
	}
	return err
}
