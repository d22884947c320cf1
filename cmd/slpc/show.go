package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/cmd/slpc/internal/view"
	"github.com/slpc-dev/slpc/codegen"
	"github.com/slpc-dev/slpc/ir"
)

func init() {
	register(func(a *app) *cobra.Command {
		var flags inspectFlags
		var asDot bool
		var page string
		c := &cobra.Command{
			Use:   "show FILE",
			Short: "Print the optimised program as text, as a graph, or pass by pass on a web page",
			Args:  cobra.ExactArgs(1),
			RunE: func(c *cobra.Command, args []string) error {
				asPage := c.Flags().Changed("html")
				switch {
				case asDot && asPage:
					return usagef("choose one of --dot and --html")
				case asPage && (page == "" || len(page) > 1 && strings.HasPrefix(page, "-")):
					return usagef("--html takes the name of the page to write, or - for standard output")
				case asPage && isSameFile(page, args[0]):
					return usagef("--html %s would overwrite the input", page)
				}
				return flags.start(a, c, args[0], func(ctx context.Context, source *slpc.Source, options slpc.CompileOptions) error {
					if asPage {
						return a.writePage(ctx, page, source, options)
					}
					module, err := slpc.Compile(ctx, source, options)
					if err != nil {
						return err
					}
					if a.noteSolvers(source, len(module.Funcs)); asDot {
						view.Dot(a.stdout, module.Funcs)
					} else {
						fmt.Fprint(a.stdout, module.String())
					}
					return nil
				})
			},
		}
		flags.add(c)
		c.Flags().BoolVar(&asDot, "dot", false, "print a graph for Graphviz")
		c.Flags().StringVar(&page, "html", "", "write a self-contained page to `FILE`, or to standard output for -")
		return c
	})
}

func isSameFile(path, other string) bool {
	first, err := os.Stat(path)
	second, otherErr := os.Stat(other)
	return err == nil && otherErr == nil && os.SameFile(first, second)
}

func (a *app) writePage(ctx context.Context, path string, source *slpc.Source, options slpc.CompileOptions) error {
	page, compiled := &view.Page{Source: view.File{Name: source.Name(), Text: source.Text()}}, false
	options.Optimize.Trace = func(pass string, f *ir.Func) {
		if !compiled { // a solver optimises parts of its own while it is generated
			page.Record(pass, f)
		}
	}
	module, err := slpc.Compile(ctx, source, options)
	if err != nil {
		return err
	}
	compiled = true
	page.Settings = fmt.Sprintf("--type %s -O%d --optimize %s", module.Type, options.Optimize.Level, options.Optimize.Objective)
	output, err := slpc.Generate(ctx, module, slpc.GenerateOptions{Options: codegen.Options{Target: codegen.Target{Package: "generated"}}})
	if err != nil {
		return err
	}
	for _, file := range output.Files {
		page.Generated = append(page.Generated, view.File{Name: file.Name, Text: string(file.Content)})
	}
	if path == "-" {
		return page.Write(a.stdout)
	}
	var html bytes.Buffer
	if err := page.Write(&html); err != nil {
		return err
	}
	return os.WriteFile(path, html.Bytes(), 0o666)
}
