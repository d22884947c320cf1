package clustertest

import (
	"bufio"
	"io"
	"net"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/slpc-dev/slpc/internal/solve/wire"
)

// A tap sees each image record that a worker sends. It may change it in place, and returns false to lose it.
type tap func(record []byte) bool

// relay passes connections on to a server of the test.
type relay struct {
	address string
	target  atomic.Value
	tap     tap
}

func newRelay(t *testing.T, f tap) *relay {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = listener.Close() })
	r := &relay{address: listener.Addr().String(), tap: f}
	r.aim("")
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go r.pass(client)
		}
	}()
	return r
}

// aim sets the address of the server. With none, connections are closed at once.
func (r *relay) aim(address string) { r.target.Store(address) }

func (r *relay) pass(client net.Conn) {
	defer func() { _ = client.Close() }()
	target := r.target.Load().(string)
	if target == "" {
		return
	}
	server, err := net.Dial("tcp", target)
	if err != nil {
		return
	}
	go func() {
		defer func() { _ = server.Close() }()
		if r.tap == nil {
			_, _ = io.Copy(server, client)
		} else {
			r.filter(server, bufio.NewReader(client))
		}
	}()
	_, _ = io.Copy(client, server)
}

// filter follows the client's side of the protocol: lines, and after PUB or HPUB a payload whose size ends the line.
func (r *relay) filter(server io.Writer, client *bufio.Reader) {
	for {
		line, err := client.ReadString('\n')
		if err != nil {
			return
		}
		var payload []byte
		if words := strings.Fields(line); words[0] == "PUB" || words[0] == "HPUB" {
			size := must(strconv.Atoi(words[len(words)-1]))
			payload = make([]byte, size+2)
			if _, err := io.ReadFull(client, payload); err != nil {
				return
			}
			if words[0] == "HPUB" && strings.Contains(words[1], ".data.") && !r.tap(payload[must(strconv.Atoi(words[len(words)-2])):size]) {
				continue
			}
		}
		if _, err := server.Write(append([]byte(line), payload...)); err != nil {
			return
		}
	}
}

// gate is a tap that notes the primes of the images it lets through, up to a limit, and loses the rest.
// That holds a job half done for as long as a test needs.
type gate struct {
	mutex  sync.Mutex
	limit  int
	primes []uint64
	held   bool
}

const unlimited = 1 << 30

func (g *gate) tap(record []byte) bool {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.held = len(g.primes) >= g.limit; !g.held {
		_, image, _ := wire.DecodeImage(record)
		g.primes = append(g.primes, image.Prime)
	}
	return !g.held
}

func (g *gate) wait(t *testing.T) {
	t.Helper()
	eventually(t, "a worker to reach the gate", func() bool {
		g.mutex.Lock()
		defer g.mutex.Unlock()
		return g.held
	})
}

func (g *gate) open() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.limit = unlimited
}

func (g *gate) passed() []uint64 {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return g.primes
}
