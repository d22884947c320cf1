package solve

import (
	"context"
	"errors"
	"fmt"

	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/internal/solve/kronecker"
	"github.com/slpc-dev/slpc/internal/solve/problem"
)

// automatic is the method when none is named: a Gröbner basis, unless the input is too large to expand.
func automatic(ctx context.Context, p *problem.Problem, options answer.Options) (*answer.Answer, error) {
	if kronecker.Expandable(p.Equations) && kronecker.Expandable(p.NonZero) {
		return Exact(nil)(ctx, p, options)
	}
	a, refusal := Kronecker(ctx, p, options)
	if !errors.Is(refusal, kronecker.ErrMultiple) && !errors.Is(refusal, kronecker.ErrSmallField) {
		return a, refusal
	}
	// The number of terms is only bounded, so expansion may yet succeed.
	a, err := Exact(nil)(ctx, p, options)
	if errors.Is(err, expand.ErrTooLarge) {
		err = fmt.Errorf("%w; and %w", refusal, err)
	}
	return a, err
}
