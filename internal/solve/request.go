package solve

import (
	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/ir"
)

// Lower turns an expression in a system's unknowns into a function of them. origin names the text in errors.
type Lower func(origin, text string) (*ir.Func, error)

// Ask adds to options the expressions whose signs are wanted, and the comparisons that solutions must meet.
func Ask(options *answer.Options, signs, comparisons []string, lower Lower) error {
	for _, text := range signs {
		f, err := lower("--sign", text)
		if err != nil {
			return err
		}
		options.Signs = append(options.Signs, answer.Expression{Text: text, Func: f})
	}
	for _, text := range comparisons {
		conditions, err := answer.ParseConditions(text, func(equation string) (*ir.Func, error) { return lower("--where", equation) })
		if err != nil {
			return err
		}
		options.Where = append(options.Where, conditions...)
	}
	return nil
}
