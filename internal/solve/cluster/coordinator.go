package cluster

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/slpc-dev/slpc/internal/solve/exact"
	"github.com/slpc-dev/slpc/internal/solve/wire"
)

// farewell bounds the time to remove a job.
const farewell = 10 * time.Second

// Coordinator is an [exact.Source] whose images come from workers. It must be closed.
type Coordinator struct {
	link *link
	name string
	// open ends when Close begins.
	open    context.Context
	closing context.CancelFunc
	// sessions counts what might yet create something on the server.
	sessions sync.WaitGroup

	mutex sync.Mutex
	// jobs has, for each job that was opened, the subscription that shows it to be attended.
	jobs map[jobID]*nats.Subscription
}

// Connect returns a coordinator, or says at once why the server is of no use.
func Connect(ctx context.Context, config Config) (*Coordinator, error) {
	c := &Coordinator{name: newName("coordinator"), jobs: map[jobID]*nats.Subscription{}}
	var err error
	if c.link, err = connect(ctx, config, c.name); err != nil {
		return nil, err
	}
	c.open, c.closing = context.WithCancel(context.Background())
	return c, nil
}

// Open puts a job on the server, beside whatever images of it are there.
func (c *Coordinator) Open(ctx context.Context, job *exact.Job) (exact.Session, error) {
	spec := wire.EncodeJob(job.Spec)
	if _, err := wire.DecodeJob(spec); err != nil {
		return nil, fmt.Errorf("no worker would take this problem: %w", err)
	}
	s, err := newSession(ctx, c.name, job, spec)
	if err != nil {
		return nil, err
	}
	if err := c.attend(s.call.Job); err != nil {
		return nil, err
	}
	ctx, cancel := within(ctx, c.open)
	if err := s.start(ctx, c.link, func() { cancel(); c.sessions.Done() }); err != nil {
		return nil, err
	}
	return s, nil
}

// attend counts a new session, unless Close has begun.
func (c *Coordinator) attend(id jobID) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if err := c.open.Err(); err != nil {
		return err
	}
	if c.jobs[id] == nil {
		alive, err := c.link.conn.Subscribe(id.aliveSubject(), func(m *nats.Msg) { _ = m.Respond(nil) })
		if err != nil {
			return c.link.wrap(err)
		}
		c.jobs[id] = alive
	}
	c.sessions.Add(1)
	return nil
}

// Close removes the jobs from the server. They stay until now so that a crash during root isolation
// loses no image. With keep, a job that has images stays for the next run. So does one that another
// coordinator is running, which will remove it.
func (c *Coordinator) Close(keep bool) {
	c.mutex.Lock()
	c.closing()
	c.mutex.Unlock()
	c.sessions.Wait()
	defer c.link.close()
	limit := farewell
	if !c.link.conn.IsConnected() {
		limit = 2 * beat
	}
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	for id, alive := range c.jobs {
		// Each stops answering before it asks, so of two that leave together one finds itself alone.
		_ = alive.Unsubscribe()
		kept := false
		err := c.link.persist(ctx, func(ctx context.Context) (err error) {
			kept, err = c.leave(ctx, id, keep)
			return err
		})
		if errors.Is(err, context.DeadlineExceeded) {
			err = c.link.wrap(errors.New("no answer"))
		}
		if err != nil {
			c.link.note(fmt.Sprintf("job %s could not be removed, and stays until it is run again or a worker finds it abandoned: %v", id, err))
		} else if kept {
			c.link.note(fmt.Sprintf("the finished images of job %s stay on the server, and the same command picks them up", id))
		}
	}
}

func (c *Coordinator) leave(ctx context.Context, id jobID, keep bool) (kept bool, err error) {
	if keep {
		// The spec is one message. Where there is no telling, nothing is thrown away.
		data, err := c.link.js.Stream(ctx, id.name(dataPart))
		if err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
			return false, err
		}
		if err == nil && data.CachedInfo().State.Msgs > 1 {
			return true, nil
		}
	}
	if attended, err := c.link.attended(ctx, id); attended || err != nil {
		return false, err
	}
	return false, c.link.removeQueue(ctx, id)
}
