package horner

import (
	"context"
	"math"
	"sync"

	"golang.org/x/sync/errgroup"
)

// Config steers a search. Work is counted in steps of a few nanoseconds.
type Config struct {
	Prices
	// Growth, at least 1, bounds cancellation: a coefficient is written as a sum of two only if
	// their magnitudes add up to no more than this many times its own.
	Growth int64
	// Chains is the number of independent searches, and Threads how many run at once.
	Chains, Threads int
	// OrderWork is what each chain spends on the global order, and ReviseWork on single splits.
	OrderWork, ReviseWork int64
	// MaxSweeps bounds how often a chain goes over the program.
	MaxSweeps int
	// Heat is the chance in 256, at the start, that a move may lengthen the program.
	Heat int
	Seed uint64
	// Progress, unless nil, is called by one goroutine at a time.
	Progress func(done, total int)
}

// stages is the number of steps in which a chain cools and reports progress.
const stages = 64

// Search returns a program for the polynomials of s. The result does not depend on c.Threads.
func Search(ctx context.Context, s *System, c Config) (*Program, error) {
	orders := newOrders(s)
	programs := make([]*Program, c.Chains)
	var mutex sync.Mutex
	done := 0
	advance := func() {
		mutex.Lock()
		defer mutex.Unlock()
		if done++; c.Progress != nil {
			c.Progress(done, stages*c.Chains)
		}
	}
	var group errgroup.Group
	group.SetLimit(c.Threads)
	for chain := range programs {
		group.Go(func() error {
			rng := random(mix(c.Seed + uint64(chain)<<32))
			rank := orders.search(ctx, &rng, c.OrderWork)
			p := newPlanner(ctx, s, &c, rank, rng)
			if !p.start(byOrder) {
				return ctx.Err()
			}
			// Where little is shared, each part may as well follow its own most frequent variable.
			unshared := s.Terms() < 1000 || 3*p.cost > 2*s.Terms()*(c.Sum+c.Product)
			if unshared && c.OrderWork > 0 {
				rival := newPlanner(ctx, s, &c, rank, rng)
				if rival.limit = p.cost - 1; rival.start(byCount) && rival.cost < p.cost {
					p = rival
				}
			}
			p.anneal(&c, advance)
			programs[chain] = p.program()
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	best := programs[0]
	for _, program := range programs {
		if program.Cost < best.Cost {
			best = program
		}
	}
	return best, nil
}

// Polynomials are split anew in every sweep up to the first number of terms, and never beyond the second.
const (
	alwaysRevised = 8
	maxRevised    = 256
)

// anneal sweeps over the polynomials and tries another split for each, ever less tolerant of a loss.
func (p *planner) anneal(c *Config, advance func()) {
	p.style, p.work = byEstimate, 0
	stage := 0
	for sweep := 0; sweep < c.MaxSweeps && stage < stages && c.ReviseWork > 0; sweep++ {
		nodes, before := p.revisable(), p.cost
		for i := range nodes {
			j := i + p.rng.below(len(nodes)-i)
			nodes[i], nodes[j] = nodes[j], nodes[i]
			reached := max(p.work/(c.ReviseWork/stages+1), stages*int64(sweep)/int64(c.MaxSweeps))
			for ; stage < int(min(reached, stages)); stage++ {
				advance()
			}
			if stage == stages || i%64 == 0 && p.ctx.Err() != nil {
				return
			}
			// A large polynomial is dear to split anew, so it gets fewer tries.
			if n := nodes[i]; n.refs > 0 && p.rng.below(len(n.terms)) < alwaysRevised {
				p.revise(n, c.Heat*max(stages*7/8-stage, 0)/(stages*7/8))
			}
		}
		if c.Heat == 0 && len(nodes) > 500 && p.cost == before {
			break
		}
	}
	for ; stage < stages; stage++ {
		advance()
	}
}

// revisable returns the live polynomials that are small enough to split anew.
func (p *planner) revisable() (nodes []*node) {
	p.walk(func(n *node) {
		if n.terms != nil && len(n.terms) <= maxRevised {
			nodes = append(nodes, n)
		}
	})
	return nodes
}

// revise tries another split for n, and keeps it unless it costs more than chance allows.
func (p *planner) revise(n *node, heat int) {
	allowed := p.cost
	for p.rng.below(256) < heat {
		allowed += p.Product
	}
	p.referThrough(&n.recipe, -1)
	p.limit = allowed - p.Sum
	r, ok := p.plan(n, moveNoise)
	if p.limit = math.MaxInt; ok && p.cost+p.price(&r) <= allowed {
		n.recipe = r
	}
	p.referThrough(&n.recipe, 1)
	p.settle()
}
