package templates

import (
	"os"
	"slices"
	"strings"
	"testing"
)

func TestEachAlgebraTemplateHasAnEntryAndAGolden(t *testing.T) {
	page, err := os.ReadFile("../../docs/templates.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, template := range slices.Concat(algebraTemplates(), derivativeTemplates()) {
		if !strings.Contains(string(page), " `"+template.name+"(") {
			t.Errorf("docs/templates.md has no entry for %s", template.name)
		}
		if _, err := os.Stat("../../golden/template_" + template.name + ".txtar"); err != nil {
			t.Error(err)
		}
	}
}
