package codegen_test

import (
	"context"
	"fmt"
	"log"

	"github.com/slpc-dev/slpc/codegen"
	"github.com/slpc-dev/slpc/ir"
)

// A function that was built by hand, and not read from a file, becomes Go.
func ExampleGenerate() {
	element := codegen.Type{Kind: codegen.Float32}
	b := ir.NewBuilder(element.Domain())
	f, err := b.Finish(ir.Flat("Cube", 1, 1), []ir.Value{b.Pow(b.Input(0), 3)})
	if err != nil {
		log.Fatal(err)
	}
	output, err := codegen.Generate(context.Background(),
		codegen.Input{Source: "cube", Funcs: []*ir.Func{f}, Type: element},
		codegen.Options{Target: codegen.Target{Package: "cube"}})
	if err != nil {
		log.Fatal(err)
	}
	for _, file := range output.Files {
		fmt.Println(file.Name)
	}
	// Output:
	// cube_slpc.go
	// cube_slpc_amd64.go
	// cube_slpc_amd64.s
	// cube_slpc_arm64.go
	// cube_slpc_arm64.s
	// cube_slpc_other.go
}
