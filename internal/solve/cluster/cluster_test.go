package cluster

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/internal/testkit"
)

// The tests that need a server are in the module internal/clustertest.

func TestURLs(t *testing.T) {
	for text, want := range map[string]string{
		"host:4222":                                "[nats://host:4222] ",
		"tls://ada:se%2Fcret@host/":                "[tls://host] ada:se%2Fcret",
		"nats://secret@[::1]:4222":                 "[nats://[::1]:4222] secret",
		"nats://ada:secret@a, nats://ada:secret@b": "[nats://a nats://b] ada:secret",
	} {
		if urls, user, err := (Config{URL: text}).servers(); fmt.Sprint(urls, " ", user) != want {
			t.Errorf("%s: got %v, %v, %v, want %s", text, urls, user, err, want)
		}
	}
	for _, text := range []string{
		"", " ", ",", "nats://", "nats://a,", "nats://:4222", "nats://secret@", "http://secret@host", "secret://host",
		"nats://ada:secret", "nats://secret,x@host", "nats://secret/x@host", "nats://secret?x@host", "nats://secret#x@host",
		"nats://ada:secret%zz@host", "nats://ada:se cret@host", "nats://ada:secret@host:port", "nats://secret@a,nats://other@b",
	} {
		if err := (Config{URL: text}).Validate(); err == nil || strings.Contains(err.Error(), "cret") {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestOnlyTheCommandImportsTheClient(t *testing.T) {
	root := testkit.Root(t)
	for line := range strings.Lines(testkit.Run(t, root, nil, "go", "list", "-f", "{{.ImportPath}} {{.Deps}}", "./...")) {
		name, deps, _ := strings.Cut(line, " ")
		if strings.Contains(deps, "nats-io") && !strings.HasSuffix(name, "/cmd/slpc") && !strings.HasSuffix(name, "/solve/cluster") {
			t.Errorf("%s depends on the NATS client", name)
		}
	}
	if requirements, err := os.ReadFile(filepath.Join(root, "go.mod")); err != nil || strings.Contains(string(requirements), "nats-server") {
		t.Errorf("go.mod requires the NATS server, or cannot be read: %v", err)
	}
}

func FuzzMessages(f *testing.F) {
	f.Add(encode(call{Run: "r", Job: "0123456789abcdef"}))
	f.Add(encode(call{Run: "r", Job: "0123456.*.abcdef"}))
	f.Add(encode(answer{Worker: "w\x1b[2J", Threads: -1, Refusal: "a\nb"}))
	f.Add(encode([]uint64{1<<50 - 27}))
	f.Add(encode([]uint64{1<<50 - 27, 0}))
	f.Fuzz(func(t *testing.T, data []byte) {
		if c, ok := decodeCall(data); ok && strings.ContainsAny(string(c.Job), ".*> /\r\n") {
			t.Errorf("%q would change a subject", c.Job)
		}
		if a, ok := decodeAnswer(data); ok && (a.Threads < 1 || strings.ContainsAny(a.Worker+a.Refusal, "\x1b\r\n")) {
			t.Errorf("%#v is accepted", a)
		}
		primes, _ := decodeBlock(data)
		for _, p := range primes {
			if p%2 == 0 || p>>groebner.ReplayBits > 0 || len(primes) > groebner.Lanes {
				t.Errorf("%v is accepted", primes)
			}
		}
	})
}
