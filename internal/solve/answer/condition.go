package answer

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
)

// Expression is a scalar function of the user's unknowns.
type Expression struct {
	Text string
	Func *ir.Func
}

// Condition holds where an expression has one of the allowed signs.
type Condition struct {
	Expression
	Allowed []Sign
}

var (
	relation    = regexp.MustCompile(`<=|>=|==|!=|[<>=≤≥≠]`)
	conjunction = regexp.MustCompile(`\sand\s|&&`)
)

func allowedBy(relation string) []Sign {
	switch relation {
	case "<":
		return []Sign{Negative}
	case ">":
		return []Sign{Positive}
	case "<=", "≤":
		return []Sign{Negative, Zero}
	case ">=", "≥":
		return []Sign{Zero, Positive}
	case "!=", "≠":
		return []Sign{Negative, Positive, NotReal}
	}
	return []Sign{Zero}
}

// ParseConditions reads a comparison such as "x > 0", or a chain such as "0 < x <= y", or several
// joined by "and". lower turns an equation a = b into the function a - b.
func ParseConditions(text string, lower func(equation string) (*ir.Func, error)) (conditions []Condition, err error) {
	chains := conjunction.Split(text, -1)
	if slices.ContainsFunc(chains, notComparison) {
		chains = []string{text} // An unknown may be called "and".
	}
	if notComparison(chains[0]) {
		return nil, fmt.Errorf("%q is not a comparison such as 'x > 0'; the relations are <, <=, ==, !=, >= and >", text)
	}
	for _, chain := range chains {
		sides := relation.Split(chain, -1)
		for i, r := range relation.FindAllString(chain, -1) {
			f, err := lower(sides[i] + "=" + sides[i+1])
			if err != nil {
				return nil, err
			}
			conditions = append(conditions, Condition{Expression{strings.TrimSpace(sides[i] + r + sides[i+1]), f}, allowedBy(r)})
		}
	}
	return conditions, nil
}

func notComparison(text string) bool {
	sides := relation.Split(text, -1)
	return len(sides) < 2 || slices.ContainsFunc(sides, func(side string) bool { return strings.TrimSpace(side) == "" })
}

// Fractions returns the expressions of the signs, and then of the conditions, as numerators and
// denominators in the unknowns of p. It is an error if one has no meaning there.
func (o Options) Fractions(p *problem.Problem) ([]*ir.Func, error) {
	expressions, ordered := slices.Clone(o.Signs), len(o.Signs) > 0
	for _, c := range o.Where {
		expressions = append(expressions, c.Expression)
		ordered = ordered || slices.Contains(c.Allowed, Negative) != slices.Contains(c.Allowed, Positive)
	}
	if ordered && p.Characteristic() != 0 {
		return nil, fmt.Errorf("the field modulo %d has no order, so no signs; only conditions with == and != apply", p.Characteristic())
	}
	fractions := make([]*ir.Func, len(expressions))
	for i, e := range expressions {
		var err error
		if fractions[i], err = p.Rewrite(e.Func); err != nil {
			return nil, fmt.Errorf("in %q: %w", e.Text, err)
		}
	}
	return fractions, nil
}

// admit takes the sign of each of [Options.Fractions] at a solution. It records those that were
// asked for, and reports whether the solution is to be listed.
func (o Options) admit(s *Solution, signs []Sign) bool {
	s.Signs = slices.Clip(signs[:len(o.Signs)])
	for i, c := range o.Where {
		if !slices.Contains(c.Allowed, signs[len(o.Signs)+i]) {
			return false
		}
	}
	return s.Real || o.Complex
}
