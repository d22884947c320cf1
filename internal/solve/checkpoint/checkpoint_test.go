package checkpoint

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/internal/solve/exact"
	"github.com/slpc-dev/slpc/internal/solve/wire"
	"github.com/slpc-dev/slpc/internal/testkit"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func sampleSystem(t testing.TB) exact.System {
	return must(exact.Expand(t.Context(), testkit.System(t, string(must(os.ReadFile("testdata/katsura3.txt"))))))
}

// sample returns a copy of a checkpoint that format 1 wrote. Those must never be written again.
func sample(t testing.TB, name string) string {
	dir := t.TempDir()
	must(0, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", name))))
	return dir
}

func contents(dir string) map[string]string {
	files := map[string]string{}
	for _, entry := range must(os.ReadDir(dir)) {
		files[entry.Name()] = string(must(os.ReadFile(filepath.Join(dir, entry.Name()))))
	}
	return files
}

func write(dir, name string, data []byte) {
	must(0, os.WriteFile(filepath.Join(dir, name), data, 0o666))
}

func imageNames(dir string) (names []string) {
	for _, path := range must(filepath.Glob(filepath.Join(dir, "*"+imageSuffix))) {
		names = append(names, filepath.Base(path))
	}
	return names
}

// counted is a store that tells how many images it gave.
type counted struct {
	*Dir
	given int
}

func (c *counted) Open(ctx context.Context, job *exact.Job) ([]exact.Image, exact.Shelf, error) {
	images, shelf, err := c.Dir.Open(ctx, job)
	c.given += len(images)
	return images, shelf, err
}

type computation func(exact.Options) (string, error)

func solving(t testing.TB, system exact.System) computation {
	return func(options exact.Options) (string, error) {
		result, err := exact.Solve(t.Context(), system, options)
		if err != nil {
			return "", err
		}
		return fmt.Sprint(result.Rational), nil
	}
}

func basis(t testing.TB, system exact.System, spec exact.BasisSpec) computation {
	return func(options exact.Options) (string, error) {
		result, err := exact.Groebner(t.Context(), system, spec, options)
		return fmt.Sprint(result), err
	}
}

// resume runs from a directory, and wants the result of a run without one.
func (run computation) resume(t testing.TB, dir string, seed uint64) (given int, err error) {
	store := &counted{Dir: New(dir, nil)}
	got, err := run(exact.Options{Seed: seed, Store: store})
	must(0, store.Close())
	if want := must(run(exact.Options{Seed: seed})); err == nil && got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	return store.given, err
}

func TestSamplesOfFormat1Open(t *testing.T) {
	system := sampleSystem(t)
	grevlex := exact.BasisSpec{Order: groebner.Eliminating(0)}
	for name, run := range map[string]computation{"solve": solving(t, system), "groebner": basis(t, system, grevlex)} {
		dir := sample(t, name)
		before, images := contents(dir), len(imageNames(dir))
		if given := must(run.resume(t, dir, 1)); given != images || images == 0 {
			t.Errorf("%s: %d of %d images were read", name, given, images)
		}
		after := contents(dir)
		for file, content := range before {
			if after[file] != content {
				t.Errorf("%s: %s was found wrong", name, file)
			}
		}
	}
}

func TestDamageIsRecomputed(t *testing.T) {
	run := solving(t, sampleSystem(t))
	for name, damage := range map[string]func([]byte) []byte{
		"empty":   func([]byte) []byte { return nil },
		"torn":    func(data []byte) []byte { return data[:len(data)/2] },
		"zeroed":  func(data []byte) []byte { return make([]byte, len(data)) },
		"longer":  func(data []byte) []byte { return append(data, 0) },
		"flipped": func(data []byte) []byte { data[len(data)/2] ^= 1; return data },
		"version": func(data []byte) []byte { data[8]++; return data },
	} {
		dir := t.TempDir()
		must(run.resume(t, dir, 1))
		before := contents(dir)
		for file, content := range before {
			write(dir, file, damage([]byte(content)))
		}
		if given := must(run.resume(t, dir, 1)); given != 0 || !maps.Equal(contents(dir), before) {
			t.Errorf("%s: %d damaged images were read, or they were not replaced", name, given)
		}
	}
}

func TestRefusalsLeaveTheDirectoryAlone(t *testing.T) {
	system := sampleSystem(t)
	same, other := solving(t, system), solving(t, must(exact.Expand(t.Context(), testkit.System(t, "x^2 - 2, y - x"))))
	newerImage := func(dir string) {
		name := imageNames(dir)[0]
		data := []byte(contents(dir)[name])
		data[8]++
		write(dir, name, binary.LittleEndian.AppendUint32(data[:len(data)-4], wire.Checksum(data[:len(data)-4])))
	}
	for i, c := range []struct {
		change func(dir string)
		run    computation
		seed   uint64
		want   string
	}{
		{func(string) {}, other, 1, "another problem"},
		{func(string) {}, basis(t, system, exact.BasisSpec{}), 1, "another problem"},
		{func(string) {}, same, 5, "made with seed 1, and this run has seed 5"},
		{func(dir string) { write(dir, manifestName, []byte("slpc check")) }, other, 1, "another problem"},
		{func(dir string) { must(0, os.Remove(filepath.Join(dir, manifestName))) }, other, 1, "another problem"},
		{func(dir string) { write(dir, manifestName, []byte("slpc checkpoint 2\nwho knows")) }, same, 1, "format 2 is newer"},
		{newerImage, same, 1, "format 2 is newer"},
	} {
		dir := sample(t, "solve")
		c.change(dir)
		before := contents(dir)
		if _, err := c.run.resume(t, dir, c.seed); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), dir) {
			t.Errorf("case %d: got %v, want %q", i, err, c.want)
		}
		if !maps.Equal(contents(dir), before) {
			t.Errorf("case %d: the directory was changed", i)
		}
	}
}

