package family

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Planted returns a seeded system in msolve's form whose solutions are a union of two or three
// random varieties, some of them doubled, and for each dimension the degree that the union has there.
func Planted(seed, characteristic uint64) (text string, degrees map[int]int) {
	random := rand.New(rand.NewPCG(seed, 0))
	names := []string{"x", "y", "z", "w"}[:3+random.IntN(2)]
	form := func() string {
		sum := fmt.Sprint(1 + random.IntN(99))
		for _, name := range names {
			sum += fmt.Sprintf("%+d*%s", (1+random.IntN(99))*(1-2*random.IntN(2)), name)
		}
		return "(" + sum + ")"
	}
	// The union is the zero set of all products of one equation from each variety.
	products, degrees := []string{"1"}, map[int]int{}
	for range 2 + random.IntN(2) {
		equations, degree := make([]string, 1+random.IntN(len(names))), 1
		for i := range equations {
			equations[i] = form()
		}
		switch random.IntN(3) {
		case 0:
			equations[0], degree = fmt.Sprintf("(%s*%s+%s)", form(), form(), form()), 2
		case 1:
			equations[0] += "^2"
		}
		degrees[len(names)-len(equations)] += degree
		var next []string
		for _, product := range products {
			for _, equation := range equations {
				next = append(next, product+"*"+equation)
			}
		}
		products = next
	}
	return fmt.Sprintf("%s\n%d\n%s\n", strings.Join(names, ","), characteristic, strings.Join(products, ",\n")), degrees
}
