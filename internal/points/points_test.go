package points_test

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/internal/points"
	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

func read(text string, names ...string) (string, error) {
	rows, err := points.Read("in", []byte(text), names, ir.Domain{})
	var values []string
	for _, row := range rows {
		for _, q := range row.Values {
			values = append(values, q.RatString())
		}
	}
	return strings.Join(values, " "), err
}

func TestTablesAsSpreadsheetsSaveThem(t *testing.T) {
	for _, text := range []string{
		"x,y\n1.5,2\n-3,1/4\n", "\ufeffx,y\r\n1.5,2\r\n-3,0.25", "y;x\n2;1,5\n0,25;-3\n", "sep=;\nx;y\n1,5;2\n-3;2,5E-01",
		"Survey, caf\xe9,\n,,\nid,X,Y,note\na,1.5,2,\"one, two\"\n,,,\n\nb,−3,.25\n", "x\ty\n1,5\t2\n-3\t0,25", "\"x\",\"y\"\n\"1,5\",\"2\"\n-3,\"0,25\"",
		"1.5,2\n-3,0.25", "1,5;2\n-3;0,25", "# made by hand\n x ,\u00a0y,\n 1.5 , +2,\n-3, 0.25,", "x   y\n1.5 2\n -3  0.25",
		"```csv\nx,y\n1.5,2\n-3,0.25\n```\n", "x,y\n１．５,２\n－３,０.２５", "x;y\n1.500;2\n-3;0.25",
	} {
		if got, err := read(text, "x", "y"); got != "3/2 2 -3 1/4" {
			t.Errorf("%q reads as %q, %v", text, got, err)
		}
	}
	if got, err := read("A[0,1],\"A[0,0]\"\n1,2", "A[0,0]", "A[0,1]"); got != "2 1" {
		t.Errorf("got %q, %v", got, err)
	}
	for _, header := range []string{"GRÖSSE", "gr\xf6\xdfe"} {
		if got, err := read(header+"\n7", "größe"); got != "7" {
			t.Errorf("%q: got %q, %v", header, got, err)
		}
	}
	if got, err := read("x\n1,5\n2", "x"); got != "3/2 2" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestDoubtfulTablesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"x,z\n1,2":             "1:1: .*no column for y",
		"x,y,x\n1,2,3":         "1:5: .*two columns",
		"x,y\n1,5,2,5":         "2:5: .*decimal commas",
		"x,y\n1,2\n,3":         "3:1: .*no value for x",
		"x;y\n1.234,5;2":       "2:1: .*thousands",
		"x;y\n1.234;2,5":       "2:7: .*one decimal mark",
		"x,y\n\"1,234\",2":     "2:1: .*thousands",
		"x,y\n1/2/2024,2":      "2:1: .*not a number",
		"x,y\n#DIV/0!,2":       "2:1: .*not a number",
		"x,y\n1,(2)":           "2:3: .*not a number",
		"x,y\n1,5%":            "2:3: .*not a number",
		"x;y\n1 234;2":         "2:1: .*not a number",
		"x,y\n1,1e99999999999": "2:3: .*limit",
		"":                     "1:1: .*is empty",
		"x;y\n1.234;2":         "2:1: .*thousands",
	} {
		if _, err := read(text, "x", "y"); err == nil || !regexp.MustCompile("^in:"+want).MatchString(err.Error()) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("Title\nx;y\n1,5;\"2\"\n\n-3;1/4")
	f.Add("1.5,2e3\n")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := read(text, "x", "y"); err != nil && !errors.As(err, new(*syntax.Error)) {
			t.Fatalf("an error without a place: %v", err)
		}
	})
}
