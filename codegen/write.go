package codegen

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// changes is what it takes to bring a folder up to date.
type changes struct {
	write  []File
	remove []string
}

// Check returns the files in dir that [Write] would write or remove. It changes nothing.
func Check(dir string, output *Output) (stale []string, err error) {
	c, err := output.compare(dir)
	for _, file := range c.write {
		stale = append(stale, file.Name)
	}
	return append(stale, c.remove...), err
}

// Write puts the files into dir, and removes what an earlier run wrote for the same source and this one
// does not. It never replaces a file that slpc did not write. Every file is written in full under another
// name before any is replaced, so a full disk leaves the folder as it was.
func Write(dir string, output *Output) error {
	c, err := output.compare(dir)
	if err != nil {
		return err
	}
	var created, staged []string
	for _, file := range c.write {
		path := filepath.Join(dir, filepath.FromSlash(file.Name))
		// The go command skips a name that starts with a dot.
		temporary := filepath.Join(filepath.Dir(path), ".slpc-"+rand.Text())
		if err = makeFolders(filepath.Dir(path), &created); err == nil {
			created, staged = append(created, temporary), append(staged, temporary)
			err = os.WriteFile(temporary, file.Content, 0o666)
		}
		if err != nil {
			err = fmt.Errorf("cannot write %s: %w", path, cause(err))
			break
		}
	}
	for i := 0; err == nil && i < len(staged); i++ {
		err = os.Rename(staged[i], filepath.Join(dir, filepath.FromSlash(c.write[i].Name)))
	}
	if err != nil {
		for _, path := range slices.Backward(created) {
			_ = os.Remove(path)
		}
		return err
	}
	for _, name := range c.remove {
		err = errors.Join(err, os.Remove(filepath.Join(dir, filepath.FromSlash(name))))
		if folder := filepath.Dir(filepath.FromSlash(name)); folder != "." {
			_ = os.Remove(filepath.Join(dir, folder)) // succeeds once the kernels' folder is empty
		}
	}
	return err
}

// cause drops the name of a temporary file from an error.
func cause(err error) error {
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		return pathError.Err
	}
	return err
}

func makeFolders(dir string, created *[]string) error {
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) || filepath.Dir(dir) == dir {
		return err
	}
	if err := makeFolders(filepath.Dir(dir), created); err != nil {
		return err
	}
	*created = append(*created, dir)
	return os.Mkdir(dir, 0o777)
}

func (o *Output) compare(dir string) (c changes, err error) {
	wanted := map[string]bool{}
	for _, file := range o.Files {
		wanted[file.Name] = true
		path := filepath.Join(dir, filepath.FromSlash(file.Name))
		old, err := os.ReadFile(path)
		switch was := readOrigin(old).header; {
		case errors.Is(err, fs.ErrNotExist):
			if _, err := os.Lstat(path); err == nil {
				return c, fmt.Errorf("%s is a link that slpc did not make, so it is left alone", path)
			}
		case err != nil:
			return c, err
		case was == "":
			return c, fmt.Errorf("%s was not written by slpc, so it is left alone; move it, or choose another folder with -o", path)
		case was != readOrigin(file.Content).header:
			return c, fmt.Errorf("%s was generated from another source than %s; delete it, or rename one of the two", path, o.source)
		case bytes.Equal(bytes.ReplaceAll(old, []byte("\r\n"), []byte("\n")), file.Content):
			continue
		}
		c.write = append(c.write, file)
	}
	for _, folder := range []string{".", kernelFolder(fileStem(o.source))} {
		c.remove = append(c.remove, o.leftovers(dir, folder, wanted)...)
	}
	return c, o.checkNeighbours(dir)
}

// leftovers returns this source's files that are no longer wanted, and copies of the runtime that no source needs.
func (o *Output) leftovers(dir, folder string, wanted map[string]bool) (stale []string) {
	entries, _ := os.ReadDir(filepath.Join(dir, folder))
	var shared, needed []string
	for _, entry := range entries {
		name := filepath.ToSlash(filepath.Join(folder, entry.Name()))
		if wanted[name] || !entry.Type().IsRegular() || !strings.Contains(entry.Name(), "slpc") ||
			!strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, ".s") {
			continue
		}
		content, _ := os.ReadFile(filepath.Join(dir, name))
		switch found := readOrigin(content); {
		case found.header == header(o.source):
			stale = append(stale, name)
		case found.header == header("") && strings.HasPrefix(entry.Name(), runtimePrefix):
			shared = append(shared, name)
		default:
			needed = append(needed, found.packages...)
		}
	}
	return append(stale, slices.DeleteFunc(shared, func(name string) bool {
		return slices.ContainsFunc(needed, func(pkg string) bool { return strings.HasPrefix(name, runtimePrefix+pkg+"_") })
	})...)
}

// checkNeighbours refuses output that could not compile beside the files that are there.
func (o *Output) checkNeighbours(dir string) error {
	for _, n := range neighbours(dir, 0, header(o.source), header("")) {
		if n.file.Name.Name != o.packageName {
			return fmt.Errorf("%s is in package %s, so the folder cannot hold package %s too", n.path, n.file.Name.Name, o.packageName)
		}
		for _, name := range topLevelNames(n.file) {
			if o.declared[name] {
				return fmt.Errorf("%s declares %s, and so would the code for %s; rename one, or choose another folder with -o", n.path, name, o.source)
			}
		}
	}
	return nil
}
