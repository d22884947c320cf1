package solve

import (
	"context"

	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/internal/solve/problem"
)

// automatic is the method when none is named.
func automatic(ctx context.Context, p *problem.Problem, options answer.Options) (*answer.Answer, error) {
	return Exact(nil)(ctx, p, options)
}
