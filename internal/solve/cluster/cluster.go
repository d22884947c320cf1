// Package cluster spreads the images of a multi-modular computation over machines, with NATS JetStream.
// It is the only package that imports the NATS client.
//
// A job has a work queue of blocks of primes, a stream with its spec and its images, and an object
// store for what is too large for a message. All three are named by the hash of the spec, so a
// coordinator that is run again finds them. Every step may be repeated: the coordinator looks for the
// images of a block, and queues the block if they are missing, until they are there. Lost messages, a
// lost worker and a server that has lost everything are all mended by that one loop.
//
// Who is there is not stored. Each coordinator calls out its job once a second, and every worker answers.
package cluster

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/internal/solve/exact"
	"github.com/slpc-dev/slpc/internal/solve/wire"
)

const (
	// beat is the time between calls, and between keep-alives for a block.
	beat = time.Second
	// silence is how long a coordinator or a worker may be quiet before it counts as gone. It is also
	// how long the server waits for a keep-alive before it gives a block to another worker.
	silence = 10 * time.Second
	// recheck is the time between looks for what a lost message would have said.
	recheck = 3 * time.Second
)

// callSubject carries the calls of all coordinators.
const callSubject = "slpc.calls"

// call is a coordinator's message to all workers.
type call struct {
	// Run names the coordinator, and Since is when it opened the job: workers take the oldest.
	Run   string    `json:"run"`
	Job   jobID     `json:"job"`
	Since time.Time `json:"since"`
	// Over says that no more images are wanted.
	Over bool `json:"over,omitempty"`
	// Dismiss names a worker whose images are no longer wanted.
	Dismiss string `json:"dismiss,omitempty"`
}

// answer is a worker's reply to a call.
type answer struct {
	Worker  string `json:"worker"`
	Threads int    `json:"threads"`
	// Busy says that it works on another job, and Refusal why it will not work on this one.
	Busy    bool   `json:"busy,omitempty"`
	Refusal string `json:"refusal,omitempty"`
}

// jobID is the start of the hash of a spec.
type jobID string

// valid matters because an id becomes part of subjects and stream names.
func (id jobID) valid() bool {
	return len(id) == 16 && strings.Trim(string(id), "0123456789abcdef") == ""
}

func (id jobID) subject(rest string) string { return "slpc.job." + string(id) + "." + rest }
func (id jobID) name(part string) string    { return "slpc-" + string(id) + "-" + part }

func (id jobID) specSubject() string          { return id.subject("data.spec") }
func (id jobID) imageSubject(p uint64) string { return id.subject(fmt.Sprint("data.", p)) }
func (id jobID) blockSubject(p uint64) string { return id.subject(fmt.Sprint("block.", p)) }

// doneSubject hints that an image has been stored, and the coordinators of a job answer on aliveSubject.
func (id jobID) doneSubject() string  { return id.subject("done") }
func (id jobID) aliveSubject() string { return id.subject("alive") }

func encode[T call | answer | []uint64](message T) []byte {
	data, _ := json.Marshal(message) // these types cannot fail
	return data
}

func decodeCall(data []byte) (c call, ok bool) {
	err := json.Unmarshal(data, &c)
	return c, err == nil && c.Job.valid() && c.Run != ""
}

func decodeAnswer(data []byte) (a answer, ok bool) {
	const maxThreads = 4096
	err := json.Unmarshal(data, &a)
	a.Worker, a.Refusal, a.Threads = wire.Printable(a.Worker), wire.Printable(a.Refusal), min(max(a.Threads, 1), maxThreads)
	return a, err == nil && a.Worker != ""
}

func decodeBlock(data []byte) (primes []uint64, ok bool) {
	if json.Unmarshal(data, &primes) != nil || len(primes) == 0 || len(primes) > groebner.Lanes {
		return nil, false
	}
	for _, p := range primes {
		if !exact.UsablePrime(p) {
			return nil, false
		}
	}
	return primes, true
}

// newName returns a name by which people can find this process. The random part tells apart
// containers, which may agree in the rest.
func newName(role string) string {
	host, _ := os.Hostname()
	return wire.Printable(fmt.Sprintf("%s %.64s/%d/%.6s", role, host, os.Getpid(), strings.ToLower(rand.Text())))
}
