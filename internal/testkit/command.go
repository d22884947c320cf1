package testkit

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Run runs a program in dir with more environment, and returns its standard output. It must succeed.
func Run(t testing.TB, dir string, env []string, program string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), program, args...)
	var stderr bytes.Buffer
	command.Dir, command.Stderr = dir, &stderr
	command.Env = append(command.Environ(), env...)
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%s %s: %v\n%.4000s%.4000s", program, strings.Join(args, " "), err, out, &stderr)
	}
	return string(out)
}

// Root returns the folder of slpc's own module.
func Root(t testing.TB) string {
	t.Helper()
	return strings.TrimSpace(Run(t, "", nil, "go", "list", "-m", "-f", "{{.Dir}}", "github.com/slpc-dev/slpc"))
}

// Command builds slpc into a folder of its own, and returns the program's path.
func Command(t testing.TB) string {
	t.Helper()
	dir := t.TempDir()
	Run(t, Root(t), nil, "go", "build", "-ldflags=-s", "-o", dir, "./cmd/slpc")
	path, err := exec.LookPath(filepath.Join(dir, "slpc"))
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// WriteFile saves a file, and makes its folder.
func WriteFile(t testing.TB, path, content string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

// Module returns the folder of a new module that depends on nothing.
func Module(t testing.TB, name string) string {
	t.Helper()
	dir := t.TempDir()
	WriteFile(t, filepath.Join(dir, "go.mod"), fmt.Sprintf("module %s\n\ngo 1.24\n", name))
	return dir
}