func TestFailureToSave(t *testing.T) {
	var warnings []string
	for _, warn := range []func(string){nil, func(message string) { warnings = append(warnings, message) }} {
		dir := filepath.Join(t.TempDir(), "gone")
		w := newWriter(dir, warn)
		for range 2 {
			if err := w.save(filepath.Join(dir, "a"), nil); (err == nil) != (warn != nil) {
				t.Errorf("got %v", err)
			}
		}
		must(0, os.Mkdir(dir, 0o777))
		must(0, w.save(filepath.Join(dir, "a"), []byte("back")))
		if must(0, w.flush()); contents(dir)["a"] != "back" {
			t.Error("saving did not resume")
		}
	}
	if len(warnings) != 1 {
		t.Errorf("warnings: %q", warnings)
	}
}

func FuzzManifest(f *testing.F) {
	f.Add(must(os.ReadFile("testdata/solve/" + manifestName)))
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := decodeManifest(data); err == nil && !bytes.Equal(m.encode(), data) {
			t.Errorf("%v is written otherwise than it was read", m)
		}
	})
}

// FuzzDirectory gives any bytes a right checksum and puts them among sound images.
func FuzzDirectory(f *testing.F) {
	system, name := sampleSystem(f), imageNames("testdata/solve")[0]
	record := must(os.ReadFile(filepath.Join("testdata/solve", name)))
	f.Add(record[:len(record)-4])
	f.Add(record[:len(record)-12])
	f.Fuzz(func(t *testing.T, data []byte) {
		dir := sample(t, "solve")
		write(dir, name, binary.LittleEndian.AppendUint32(bytes.Clone(data), wire.Checksum(data)))
		if _, err := solving(t, system).resume(t, dir, 1); err != nil && !strings.Contains(err.Error(), "is newer") {
			t.Error(err)
		}
	})
}
