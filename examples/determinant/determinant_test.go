package determinant_test

import (
	"context"
	"fmt"
	"log"
	"reflect"
	"testing"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/examples/determinant"
)

func Example() {
	source, err := slpc.Parse("determinant.slp", []byte(determinant.Program), slpc.ParseOptions{Characteristic: new(uint64(1073741827))})
	if err != nil {
		log.Fatal(err)
	}
	answer, err := slpc.Solve(context.Background(), source, slpc.SolveOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Distinct, "solutions")
	// Output: 28 solutions
}

func TestASmallCaseAgreesWithExpansion(t *testing.T) {
	source, err := slpc.Parse("determinant.slp", []byte(determinant.Program), slpc.ParseOptions{Defines: map[string]string{"n": "4", "size": "7"}})
	if err != nil {
		t.Fatal(err)
	}
	var points [2][]string
	for i, method := range []string{"kronecker", "rur"} {
		answer, err := slpc.Solve(t.Context(), source, slpc.SolveOptions{Method: method, Complex: true, Verify: true})
		if err != nil {
			t.Fatal(err)
		}
		for _, s := range answer.Solutions {
			points[i] = append(points[i], fmt.Sprintf("%.8g %.8g", s.Point[0].Complex128(), s.Point[3].Complex128()))
		}
	}
	if len(points[0]) != 14 || !reflect.DeepEqual(points[0], points[1]) {
		t.Errorf("by evaluation %v\nby expansion %v", points[0], points[1])
	}
}
