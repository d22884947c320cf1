package clustertest

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	natsserver "github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/slpc-dev/slpc/internal/testkit"
)

// serverVariable makes the test program a NATS server, with the configuration file that it names.
const serverVariable = "CLUSTERTEST_SERVER"

// serve prints its address, and lives until its input ends, as it does if the tests crash.
func serve(config string) {
	options := must(natsserver.ProcessConfigFile(config))
	options.NoSigs = true
	s := must(natsserver.NewServer(options))
	s.ConfigureLogger()
	if s.Start(); !s.ReadyForConnections(deadline) {
		os.Exit(1)
	}
	fmt.Println(s.Addr())
	_, _ = io.Copy(io.Discard, os.Stdin)
	os.Exit(0)
}

// server is a NATS server behind a relay, whose address stays the same when the server is restarted.
type server struct {
	*process
	front         *relay
	url           string
	config, store string
}

// newServer takes more lines for the configuration, in which STORE stands for a folder of its own.
func newServer(t *testing.T, settings string) *server {
	dir := t.TempDir()
	s := &server{config: filepath.Join(dir, "nats.conf"), store: filepath.Join(dir, "store")}
	if !strings.Contains(settings, "jetstream") {
		settings += "\njetstream { store_dir: STORE }"
	}
	testkit.WriteFile(t, s.config, "listen: \"127.0.0.1:-1\"\n"+strings.ReplaceAll(settings, "STORE", fmt.Sprintf("%q", s.store)))
	s.front = newRelay(t, nil)
	s.url = "nats://" + s.front.address
	s.boot(t)
	return s
}

func (s *server) boot(t *testing.T) {
	command := exec.Command(must(os.Executable()))
	command.Env = append(os.Environ(), serverVariable+"="+s.config)
	must(command.StdinPipe())
	s.process = launch(t, command)
	eventually(t, "the server", func() bool { return strings.HasSuffix(s.stdout.String(), "\n") || !s.running() })
	if !s.running() {
		t.Fatal("the server did not start")
	}
	s.front.aim(strings.TrimSpace(s.stdout.String()))
}

// crash turns the relay away first, since the port may go to another program.
func (s *server) crash() {
	s.front.aim("")
	s.kill()
}

func (s *server) client(options ...nats.Option) jetstream.JetStream {
	conn := must(nats.Connect(s.url, options...))
	s.t.Cleanup(conn.Close)
	return must(jetstream.New(conn, jetstream.WithDefaultTimeout(deadline)))
}

// streams returns the streams by the last part of their names.
func (s *server) streams() map[string]*jetstream.StreamInfo {
	js, streams := s.client(), map[string]*jetstream.StreamInfo{}
	defer js.Conn().Close()
	list := js.ListStreams(s.t.Context())
	for info := range list.Info() {
		streams[info.Config.Name[strings.LastIndex(info.Config.Name, "-")+1:]] = info
	}
	if list.Err() != nil {
		s.t.Fatal(list.Err())
	}
	return streams
}

func (s *server) isEmpty() {
	s.t.Helper()
	for _, info := range s.streams() {
		s.t.Errorf("the stream %s is left on the server", info.Config.Name)
	}
}

func (s *server) worker(flags ...string) *process {
	return start(s.t, append([]string{"worker", "--threads", "1", "--cluster", s.url}, flags...)...).says("waiting for jobs")
}

// tappedWorker starts a worker whose images pass through a function.
func (s *server) tappedWorker(f tap) *process {
	r := newRelay(s.t, f)
	r.aim(s.front.address)
	return s.worker("--cluster", "nats://"+r.address)
}
