package checkpoint_test

import (
	"os"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc"
)

// The samples were written by the command. That the library takes each for its own problem pins
// the whole way from a file to its hash.
func TestLibraryOpensTheSamples(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata")); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(dir + "/katsura3.txt")
	if err != nil {
		t.Fatal(err)
	}
	source, err := slpc.Parse("katsura3.txt", text, slpc.ParseOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"solve", "groebner"} {
		_, solveErr := slpc.Solve(t.Context(), source, slpc.SolveOptions{Seed: 1, Checkpoint: dir + "/" + name})
		_, basisErr := slpc.Groebner(t.Context(), source, slpc.GroebnerOptions{Seed: 1, Checkpoint: dir + "/" + name})
		own, other := solveErr, basisErr
		if name == "groebner" {
			own, other = other, own
		}
		if own != nil || other == nil || !strings.Contains(other.Error(), "another problem") {
			t.Errorf("%s: got %v for its own problem, and %v for another", name, own, other)
		}
	}
}
