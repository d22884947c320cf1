// Command linalg times slpc's linear algebra beside FLINT, gonum and PARI/GP.
package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/bench/internal/harness"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes"
)

const (
	prime   = 1<<31 - 1
	modular = "mod:2147483647"
	// batchSize is the number of matrices in a batch, here and in the drivers.
	batchSize = 256
)

type suite struct{ *harness.Suite }

func main() {
	harness.Main("Linear algebra", func(h *harness.Suite) {
		s := suite{h}
		for _, part := range []struct {
			name string
			run  func()
		}{{"modular", s.modular}, {"float", s.floating}, {"gradient", s.gradients}, {"compact", s.compact}, {"cesaratto", s.cesaratto}} {
			if s.Wants(part.name) {
				part.run()
			}
		}
	})
}

// timing is a line of a driver's output.
type timing struct{ seconds, check float64 }

func (s suite) parse(output string) map[string]timing {
	timings := map[string]timing{}
	for line := range strings.Lines(output) {
		var name string
		var t timing
		_, err := fmt.Sscan(line, &name, &t.seconds, &t.check)
		s.Check(err)
		timings[name] = t
	}
	return timings
}

// compare prints two timings of the same computation.
func (s suite) compare(name string, ours timing, peerName string, peer timing, target float64) {
	if peer.seconds == 0 {
		s.Row(name, harness.Time(ours.seconds), "")
		return
	}
	if math.Abs(ours.check-peer.check) > 1e-9*math.Abs(peer.check) {
		s.Check(fmt.Errorf("%s: slpc gives %v and %s gives %v", name, ours.check, peerName, peer.check))
	}
	s.Speed(name, ours.seconds, peerName, peer.seconds, target)
}

// generator is that of the drivers.
func generator() func() uint64 {
	state := uint64(1)
	return func() uint64 {
		state = state*6364136223846793005 + 1
		return state >> 33
	}
}

// build generates a program into a module of its own, with a main file, and builds it.
// It returns the seconds that took and the bytes of generated source.
func (s suite) build(name, elementType, program, main string) (binary string, seconds float64, bytes int64) {
	dir := filepath.Dir(s.Write(name+"/go.mod", "module driver\n\ngo 1.24\n"))
	generated := s.Run(s.Slpc(), "gen", s.Write(name+"/program.slp", program), "--package", "main", "--type", elementType)
	entries, err := os.ReadDir(dir)
	s.Check(err)
	for _, entry := range entries {
		info, err := entry.Info()
		if s.Check(err); filepath.Ext(entry.Name()) != ".slp" {
			bytes += info.Size()
		}
	}
	s.Write(name+"/main.go", main)
	command := exec.Command("go", "build", "-o", "driver", ".")
	command.Dir = dir
	return filepath.Join(dir, "driver"), (generated.Wall + s.Measure(command).Wall).Seconds(), bytes
}

// batches runs a case of the Go driver for each size.
func (s suite) batches(name, elementType, program, body string, sizes ...int) map[string]timing {
	var programs, bodies string
	for _, n := range sizes {
		programs += strings.ReplaceAll(program, "SIZE", strconv.Itoa(n))
		bodies += strings.ReplaceAll(body, "SIZE", strconv.Itoa(n))
	}
	binary, _, _ := s.build(name, elementType, programs, goDriver+"func main() {\n"+bodies+"}\n")
	return s.parse(s.Run(binary).Stdout)
}

func (s suite) flint() map[string]timing {
	gcc, found := s.Peer("gcc")
	if !found {
		return nil
	}
	binary := filepath.Join(s.Dir, "flint")
	if _, err := harness.Try(exec.Command(gcc, "-O2", "-o", binary, s.Write("flint.c", flintDriver), "-lflint", "-lgmp")); err != nil {
		s.Row("FLINT", "", "missing: its headers or library were not found")
		return nil
	}
	return s.parse(s.Run(binary).Stdout)
}

func (s suite) modular() {
	flint := s.flint()
	ours := s.batches("modular", modular, "func CharPolySIZE(A[SIZE,SIZE]) = berkowitz(A)\n", charPolyCase, 8, 16)
	s.compare("berkowitz 8x8 mod 2^31-1, batch", ours["charpoly8"], "FLINT", flint["charpoly8"], 10)
	s.compare("berkowitz 16x16 mod 2^31-1, batch", ours["charpoly16"], "FLINT", flint["charpoly16"], 2)

	field, err := ring.NewPrime(prime)
	s.Check(err)
	random := func(rows, cols int) matrix.Dense[uint64] {
		next := generator()
		return matrix.Tabulate(rows, cols, func(int, int) uint64 { return next() % prime })
	}
	a, result := random(500, 500), []uint64(nil)
	seconds := harness.Best(func() { result, err = matrix.CharPoly(context.Background(), field, a) })
	s.Check(err)
	s.compare("matrix.CharPoly 500x500", timing{seconds, float64(result[0])}, "FLINT", flint["charpoly500"], 1)
	s.compare("matrix.CharPoly 500x500", timing{seconds, float64(result[0])}, "PARI/GP", s.pari(fmt.Sprintf(
		"s=1;A=matrix(500,500);for(i=1,500,for(j=1,500,s=(s*6364136223846793005+1)%%2^64;A[i,j]=Mod(s>>33,%d)));", prime),
		"lift(polcoef(charpoly(A),0))", 1), 0)
	for _, n := range []int{1000, 1000000} {
		factors := random(2, n)
		seconds := harness.Best(func() { result = poly.Over(field).Mul(factors.Row(0), factors.Row(1)) })
		s.compare(fmt.Sprint("polynomial product, length ", n), timing{seconds, float64(result[n])}, "FLINT", flint[fmt.Sprint("product", n)], 0)
	}
}

