package slpc_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/internal/testkit"
)

const module = "github.com/slpc-dev/slpc"

// layers lists the folders from the top. A package depends on its own layer and on those below.
// A helper under internal/ that is not listed is held to this through the packages that import it.
var layers = []string{
	"cmd", "", "codegen", "internal/templates", "internal/solve", "lifting", "passes", "internal/syntax", "ir", "algebra", "runtime",
}

func listImports(t *testing.T) map[string][]string {
	imports := map[string][]string{}
	for line := range strings.Lines(testkit.Run(t, "", nil, "go", "list", "-deps", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./cmd/...", "./runtime/...")) {
		if paths := strings.Fields(line); strings.HasPrefix(paths[0], module) {
			imports[paths[0]] = paths[1:]
		}
	}
	return imports
}

func layerOf(path string) int {
	return slices.IndexFunc(layers, func(folder string) bool {
		return folder == "" && path == module || folder != "" && strings.HasPrefix(path+"/", module+"/"+folder+"/")
	})
}

func TestImportsPointDown(t *testing.T) {
	for path, dependencies := range listImports(t) {
		layer := layerOf(path)
		for _, dependency := range dependencies {
			first, _, _ := strings.Cut(dependency, "/")
			switch below := layerOf(dependency); {
			case below >= 0 && below < layer:
				t.Errorf("%s depends on %s, which is above it", path, dependency)
			case layer == len(layers)-1 && below != layer && strings.Contains(first, "."):
				t.Errorf("%s depends on %s, but the runtime has only the standard library", path, dependency)
			case path == module && strings.Contains(dependency, "nats-io"):
				t.Errorf("the library depends on %s, which only the command needs", dependency)
			}
		}
	}
}
