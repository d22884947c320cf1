package exact

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/rur"
)

// Spec is plain data that determines the image for each prime. The same input and seed give the same
// specs, and the same blocks in the same order, on any machine and with any number of threads.
type Spec struct {
	System System
	// Prime is the one that the trace is learned on.
	Prime     uint64
	Selection groebner.Selection
	// Exactly one of these is set: the job is a representation, or a basis.
	Recipe *rur.Recipe
	Basis  *BasisSpec
}

// Job computes the images of a Spec. It learns its trace when it is first needed.
type Job struct {
	Spec
	options Options

	mutex sync.Mutex
	plan  *plan
}

// plan is a learned job.
type plan struct {
	// count is the length of an image.
	count int
	// replay does what up to groebner.Lanes systems share, and returns the rest.
	replay func(ctx context.Context, systems []groebner.Image) (finish, error)
	// held and running are the bytes of the trace and of each replay.
	held, running int64
	// What was learned: one of the two.
	basis          *groebner.Basis
	representation *rur.Representation[uint64]
}

// finish returns the coefficients for system i, or nil. It is called once for each, on any goroutine.
type finish func(ctx context.Context, i int) ([]uint64, error)

// A task gives some images, or further tasks, or both.
type task func(ctx context.Context) ([]Image, []task, error)

// NewJob checks a spec, which may have come from outside. Of the options it uses Threads, to learn,
// and MaxMemory.
func NewJob(spec Spec, options Options) (*Job, error) {
	if err := spec.System.validate(); err != nil {
		return nil, err
	}
	switch r := spec.Recipe; {
	case spec.System.Char != 0 || (r == nil) == (spec.Basis == nil):
		return nil, errors.New("a job is either a representation or a basis, over the rationals")
	case r == nil:
		if err := spec.Basis.validate(spec.System.Vars); err != nil {
			return nil, err
		}
	case len(r.Form) != spec.System.Vars || r.Route < rur.Simple || r.Route > rur.Traces:
		return nil, errors.New("the recipe of a job does not fit its system")
	}
	options.Selection = spec.Selection
	return &Job{Spec: spec, options: options}, nil
}

func (j *Job) learn(ctx context.Context) (*plan, error) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.plan != nil {
		return j.plan, nil
	}
	image, ok := j.System.reduce(j.Prime)
	if !ok {
		return nil, fmt.Errorf("a job cannot be learned modulo %d", j.Prime)
	}
	var err error
	if j.Recipe != nil {
		j.plan, err = learnRepresentation(ctx, image, *j.Recipe, nil, j.options)
	} else {
		j.plan, err = learnBasis(ctx, image, j.System.Vars, *j.Basis, j.options)
	}
	return j.plan, err
}

// Learn makes the job ready, and returns the length of an image and how many calls of Images may run
// at once within the limits on threads and memory.
func (j *Job) Learn(ctx context.Context) (length, replays int, err error) {
	plan, err := j.learn(ctx)
	if err != nil {
		return 0, 0, err
	}
	replays = max(j.options.Threads, 1)
	if limit := j.options.MaxMemory; limit > 0 {
		each := plan.running + groebner.Lanes*8*int64(plan.count) + 1
		if replays = int(min(int64(replays), (limit-plan.held)/each)); replays < 1 {
			return 0, 0, &groebner.MemoryError{Limit: limit}
		}
	}
	return plan.count, replays, nil
}

// Images computes an image for each prime, on the calling goroutine, and delivers each when it is
// finished. It is safe for concurrent use.
func (j *Job) Images(ctx context.Context, primes []uint64, deliver func(...Image)) error {
	for block := range slices.Chunk(primes, groebner.Lanes) {
		for tasks := []task{j.start(block)}; len(tasks) > 0; {
			done, more, err := tasks[0](ctx)
			if err != nil {
				return err
			}
			deliver(done...)
			tasks = append(tasks[1:], more...)
		}
	}
	return nil
}

// start returns the task that replays a block, and leaves a task for each prime. Threads share those
// evenly, and reconstruction can stop in the middle of a block.
func (j *Job) start(primes []uint64) task {
	return func(ctx context.Context) (unlucky []Image, rest []task, err error) {
		plan, err := j.learn(ctx)
		if err != nil {
			return nil, nil, err
		}
		var systems []groebner.Image
		for _, p := range primes {
			if system, ok := j.System.reduce(p); ok {
				systems = append(systems, system)
			} else {
				unlucky = append(unlucky, Image{Prime: p})
			}
		}
		if len(systems) == 0 {
			return unlucky, nil, nil
		}
		finish, err := plan.replay(ctx, systems)
		for i, system := range systems {
			rest = append(rest, func(ctx context.Context) ([]Image, []task, error) {
				coefs, err := finish(ctx, i)
				return []Image{{Prime: system.Field.P(), Coefs: coefs}}, nil, err
			})
		}
		return unlucky, rest, err
	}
}