// pari times an expression, whose value is the check.
func (s suite) pari(setup, expression string, rounds int) timing {
	gp, found := s.Peer("gp")
	if !found {
		return timing{}
	}
	script := fmt.Sprintf("%s\nstart=getabstime();for(k=1,%d,check=%s);printf(\"pari %%.9f %%d\\n\",(getabstime()-start)/%d,check);quit\n",
		setup, rounds, expression, 1000*rounds)
	return s.parse(s.Run(gp, "-q", "-f", "-s", "2G", s.Write("script.gp", script)).Stdout)["pari"]
}

func (s suite) floating() {
	sizes := []int{4, 5, 6, 7, 8}
	ours := s.batches("float", "float64",
		"func DetSIZE(A[SIZE,SIZE]) = det(A)\nfunc SolveSIZE(A[SIZE,SIZE], b[SIZE]) = linsolve(A, b)\n", floatCase, sizes...)
	for _, n := range sizes {
		next := generator()
		problems := matrix.Tabulate(batchSize, n*n+n, func(int, int) float64 { return float64(next())/(1<<30) - 1 })
		var as []*mat.Dense
		var bs []*mat.VecDense
		for k := range batchSize {
			as, bs = append(as, mat.NewDense(n, n, problems.Row(k)[:n*n])), append(bs, mat.NewVecDense(n, problems.Row(k)[n*n:]))
		}
		// mat also estimates the condition number. LAPACK's bare factorisation is the quickest that gonum offers.
		var x mat.VecDense
		lu, side, swaps := mat.NewDense(n, n, nil).RawMatrix(), mat.NewDense(n, 1, nil).RawMatrix(), make([]int, n)
		factor := func(k int) {
			copy(lu.Data, problems.Row(k))
			lapack64.Getrf(lu, swaps)
		}
		for i, one := range []func(k int) float64{
			func(k int) float64 { return mat.Det(as[k]) },
			func(k int) float64 { s.Check(x.SolveVec(as[k], bs[k])); return x.AtVec(0) },
			func(k int) float64 {
				det := 1.0
				factor(k)
				for j := range n {
					det *= lu.Data[j*n+j]
				}
				return det
			},
			func(k int) float64 {
				factor(k)
				copy(side.Data, problems.Row(k)[n*n:])
				lapack64.Getrs(blas.NoTrans, lu, side, swaps)
				return side.Data[0]
			},
		} {
			var peer timing
			peer.seconds = harness.Best(func() {
				peer.check = 0
				for k := range batchSize {
					peer.check += math.Abs(one(k))
				}
			}) / batchSize
			name := [...]string{"det", "linsolve"}[i%2]
			s.compare(fmt.Sprintf("%s %dx%[2]d float64, batch", name, n), ours[fmt.Sprint(name, n)], [...]string{"gonum mat", "gonum lapack64"}[i/2], peer, 10)
		}
	}
}

// lower returns a function of a program as it is written.
func (s suite) lower(program, name string, domain ir.Domain) *ir.Func {
	source, err := slpc.Parse("bench.slp", []byte(program), slpc.ParseOptions{})
	s.Check(err)
	f, err := source.Func(context.Background(), name, domain)
	s.Check(err)
	return f
}

func (s suite) gradients() {
	for _, g := range []string{"(A[10,10]) = det(A)", "(A[50,50]) = det(A)", "(x[1000]) = prod(x)", "(a[8], b[6]) = resultant(a, b)"} {
		program := "func G" + g + "\nfunc F = gradient(G)"
		own, all := passes.Measure(s.lower(program, "G", ir.Domain{})).Ops, passes.Measure(s.lower(program, "F", ir.Domain{})).Ops
		s.Target("gradient of G"+g, fmt.Sprint(all, " ops"), fmt.Sprint("function ", own), fmt.Sprintf("%.2fx", float64(all)/float64(own)), "at most 4x", all <= 4*own)
	}
}

func (s suite) compact() {
	for i, elementType := range []string{"float64", modular} {
		_, seconds, bytes := s.build(fmt.Sprint("compact", i), elementType, "func CharPoly(A[50,50]) = berkowitz(A)\n", "package main\n\nfunc main() {}\n")
		s.Target("berkowitz 50x50 "+elementType+": generate, build", harness.Time(seconds), "", "", "at most 15 s", seconds <= 15)
		s.Target("berkowitz 50x50 "+elementType+": source", fmt.Sprint(bytes/1000, " kB"), "", "", "under 1 MB", bytes < 1e6)
	}
}
