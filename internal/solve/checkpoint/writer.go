package checkpoint

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"
)

const (
	// syncDelay is how long a file may wait to be forced to the disk. A file that is written survives
	// the death of the process at once, so the computation need not wait for the disk.
	syncDelay = time.Second
	// maxWriting keeps a wide cluster from using up the file descriptors.
	maxWriting = 8
)

// writer creates files at once, and makes them durable in the background.
type writer struct {
	dir     string
	warn    func(string)
	warned  sync.Once
	writing chan struct{}

	mutex    sync.Mutex
	unsynced []string
	timer    *time.Timer

	// flushing is held for a whole flush, and guards syncErr.
	flushing sync.Mutex
	syncErr  error
}

func newWriter(dir string, warn func(string)) *writer {
	return &writer{dir: dir, warn: warn, writing: make(chan struct{}, maxWriting)}
}

// save replaces a file. Giving up for a full disk would lose the images in memory too, so where
// somebody can be told, it goes on, and tries again with the next image.
func (w *writer) save(path string, data []byte) error {
	w.writing <- struct{}{}
	defer func() { <-w.writing }()
	err := w.create(path, data)
	if errors.Is(err, fs.ErrExist) {
		if err = os.Remove(path); err == nil || errors.Is(err, fs.ErrNotExist) {
			// If it is back already, another run is writing the same image.
			if err = w.create(path, data); errors.Is(err, fs.ErrExist) {
				err = nil
			}
		}
	}
	if err == nil || w.warn == nil {
		return named(w.dir, err)
	}
	w.warned.Do(func() {
		w.warn(fmt.Sprintf("%v; the run goes on, but images that cannot be saved would be computed again after a crash", named(w.dir, err)))
	})
	return nil
}

// create writes a file that must not exist, and so follows no link. It leaves no part of one.
func (w *writer) create(path string, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = cmp.Or(err, file.Close()); err != nil {
		_ = os.Remove(path)
		return err
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.unsynced = append(w.unsynced, path); w.timer == nil {
		w.timer = time.AfterFunc(syncDelay, func() { _ = w.flush() }) // the last flush returns the error
	}
	return nil
}

// flush forces the new files to the disk, and returns the first error that this has ever met.
func (w *writer) flush() error {
	w.flushing.Lock()
	defer w.flushing.Unlock()
	w.mutex.Lock()
	paths := w.unsynced
	if w.timer != nil {
		w.timer.Stop()
	}
	w.unsynced, w.timer = nil, nil
	w.mutex.Unlock()
	for _, path := range paths {
		if err := syncFile(path, os.O_WRONLY); !errors.Is(err, fs.ErrNotExist) {
			w.syncErr = cmp.Or(w.syncErr, err)
		}
	}
	if len(paths) > 0 {
		// Some systems cannot sync a directory, and need not.
		_ = syncFile(w.dir, os.O_RDONLY)
		_ = syncFile(filepath.Dir(filepath.Clean(w.dir)), os.O_RDONLY)
	}
	return named(w.dir, w.syncErr)
}

func syncFile(path string, mode int) error {
	file, err := os.OpenFile(path, mode, 0)
	if err != nil {
		return err
	}
	return cmp.Or(file.Sync(), file.Close())
}
