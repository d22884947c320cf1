// Package view draws programs: as a Graphviz graph, and pass by pass on a self-contained web page.
package view

import (
	_ "embed"
	"html/template"
	"io"

	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS template.CSS
	//go:embed list.js
	listJS template.JS
	//go:embed graph.js
	graphJS template.JS
	//go:embed page.js
	pageJS template.JS
)

// Page is what the page shows. All of it reaches the browser as data, and is displayed as text.
type Page struct {
	Source File `json:"source"`
	// Settings describes the element type and the optimiser's options.
	Settings  string      `json:"settings"`
	Functions []*function `json:"functions"`
	Generated []File      `json:"generated"`
}

// File is a named text.
type File struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

type function struct {
	Name   string   `json:"name"`
	Inputs []string `json:"inputs"`
	Passes []step   `json:"passes"`

	last *ir.Func
}

type step struct {
	Name  string       `json:"name"`
	Stats passes.Stats `json:"stats"`
	// Text is empty where the pass changed nothing.
	Text string `json:"text"`
}

// Record adds a function as it is after a pass. It is meant for [passes.Options.Trace].
func (p *Page) Record(pass string, f *ir.Func) {
	if pass == passes.FirstPass {
		p.Functions = append(p.Functions, &function{Name: f.Name, Inputs: f.InputNames()})
	}
	current := p.Functions[len(p.Functions)-1]
	s := step{Name: pass, Stats: passes.Measure(f)}
	if f != current.last {
		s.Text = f.String()
	}
	current.Passes, current.last = append(current.Passes, s), f
}

// Write writes the page.
func (p *Page) Write(w io.Writer) error {
	t, err := template.New("page").Parse(pageHTML)
	if err != nil {
		return err
	}
	return t.Execute(w, struct {
		Page    *Page
		Style   template.CSS
		Scripts []template.JS
	}{p, pageCSS, []template.JS{listJS, graphJS, pageJS}})
}
