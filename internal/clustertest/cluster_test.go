package clustertest

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/slpc-dev/slpc/internal/family"
	"github.com/slpc-dev/slpc/internal/solve/wire"
)

func TestWorkersServeJobAfterJob(t *testing.T) {
	t.Parallel()
	s := newServer(t, "")
	workers := []*process{s.worker(), s.worker("--threads", "2")}
	problems := []problem{
		solving(t, family.System("katsura", 6, 0)),
		solving(t, "(x^2-2)^2, (y^2-3)^2, z - x*y/7^90"),
		newProblem(t, family.System("katsura", 4, 0), "groebner", "--order", "lex"),
		newProblem(t, "x = t/3^200, y = t^2, z = t^3", "groebner", "--eliminate", "t"),
	}
	var runs []*process
	for _, p := range problems {
		runs = append(runs, p.start("--cluster", s.url))
	}
	for i, p := range problems {
		if said := p.solvedBy(runs[i]).stderr.String(); strings.Contains(said, "computing here") || strings.Contains(said, "wrong") {
			t.Errorf("the workers did not do problem %d", i)
		}
	}
	s.isEmpty()
	for _, w := range workers {
		_ = w.command.Process.Signal(os.Interrupt)
		w.exits(0)
	}
}

// halfDone returns a run that is stuck on a worker whose images no longer arrive.
func halfDone(t *testing.T, s *server, flags ...string) (p problem, run, worker *process, g *gate) {
	p, g = solving(t, tall), &gate{limit: 100}
	worker = s.tappedWorker(g.tap)
	run = p.start(append(flags, "--cluster", s.url)...)
	g.wait(t)
	return p, run, worker, g
}

func TestWorkerKilled(t *testing.T) {
	t.Parallel()
	s := newServer(t, "")
	p, run, worker, _ := halfDone(t, s)
	worker.kill()
	s.worker()
	p.solvedBy(run)
	s.isEmpty()
}

func TestServerRestarted(t *testing.T) {
	t.Parallel()
	for name, wipe := range map[string]bool{"with its store": false, "without": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newServer(t, "")
			p, run, worker, g := halfDone(t, s)
			s.crash()
			run.says("is lost")
			if g.open(); wipe {
				must(0, os.RemoveAll(s.store))
			}
			s.boot(t)
			p.solvedBy(run).says("is back")
			if n := strings.Count(worker.stderr.String(), "learning"); n != 1 {
				t.Errorf("the worker learned the trace %d times", n)
			}
			s.isEmpty()
		})
	}
}

func TestCoordinatorKilledAndRerun(t *testing.T) {
	t.Parallel()
	s := newServer(t, "")
	p, run, worker, before := halfDone(t, s)
	run.kill()
	worker.kill()
	after := &gate{limit: unlimited}
	s.tappedWorker(after.tap)
	p.solvedBy(p.start("--cluster", s.url))
	// The first worker had two blocks of eight in hand.
	again := slices.DeleteFunc(after.passed(), func(prime uint64) bool { return !slices.Contains(before.passed(), prime) })
	if len(again) > 16 {
		t.Errorf("%d of %d finished images were computed again", len(again), len(before.passed()))
	}
	s.isEmpty()
}

func TestCheckpointOutlivesACancelledJob(t *testing.T) {
	t.Parallel()
	s, dir := newServer(t, ""), t.TempDir()
	p, run, _, _ := halfDone(t, s, "--checkpoint", dir)
	eventually(t, "images on disk", func() bool { return len(images(dir)) >= 80 })
	_ = run.command.Process.Signal(os.Interrupt)
	run.exits(1).says("interrupted")
	s.isEmpty()
	p.solvedBy(p.start("--checkpoint", dir)).says("resuming")
}

// falsify changes one residue, and leaves a record that passes every check of its form.
func falsify(record []byte) bool {
	label, image, _ := wire.DecodeImage(record)
	at := len(image.Coefs) / 2
	image.Coefs[at] = (image.Coefs[at]*image.Coefs[at] + 1) % image.Prime
	copy(record, wire.EncodeImage(label, image))
	return true
}

