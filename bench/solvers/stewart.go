package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"time"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/bench/internal/harness"
	"github.com/slpc-dev/slpc/internal/planted"
	"github.com/slpc-dev/slpc/internal/solve/parametric"
)

// stewartInstance returns the parameters of a random platform, and the r and g of its planted pose.
func stewartInstance(random planted.Source) (parameters, pose []float64) {
	r, t := random.Vector(), random.Vector()
	var base, joints []planted.Vector
	lengths := []float64{math.Sqrt(planted.Dot(t, t))}
	for range 5 {
		b, p := random.Vector(), random.Vector()
		turn := planted.Scale(2/(1+planted.Dot(r, r)), planted.Cross(r, planted.Add(p, planted.Cross(r, p))))
		end := planted.Add(planted.Add(p, turn), t)
		base, joints, lengths = append(base, b), append(joints, p), append(lengths, planted.Distance(end[:], b[:]))
	}
	g := planted.Add(t, planted.Cross(t, r))
	return slices.Concat(flat(base...), flat(joints...), lengths), slices.Concat(r[:], []float64{-planted.Dot(t, r)}, g[:])
}

// stewart reports how far the generator gets. There is no fast path, so all but the coefficients runs
// just as it does in generated code.
func stewart(s *harness.Suite) {
	const platforms = 20
	ctx, path := context.Background(), examplePath(s, "stewart")
	text, err := os.ReadFile(path)
	s.Check(err)
	source, err := slpc.Parse(path, text, slpc.ParseOptions{})
	s.Check(err)
	legs, err := source.Func(ctx, "Legs", source.Domain())
	s.Check(err)
	start := time.Now()
	derived, err := parametric.Generate(ctx, legs, nil)
	s.Check(err)
	r := derived.Report
	s.Row(fmt.Sprintf("stewart, derive %d solutions, template %d×%d", r.Solutions, r.Rows, r.Columns), harness.Time(time.Since(start).Seconds()), "-")

	solver, random, out, found, complete := derived.Interpreted(), planted.New(4), make([]float64, 7*r.Solutions), 0, 0
	start = time.Now()
	for range platforms {
		parameters, pose := stewartInstance(random)
		n, err := solver.Real(out, parameters)
		if err == nil {
			complete++
		}
		if slices.ContainsFunc(slices.Collect(slices.Chunk(out[:7*n], 7)), func(p []float64) bool { return planted.Distance(p, pose) < tolerance }) {
			found++
		}
	}
	s.Row("stewart, one call", harness.Time(time.Since(start).Seconds()/platforms), "-")
	s.Row("stewart, found to 1e-6", fmt.Sprintf("%d of %d, %d with all 40", found, platforms, complete), "-")
}
