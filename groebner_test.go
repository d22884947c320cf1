package slpc_test

import (
	"context"
	"fmt"
	"log"

	"github.com/slpc-dev/slpc"
)

func ExampleGroebner() {
	source, err := slpc.Parse("parabola", []byte("x = 2t, y = 3t^2"), slpc.ParseOptions{})
	if err != nil {
		log.Fatal(err)
	}
	basis, err := slpc.Groebner(context.Background(), source, slpc.GroebnerOptions{Eliminate: []string{"t"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(basis.Variables, basis.Polys)
	// Output: [x y] [[{1/1 [2 0]} {-4/3 [0 1]}]]
}