func garble(record []byte) bool {
	record[len(record)/2] ^= 1
	return true
}

func TestOneCorruptWorker(t *testing.T) {
	t.Parallel()
	s, p, g := newServer(t, ""), solving(t, tall), &gate{limit: 100}
	bad := s.tappedWorker(func(record []byte) bool { return g.tap(record) && falsify(record) })
	run := p.start("--cluster", s.url)
	g.wait(t)
	good := s.worker()
	p.solvedBy(run).says(nameOf(bad) + " gave a wrong image")
	if said := run.stderr.String(); strings.Contains(said, nameOf(good)) || strings.Contains(said, "computing here") {
		t.Error("the sound worker was not trusted")
	}
	s.isEmpty()
}

func nameOf(worker *process) string {
	name, _, _ := strings.Cut(strings.TrimPrefix(worker.stderr.String(), "slpc: "), " is waiting")
	return name
}

func TestOnlyFaultyWorkers(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		worker func(*server) *process
		says   string
	}{
		"wrong numbers": {func(s *server) *process { return s.tappedWorker(falsify) }, "gave a wrong image"},
		"damaged bytes": {func(s *server) *process { return s.tappedWorker(garble) }, "gave a wrong image"},
		"little memory": {func(s *server) *process { return s.worker("--max-memory", "100") }, "cannot do this job: the computation needs more than the memory limit"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, p := newServer(t, ""), solving(t, tall)
			c.worker(s)
			p.solvedBy(p.start("--cluster", s.url)).says(c.says).says("computing here")
			s.isEmpty()
		})
	}
}

func TestNoWorkers(t *testing.T) {
	t.Parallel()
	s, p := newServer(t, ""), solving(t, tall)
	p.start("--cluster", s.url, "--timeout", "2").exits(1).says("time limit")
	s.isEmpty()
	run := p.start("--cluster", s.url).says("no workers are connected")
	s.worker()
	p.solvedBy(run)
	s.isEmpty()
}

func TestOutputThatNobodyReads(t *testing.T) {
	t.Parallel()
	s, p := newServer(t, ""), solving(t, tall)
	s.worker()
	reader, writer, err := os.Pipe()
	must(0, err)
	must(0, reader.Close())
	defer func() { _ = writer.Close() }()
	command := exec.Command(slpc, p.with("--cluster", s.url)...)
	command.Stdout = writer
	launch(t, command).exits(1)
	s.isEmpty()
}

func TestTwoCoordinatorsOfOneProblem(t *testing.T) {
	t.Parallel()
	s, p := newServer(t, ""), solving(t, tall)
	var runs []*process
	for range 3 {
		runs = append(runs, p.start("--cluster", s.url))
	}
	for _, run := range runs {
		run.says("no workers")
	}
	created := s.streams()["data"].Created
	_ = runs[0].command.Process.Signal(os.Interrupt)
	runs[0].exits(1)
	if data := s.streams()["data"]; data == nil || !data.Created.Equal(created) {
		t.Error("one coordinator removed the job of the others")
	}
	s.worker()
	p.solvedBy(runs[1])
	p.solvedBy(runs[2])
	s.isEmpty()
}

func TestJobAndImagesAboveThePayloadLimit(t *testing.T) {
	t.Parallel()
	s := newServer(t, "max_payload: 4096")
	p := solving(t, strings.Replace(family.System("katsura", 6, 0), "\n0\n", "\n0\n3^30000*(x0+2*x1+2*x2+2*x3+2*x4+2*x5+2*x6-1),\n", 1))
	run := p.start("--cluster", s.url).says("no workers")
	if s.streams()["objects"].State.Bytes < 4096 {
		t.Error("the job is not in the object store")
	}
	g := &gate{limit: 8}
	s.tappedWorker(g.tap)
	g.wait(t)
	if size := s.streams()["data"].State.Bytes; size > 4096 {
		t.Errorf("the images are not in the object store: the stream has %d bytes", size)
	}
	s.worker()
	p.solvedBy(run)
	s.isEmpty()
}

