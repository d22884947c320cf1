package nullstellensatz_test

import (
	"fmt"
	"testing"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/examples/nullstellensatz"
	"github.com/slpc-dev/slpc/internal/solve/geometry"
	"github.com/slpc-dev/slpc/internal/solve/problem"
)

func TestCofactorsMeetTheLowerBound(t *testing.T) {
	for _, c := range []struct{ n, d, degree int }{{3, 2, 4}, {3, 3, 18}, {4, 2, 8}, {4, 3, 54}, {6, 2, 32}} {
		options := slpc.ParseOptions{Defines: map[string]string{"n": fmt.Sprint(c.n), "d": fmt.Sprint(c.d)}}
		source, err := slpc.Parse("masser.slp", []byte(nullstellensatz.Program), options)
		if err != nil {
			t.Fatal(err)
		}
		f, err := source.Func(t.Context(), "", source.Domain())
		if err != nil {
			t.Fatal(err)
		}
		p, err := problem.New(f)
		if err != nil {
			t.Fatal(err)
		}
		certificate, err := geometry.Certify(t.Context(), p, geometry.Question{}, geometry.Options{})
		if err != nil || certificate == nil {
			t.Fatalf("%v: no certificate: %v", c, err)
		}
		if got := certificate.Cofactors[0].Degree(); got != c.degree {
			t.Errorf("%v: the first cofactor has degree %d", c, got)
		}
	}
}
