package docs

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/internal/testkit"
)

// A block opened by a language and a file name is saved under that name. In a console block, each line
// that starts with "$ " is run, and the lines below it are its output, in which "..." stands for any lines.
// Each page has a folder of its own.
var fence = regexp.MustCompile("(?ms)^```(\\w*) ?([^\n]*)\n(.*?)^```$")

func readPages(t *testing.T) map[string]string {
	names, _ := filepath.Glob("*.md")
	pages := map[string]string{}
	for _, name := range append(names, "../README.md") {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		pages[name] = string(text)
	}
	return pages
}

func TestPages(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no shell")
	}
	path := "PATH=" + filepath.Dir(testkit.Command(t)) + string(os.PathListSeparator) + os.Getenv("PATH")
	for name, text := range readPages(t) {
		t.Run(filepath.Base(name), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			for _, block := range fence.FindAllStringSubmatch(text, -1) {
				switch language, file, body := block[1], block[2], block[3]; {
				case file != "":
					testkit.WriteFile(t, filepath.Join(dir, file), body)
				case language == "console":
					for _, step := range strings.Split("\n"+body, "\n$ ")[1:] {
						line, want, _ := strings.Cut(step, "\n")
						runStep(t, dir, path, line, want)
					}
				}
			}
		})
	}
}

func runStep(t *testing.T, dir, path, line, want string) {
	command := exec.CommandContext(t.Context(), "sh", "-c", line)
	command.Dir = dir
	command.Env = append(command.Environ(), path)
	got, err := command.CombinedOutput()
	pattern := `\A`
	for wanted := range strings.Lines(want) {
		if wanted = strings.TrimRight(wanted, " \n"); wanted == "..." {
			pattern += `(.*\n)*`
		} else {
			pattern += regexp.QuoteMeta(wanted) + ` *\n`
		}
	}
	// A command may fail only where the page shows what it says.
	if !regexp.MustCompile(pattern+`\s*\z`).Match(append(got, '\n')) || err != nil && strings.Trim(want, ".\n") == "" {
		t.Errorf("$ %s\ngave (%v)\n%s\nbut the page shows\n%s", line, err, got, want)
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	for name, text := range readPages(t) {
		for _, link := range regexp.MustCompile(`\]\(([\w./-]+)(#[\w-]+)?\)`).FindAllStringSubmatch(fence.ReplaceAllString(text, ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(name), link[1])); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

// The sh blocks need a checkout or a git URL, so CI runs them: those of install.md as they stand there.
func TestCIRunsTheShellBlocks(t *testing.T) {
	script, err := os.ReadFile("../.ci/run")
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range readPages(t) {
		for _, block := range fence.FindAllStringSubmatch(text, -1) {
			if block[1] != "sh" || name == "install.md" {
				continue
			}
			for line := range strings.Lines(block[3]) {
				command, _, _ := strings.Cut(line, " #")
				if command = strings.TrimSpace(command); !strings.HasPrefix(command, "go run ./bench") && !strings.Contains(string(script), command) {
					t.Errorf("%s shows %q, which .ci/run does not run", name, command)
				}
			}
		}
	}
}
