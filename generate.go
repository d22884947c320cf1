package slpc

import (
	"context"

	"github.com/slpc-dev/slpc/codegen"
)

// GenerateOptions say what [Generate] writes.
type GenerateOptions struct {
	// Options describe the package, as [codegen.Inspect] finds it, and the flavour of the code.
	codegen.Options
	// Report, if it is not nil, is given a line for people about each solver that is derived.
	Report func(line string)
}

// Generate returns the Go source and the assembly of a module. [codegen.Write] puts them on the disk.
func Generate(ctx context.Context, m *Module, options GenerateOptions) (*codegen.Output, error) {
	input := codegen.Input{Source: m.source.Name(), Funcs: m.Funcs, Written: m.written, Type: m.Type}
	if system := m.source.file.System; system != nil {
		input.Variables, input.Parameters = append([]string{}, system.Unknowns...), system.Params
	}
	if options.Report == nil {
		options.Report = func(string) {}
	}
	var err error
	if input.Solvers, err = m.deriveSolvers(ctx, options.Report); err != nil {
		return nil, err
	}
	return codegen.Generate(ctx, input, options.Options)
}
