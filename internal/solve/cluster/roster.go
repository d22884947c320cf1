package cluster

import (
	"fmt"
	"sync"
	"time"
)

// roster is what a coordinator knows of the workers.
type roster struct {
	note func(string)

	mutex      sync.Mutex
	workers    map[string]presence
	distrusted map[string]bool
	// total is a cache, since it is asked for with every block.
	total   headcount
	counted time.Time
}

type presence struct {
	answer
	seen time.Time
}

// headcount has the workers in each state, and the threads of those that serve.
type headcount struct{ serving, busy, failed, threads int }

func newRoster(note func(string)) *roster {
	return &roster{note: note, workers: map[string]presence{}, distrusted: map[string]bool{}}
}

func (r *roster) hear(a answer) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if before := r.workers[a.Worker].answer; before != a {
		r.counted = time.Time{}
		if a.Refusal != "" && !r.distrusted[a.Worker] {
			r.note(fmt.Sprintf("%s cannot do this job: %s", a.Worker, a.Refusal))
		}
	}
	r.workers[a.Worker] = presence{a, time.Now()}
}

func (r *roster) distrust(worker string) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.distrusted[worker], r.counted = true, time.Time{}
}

func (r *roster) distrusts(worker string) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.distrusted[worker]
}

func (r *roster) count() headcount {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if time.Since(r.counted) < beat/2 {
		return r.total
	}
	r.total, r.counted = headcount{}, time.Now()
	for name, w := range r.workers {
		switch {
		case r.counted.Sub(w.seen) > silence:
			delete(r.workers, name)
		case w.Refusal != "" || r.distrusted[name]:
			r.total.failed++
		case w.Busy:
			r.total.busy++
		default:
			r.total.serving++
			r.total.threads += w.Threads
		}
	}
	return r.total
}
