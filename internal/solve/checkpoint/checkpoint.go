// Package checkpoint keeps the images of a multi-modular computation in a directory.
//
// Each image is a file that can be checked by itself, and whose name says which job and prime it is
// for. So nothing needs a lock, a journal or a repair: a file is either whole or ignored, and runs
// that share a directory write the same things. docs/checkpoint-format.md describes the files.
package checkpoint

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/slpc-dev/slpc/internal/solve/exact"
	"github.com/slpc-dev/slpc/internal/solve/wire"
)

const imageSuffix = ".image"

// Dir is an [exact.Store]. It must be closed.
type Dir struct {
	path   string
	writer *writer
}

// New returns the store in a directory, which is not touched before Claim. If an image cannot be
// saved, warn is told and the work goes on; if warn is nil, the work fails.
func New(path string, warn func(message string)) *Dir {
	return &Dir{path, newWriter(path, warn)}
}

// Close returns once all that was saved would survive a power cut.
func (d *Dir) Close() error { return d.writer.flush() }

func named(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("checkpoint %s: %w", path, err)
}

// Claim makes the directory that of a problem, or refuses and changes nothing.
func (d *Dir) Claim(problem exact.Spec, seed uint64) error {
	return named(d.path, d.claim(manifest{wire.ProblemOf(problem).String(), seed}))
}

var errOtherProblem = errors.New("it holds another problem: the equations, the order of the unknowns, or what is asked of them differ")

func (d *Dir) claim(want manifest) error {
	// A manifest that looks torn may be one that another run is writing just now.
	const patience, pause = 3, 50 * time.Millisecond
	path := filepath.Join(d.path, manifestName)
	for try := 0; ; try++ {
		var found manifest
		data, err := readFile(path, maxManifest)
		if err == nil {
			found, err = decodeManifest(data)
		}
		damaged := errors.Is(err, wire.ErrDamaged)
		switch {
		case err == nil && found.problem != want.problem:
			return errOtherProblem
		case err == nil && found.seed != want.seed:
			return fmt.Errorf("it was made with seed %d, and this run has seed %d", found.seed, want.seed)
		case damaged && try < patience:
			time.Sleep(pause)
			continue
		case !damaged && !errors.Is(err, fs.ErrNotExist):
			return err
		}
		if err := d.adopt(want.problem); err != nil {
			return err
		}
		if damaged {
			_ = os.Remove(path) // if it stays, it cannot be created
		}
		if err := d.writer.create(path, want.encode()); !errors.Is(err, fs.ErrExist) || try > 2*patience {
			return err
		}
	}
}

// adopt prepares a directory that has no manifest. The first whole image in it tells whose it is.
func (d *Dir) adopt(problem string) error {
	if err := os.MkdirAll(d.path, 0o777); err != nil {
		return err
	}
	entries, err := os.ReadDir(d.path)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil || !isImageName(entry.Name()) {
			continue
		}
		switch label, _, err := readImage(filepath.Join(d.path, entry.Name()), info.Size()); {
		case errors.As(err, new(*wire.VersionError)):
			return err
		case err == nil && label.Problem.String() != problem:
			return errOtherProblem
		case err == nil:
			return nil
		}
	}
	return nil
}

// Open reads the whole images of a job.
func (d *Dir) Open(ctx context.Context, job *exact.Job) ([]exact.Image, exact.Shelf, error) {
	length, _, err := job.Learn(ctx)
	if err != nil {
		return nil, nil, err
	}
	entries, err := os.ReadDir(d.path)
	if err != nil {
		return nil, nil, named(d.path, err)
	}
	s := shelf{d, wire.LabelOf(job.Spec)}
	var images []exact.Image
	for _, entry := range entries {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		if !strings.HasPrefix(entry.Name(), s.label.Job.Short()) || !isImageName(entry.Name()) {
			continue
		}
		path := filepath.Join(d.path, entry.Name())
		switch label, image, err := readImage(path, wire.MaxImageBytes(length)); {
		case errors.As(err, new(*wire.VersionError)), errors.Is(err, fs.ErrPermission):
			return nil, nil, named(d.path, fmt.Errorf("%s: %w", entry.Name(), err))
		case err == nil && label == s.label && path == s.file(image.Prime):
			images = append(images, image)
		}
	}
	return images, s, nil
}

type shelf struct {
	dir   *Dir
	label wire.Label
}

func (s shelf) file(prime uint64) string {
	return filepath.Join(s.dir.path, fmt.Sprintf("%s-%016x%s", s.label.Job.Short(), prime, imageSuffix))
}

func isImageName(name string) bool {
	stem, ok := strings.CutSuffix(name, imageSuffix)
	return ok && len(stem) == 33 && strings.Trim(stem[:16]+stem[17:], "0123456789abcdef") == ""
}

func (s shelf) Save(image exact.Image) error {
	return s.dir.writer.save(s.file(image.Prime), wire.EncodeImage(s.label, image))
}

// Forget may fail without harm: a wrong image that stays is found out again.
func (s shelf) Forget(prime uint64) { _ = os.Remove(s.file(prime)) }

func readImage(path string, limit int64) (wire.Label, exact.Image, error) {
	data, err := readFile(path, limit)
	if err != nil {
		return wire.Label{}, exact.Image{}, err
	}
	return wire.DecodeImage(data)
}

// readFile returns the start of a regular file. Opening a pipe could block for ever.
func readFile(path string, limit int64) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data := make([]byte, min(info.Size(), limit))
	n, err := io.ReadFull(file, data)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = nil
	}
	return data[:n], err
}
