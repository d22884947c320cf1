package view_test

import (
	"context"
	"html"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/slpc-dev/slpc/cmd/slpc/internal/view"
	"github.com/slpc-dev/slpc/internal/testkit"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes"
)

const hostile = `</script><img src=x onerror="document.title='broken'"> "\`

func TestDot(t *testing.T) {
	f := *testkit.Func(t, "x - 2*y", "", ir.Domain{})
	f.Name = `a"b\`
	var graph strings.Builder
	view.Dot(&graph, []*ir.Func{&f})
	for _, want := range []string{`label="a\"b\\";`, `[label="x", shape=box]`, `[label="−", shape=circle]`, `[label="2"];`} {
		if !strings.Contains(graph.String(), want) {
			t.Errorf("no %s in\n%s", want, &graph)
		}
	}
	if edges := strings.Count(graph.String(), "->"); edges != 5 {
		t.Errorf("%d edges, want 5", edges)
	}
}

// drive is run at the end of the page. It acts as a user would, and reports what is then displayed.
const drive = `<script>
const said = [], all = selector => [...document.querySelectorAll(selector)];
const texts = selector => all(selector).map(e => e.textContent.trim()).join("|");
const choose = (id, property, value) => {
  document.getElementById(id)[property] = value;
  document.getElementById(id).dispatchEvent(new Event("change"));
};
said.push("source: " + texts("#source .row"), "code: " + texts("#code .row"), "images: " + all("img").length);
said.push("operations: " + texts("#chart tr:first-child .ops, #chart tr:last-child .ops"));
all("#chart tbody tr")[0].click();
all("#program .row").find(row => row.textContent.includes("= mul")).click();
said.push("selected: " + texts("#program .row.selected"), "operands: " + texts("#program .row.operand"), "uses: " + texts("#program .row.use"));
said.push("graph: " + all("#graph g").length + " " + texts("#graph g.operand text"));
choose("function", "selectedIndex", 1);
choose("find", "value", "v90000");
said.push("far: " + texts("#program .row.selected"), "few elements: " + (all("*").length < 2000));
all("#details button.use")[0].click();
said.push("next: " + texts("#program .row.selected"));
document.body.textContent = "REPORT" + said.join("\n") + "END";
</script>`

func TestPageInABrowser(t *testing.T) {
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not on PATH")
	}
	page := &view.Page{Source: view.File{Name: hostile, Text: hostile}, Generated: []view.File{{Name: "f.go", Text: "package f"}}}
	small := testkit.Func(t, "x*y + x*z", "", ir.Domain{})
	large := testkit.Func(t, "func F(x) {\ns = x\nfor i in 0..<50000 { s = s*s + x }\nreturn s\n}", "", ir.Domain{})
	for i, f := range []*ir.Func{small, large} {
		if _, err := passes.Optimize(t.Context(), f, passes.Options{Level: 2 - 2*i, Trace: page.Record}); err != nil {
			t.Fatal(err)
		}
	}
	var text strings.Builder
	if err := page.Write(&text); err != nil {
		t.Fatal(err)
	}
	// The browser's helpers may still write to its profile after it ends, which t.TempDir would report.
	dir, err := os.MkdirTemp("", "slpc-page")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "page.html")
	if err := os.WriteFile(path, []byte(text.String()+drive), 0o666); err != nil {
		t.Fatal(err)
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir=" + filepath.Join(dir, "profile"),
		"--window-size=1440,900", "--dump-dom", (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String(),
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, chromium, args...).Output()
	report := regexp.MustCompile(`(?s)<body>REPORT(.*)END`).FindSubmatch(dom)
	if err != nil || report == nil {
		t.Fatalf("the page gave no report: %v", err)
	}
	want := "source: 1" + hostile + `
code: 1package f
images: 0
operations: 3|2
selected: v3 = mul v0 v1
operands: v0 = input 0  x|v1 = input 1  y
uses: v5 = add v3 v4
graph: 6 x|y
far: v90000 = add v0 v89999
few elements: true
next: v90001 = mul v90000 v90000`
	if got := html.UnescapeString(string(report[1])); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
