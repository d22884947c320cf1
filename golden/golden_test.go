package golden

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/slpc-dev/slpc/internal/testkit"
)

var update = flag.Bool("update", false, "rewrite the expected output")

func TestGolden(t *testing.T) {
	bin := filepath.Dir(testkit.Command(t))
	testscript.Run(t, testscript.Params{
		Dir: ".", UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", bin+string(os.PathListSeparator)+env.Getenv("PATH"))
			return nil
		},
	})
}
