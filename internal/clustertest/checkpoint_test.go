package clustertest

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/slpc-dev/slpc/internal/family"
	"github.com/slpc-dev/slpc/internal/solve/wire"
)

func images(dir string) []string { return must(filepath.Glob(filepath.Join(dir, "*.image"))) }

// whole returns the times at which the undamaged images were written.
func whole(dir string) map[string]time.Time {
	times := map[string]time.Time{}
	for _, path := range images(dir) {
		if _, _, err := wire.DecodeImage(must(os.ReadFile(path))); err == nil {
			times[path] = must(os.Stat(path)).ModTime()
		}
	}
	return times
}

func TestKilledAtRandomMoments(t *testing.T) {
	t.Parallel()
	for name, p := range map[string]func(*testing.T) problem{
		"solve": func(t *testing.T) problem { return solving(t, family.System("katsura", 8, 0)) },
		"groebner": func(t *testing.T) problem {
			return newProblem(t, family.System("katsura", 6, 0), "groebner", "--order", "lex")
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const threads = 2
			p, dir, random := p(t), t.TempDir(), rand.New(rand.NewPCG(1, 2))
			flags := []string{"--checkpoint", dir, "--threads", fmt.Sprint(threads)}
			var kept map[string]time.Time
			check := func() {
				now := whole(dir)
				for path, written := range kept {
					if !now[path].Equal(written) {
						t.Fatalf("%s was lost or computed again", path)
					}
				}
				if torn := len(images(dir)) - len(now); torn > threads {
					t.Fatalf("%d images are torn", torn)
				}
				kept = now
			}
			for round := range 8 {
				run, target := p.start(flags...), len(kept)+1+random.IntN(6)
				if round%2 == 1 {
					eventually(t, "more images", func() bool { return len(images(dir)) >= target || !run.running() })
				} else {
					time.Sleep(time.Duration(random.IntN(60_000)) * time.Microsecond)
				}
				run.kill()
				check()
			}
			p.solvedBy(p.start(flags...)).says(fmt.Sprintf("resuming with the images for %d primes", len(kept)))
			check()
		})
	}
}

func TestRunsThatShareADirectory(t *testing.T) {
	t.Parallel()
	p, dir := solving(t, tall), filepath.Join(t.TempDir(), "new")
	runs := []*process{p.start("--checkpoint", dir), p.start("--checkpoint", dir), p.start("--checkpoint", dir)}
	for _, run := range runs {
		p.solvedBy(run)
	}
	if len(whole(dir)) != len(images(dir)) || len(images(dir)) == 0 {
		t.Errorf("%d of %d images are whole", len(whole(dir)), len(images(dir)))
	}
}

// A limit on the size of files fails a write half way, as a full disk does.
func TestFullDisk(t *testing.T) {
	t.Parallel()
	p, dir := solving(t, family.System("katsura", 6, 0)), t.TempDir()
	limited := func(blocks int) *process {
		script := fmt.Sprintf(`ulimit -f %d && exec "$0" "$@"`, blocks)
		return launch(t, exec.Command("sh", append([]string{"-c", script, slpc}, p.with("--checkpoint", dir)...)...))
	}
	limited(0).exits(1).says("checkpoint " + dir)
	p.solvedBy(limited(1)).says("the run goes on")
	if left := images(dir); len(left) > 0 {
		t.Errorf("parts of images are left: %v", left)
	}
}
