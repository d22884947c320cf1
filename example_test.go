package slpc_test

import (
	"context"
	"fmt"
	"log"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/codegen"
)

func ExampleGenerate() {
	ctx := context.Background()
	source, err := slpc.Parse("circle.txt", []byte("x^2 + y^2 = 1"), slpc.ParseOptions{})
	if err != nil {
		log.Fatal(err)
	}
	module, err := slpc.Compile(ctx, source, slpc.CompileOptions{Type: "bigrat", With: []string{"jacobian"}})
	if err != nil {
		log.Fatal(err)
	}
	options := codegen.Options{Target: codegen.Target{Package: "circle"}, Tests: true}
	output, err := slpc.Generate(ctx, module, slpc.GenerateOptions{Options: options})
	if err != nil {
		log.Fatal(err)
	}
	for _, file := range output.Files { // codegen.Write would put them on the disk
		fmt.Println(file.Name)
	}
	// Output:
	// circle_slpc.go
	// circle_slpc_test.go
}

func ExampleParse() {
	_, err := slpc.Parse("system.txt", []byte("1/2x - y"), slpc.ParseOptions{})
	fmt.Println(err)
	// Output:
	// system.txt:1:4: a product without * after a division is ambiguous: write (a/b)*c or a/(b*c)
	//   1/2x - y
	//      ^
}