func TestServerWithoutRoom(t *testing.T) {
	t.Parallel()
	s, p := newServer(t, "jetstream { store_dir: STORE, max_file_store: 40000 }"), solving(t, tall)
	s.worker()
	p.start("--cluster", s.url).exits(1).says("insufficient resources").says("stay on the server")
	s.crash()
	config := strings.Replace(string(must(os.ReadFile(s.config))), "40000", "40000000", 1)
	must(0, os.WriteFile(s.config, []byte(config), 0o666))
	s.boot(t)
	p.solvedBy(p.start("--cluster", s.url))
	s.isEmpty()
}

func TestServerWithoutJetStream(t *testing.T) {
	t.Parallel()
	s := newServer(t, "jetstream: disabled")
	solving(t, tall).start("--cluster", s.url).exits(1).says("jetstream not enabled")
	start(t, "worker", "--cluster", s.url).exits(1).says("jetstream not enabled")
}

func TestAbandonedJobIsRemoved(t *testing.T) {
	t.Parallel()
	s := newServer(t, "")
	run := solving(t, tall).start("--cluster", s.url).says("no workers")
	created := s.streams()["data"].Created
	// This worker gets no image through, so only the coordinator keeps the job from being stale.
	r := newRelay(t, (&gate{}).tap)
	r.aim(s.front.address)
	worker := s.worker("--cluster", "nats://"+r.address, "--forget-after", "1")
	time.Sleep(3 * time.Second)
	if data := s.streams()["data"]; data == nil || !data.Created.Equal(created) {
		t.Error("a job with a coordinator was removed")
	}
	run.kill()
	worker.says("removed the abandoned job")
	s.isEmpty()
}

// What the design assumes of the server: keep-alives hold a block, their end frees it, and a block
// cannot be queued twice at once but can be queued again.
func TestKeepAlivesAndRedelivery(t *testing.T) {
	t.Parallel()
	s := newServer(t, "")
	_, run, worker, _ := halfDone(t, s)
	js, ctx := s.client(), t.Context()
	consumer := must(js.Consumer(ctx, s.streams()["blocks"].Config.Name, "workers"))
	wait := consumer.CachedInfo().Config.AckWait
	time.Sleep(time.Second)
	run.kill()
	next := func(patience time.Duration) jetstream.Msg {
		for {
			message, err := consumer.Next(jetstream.FetchMaxWait(patience))
			if err != nil || must(message.Metadata()).NumDelivered > 1 {
				return message
			}
			must(0, message.DoubleAck(ctx))
		}
	}
	if next(wait+2*time.Second) != nil {
		t.Fatal("a block was taken from a living worker")
	}
	worker.kill()
	message := next(deadline)
	if message == nil {
		t.Fatal("the block of a dead worker was not given out again")
	}
	requeue := func() error {
		_, err := js.Publish(ctx, message.Subject(), message.Data())
		return err
	}
	if requeue() == nil {
		t.Error("a block was queued twice")
	}
	must(0, message.DoubleAck(ctx))
	eventually(t, "an acknowledged block to be accepted again", func() bool { return requeue() == nil })
}

func TestWorkerSurvivesBadJobsAndBlocks(t *testing.T) {
	t.Parallel()
	s, p := newServer(t, ""), solving(t, tall)
	run := p.start("--cluster", s.url).says("no workers")
	js, ctx := s.client(), t.Context()
	prefix := strings.TrimSuffix(s.streams()["data"].Config.Subjects[0], "data.*")
	for i, block := range []string{"", "[4]", "[0,1]", "{}", "[1125899906842597,2,3,5,7,11,13,17,19]"} {
		must(js.Publish(ctx, prefix+"block."+strings.Repeat("0", i+1), []byte(block)))
		must(0, js.Conn().Publish("slpc.calls", []byte(block)))
	}
	must(js.Publish(ctx, prefix+"data.spec", []byte("not a job")))
	worker := s.worker().says("the job cannot be read")
	p.solvedBy(run).says("cannot do this job")
	if strings.Contains(p.solvedBy(p.start("--cluster", s.url)).stderr.String(), "computing here") || !worker.running() {
		t.Error("the worker did not take the next job")
	}
	s.isEmpty()
}
