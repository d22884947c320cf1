package parametric

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

// Bounds on the search, all in counts and none in time, so that every machine finds the same solver.
const (
	maxEigenvalues = 40
	maxPlanRows    = 400
	// planBudget is spent by the entries visited in deriving and building plans.
	planBudget = 1 << 28
	maxPlans   = 160
	// finalists is how many of the smallest plans are run.
	finalists = 8
	// carefulPenalty is the cost of an operation of the careful path, in operations across lanes.
	carefulPenalty = 24
)

// search finds plans for one group of symmetries.
type search struct {
	*quotient
	symmetry  symmetry
	matrices  map[string]*macaulay
	seen      map[string]bool
	plans     []*plan
	remaining int64
	built     int
}

// chooseFastPath gives the solver its stages, unless none are better than the careful path alone.
// choose picks among the plans of a search, which come by rising size.
func (q *quotient) chooseFastPath(ctx context.Context, s *Solver, choose func(*search) error) error {
	if s.System.Multiple > 0 {
		return nil
	}
	if err := q.findVanishing(ctx); err != nil {
		return err
	}
	groups := []symmetry{{}}
	if g := signSymmetry(len(q.names), q.terms); !q.isModular() && len(g.flips) > 0 && len(g.invariant(q.basis))<<len(g.flips) == len(q.basis) {
		groups = []symmetry{g, {}}
	}
	for _, g := range groups {
		if len(g.invariant(q.basis)) > maxEigenvalues {
			continue
		}
		x := &search{quotient: q, symmetry: g, matrices: map[string]*macaulay{}, seen: map[string]bool{}, remaining: planBudget}
		// A single monomial makes the cheapest action; a combination separates solutions where none
		// does; and squares fill the gaps in the Sturm chain of a polynomial such as x³ - a.
		for _, actions := range [][]polynomial[int]{x.monomialActions(), x.mixedActions(false), x.mixedActions(true)} {
			if err := x.findPlans(ctx, actions); err != nil {
				return err
			}
			slices.SortStableFunc(x.plans, func(a, b *plan) int { return a.operations - b.operations })
			if err := choose(x); err != nil || s.Stages != nil {
				return err
			}
		}
	}
	return nil
}

func (x *search) monomialActions() (actions []polynomial[int]) {
	monomials := multiples([]monomial{unit(len(x.names))})
	if len(x.symmetry.flips) > 0 {
		changing := without(monomials, x.symmetry.invariant(monomials))
		monomials = append(monomials, grevlex(len(x.names)).descending(multiples(changing))...)
	}
	for _, m := range slices.Backward(x.symmetry.invariant(monomials)) {
		actions = append(actions, polynomial[int]{[]monomial{m}, []int{1}})
	}
	return actions
}

func (x *search) mixedActions(squares bool) []polynomial[int] {
	actions := make([]polynomial[int], 2)
	for i := range actions {
		for _, m := range x.symmetry.coordinates(len(x.names)) {
			actions[i].add(m, (40+x.random.IntN(60))*(1-2*x.random.IntN(2)))
			if squares {
				actions[i].add(m.times(m), 10+x.random.IntN(20))
			}
		}
		// A constant keeps a solution at the origin from being a zero eigenvalue.
		actions[i].add(unit(len(x.names)), 7)
	}
	return actions
}

// orders returns the degree order, then with each variable last, then some with weights.
func (x *search) orders() (orders []order) {
	n := len(x.names)
	for round := range 3 * n {
		o := grevlex(n)
		o.variables = slices.Concat(o.variables[round%n:], o.variables[:round%n])
		switch round / n {
		case 1:
			for _, v := range o.variables[1:] {
				o.weights[v] = 2
			}
		case 2:
			x.random.Shuffle(n, func(i, j int) { o.variables[i], o.variables[j] = o.variables[j], o.variables[i] })
			for v := range o.weights {
				o.weights[v] = 3 + x.random.IntN(3)
			}
		}
		orders = append(orders, o)
	}
	return orders
}

func (x *search) findPlans(ctx context.Context, actions []polynomial[int]) error {
	x.plans, x.built, x.remaining = nil, 0, planBudget
	for _, o := range x.orders() {
		basis := x.symmetry.invariant(x.basisFor(o))
		for _, action := range actions {
			if x.remaining <= 0 || x.built >= maxPlans {
				return nil
			}
			p := newPlan(x.symmetry, action, basis)
			relations, err := x.relations(ctx, p.wanted, basis)
			if err != nil {
				return err
			}
			for _, p.reduceBy = range []*order{&o, nil} {
				if err := x.consider(ctx, p, relations); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// matrix returns the Macaulay matrix of the equations as a plan first reduces them.
func (x *search) matrix(reduceBy *order, byShift bool) *macaulay {
	if reduceBy == nil && !byShift {
		return x.macaulay
	}
	equations := x.sample
	if reduceBy != nil {
		t := x.newTracer()
		given, _ := x.givenEquations(t.b)
		equations = nil
		for _, p := range t.reduced(given, *reduceBy) {
			shadows := polynomial[uint64]{monomials: p.monomials}
			for _, c := range p.coefficients {
				shadows.coefficients = append(shadows.coefficients, c.shadow)
			}
			equations = append(equations, shadows)
		}
	}
	key := fmt.Sprint(byShift, equations)
	if x.matrices[key] == nil {
		x.matrices[key] = newMacaulay(x.field, equations, byShift)
	}
	return x.matrices[key]
}

// consider completes a plan with the fewest rows that it finds, and keeps it if it works modulo the prime.
func (x *search) consider(ctx context.Context, p plan, relations []polynomial[uint64]) error {
	var source *macaulay
	for _, byShift := range []bool{false, true} {
		m := x.matrix(p.reduceBy, byShift)
		rows, ok := m.rowsFor(x.random, relations)
		for !ok && m.degree() < x.maxDegree && m.nextColumns() <= MaxMonomials && x.remaining > 0 {
			columns := int64(m.nextColumns())
			x.remaining -= columns * columns * columns / 64
			if err := m.grow(ctx); err != nil {
				return err
			}
			rows, ok = m.rowsFor(x.random, relations)
		}
		if ok && (source == nil || len(rows) < len(p.rows)) {
			source, p.rows = m, rows
		}
	}
	if source == nil || len(p.rows) > maxPlanRows {
		return nil
	}
	key := fmt.Sprint(p.action, p.chains, p.rows, support(source.equations))
	if x.seen[key] {
		return nil
	}
	x.seen[key], p.columns = true, len(source.supportOf(p.rows))
	e, err := x.buildElimination(&p, 1)
	x.built++
	x.remaining -= int64(len(p.rows)*len(p.rows)) * int64(p.columns)
	switch {
	case errors.Is(err, errUnsuitable):
		x.remaining -= 256 * maxOperations
	case err != nil:
		return err
	case hasChain(x.field, e.polynomial):
		p.operations = operations(e.kernel)
		x.plans = append(x.plans, &p)
		fallthrough
	default:
		x.remaining -= 128 * int64(operations(e.kernel))
	}
	return ctx.Err()
}

// candidate is a plan with a width of pivoting.
type candidate struct {
	plan   *plan
	stages *Stages
	cost   float64
}

// compete runs the smallest plans with each width on more and more instances, dropping the worse ones.
func (x *search) compete(ctx context.Context, t *trial, s *Solver) error {
	var field []candidate
	taken, total := map[int]int{}, 0
	for _, p := range x.plans {
		// Plans of one size are mostly one plan under a renaming of the variables.
		if taken[p.operations]++; taken[p.operations] > 1 || len(taken) > finalists || total > 8*maxOperations {
			continue
		}
		for _, width := range []int{1, 2, 3, allRivals} {
			stages, err := x.buildStages(p, width)
			if errors.Is(err, errUnsuitable) {
				break
			} else if err != nil {
				return err
			}
			if len(field) == 0 || operations(field[len(field)-1].stages.Eliminate) != operations(stages.Eliminate) {
				field, total = append(field, candidate{plan: p, stages: stages}), total+operations(stages.Eliminate)
			}
		}
	}
	careful := float64(t.carefulCost) * carefulPenalty
	for _, round := range []struct{ samples, survivors int }{{64, 12}, {512, 4}, {trialSamples, 1}} {
		for i := range field {
			c := &field[i]
			fixed, each := c.stages.operations(s.Coefficients)
			work := fixed + each*(c.stages.Roots+1)/2
			samples := min(round.samples, max(64, trialBudget/work))
			failures, err := t.failures(ctx, c.stages, samples)
			if err != nil {
				return err
			}
			c.cost = float64(work) + float64(careful*float64(failures))/float64(samples)
		}
		slices.SortStableFunc(field, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
		field = slices.DeleteFunc(field[:min(len(field), round.survivors)], func(c candidate) bool { return c.cost > careful*0.75 })
	}
	if len(field) > 0 {
		x.adopt(s, field[0].plan, field[0].stages)
	}
	return nil
}

func (x *search) adopt(s *Solver, p *plan, stages *Stages) {
	r := &s.Report
	s.Stages, r.Rows, r.Columns, r.Action, r.Eigenvalues = stages, len(p.rows), p.columns, x.format(p.action), stages.Roots
	r.Operations, r.PerSolution = stages.operations(s.Coefficients)
}

func (x *search) buildStages(p *plan, width int) (*Stages, error) {
	e, err := x.buildElimination(p, width)
	if err != nil {
		return nil, err
	}
	d := len(e.polynomial)
	s := &Stages{Roots: d, Forms: len(e.outputs), Flips: p.symmetry.elements(), Eliminate: e.kernel}
	var errs [6]error
	s.Chain, errs[0] = buildChain(d)
	s.Bisect, errs[1] = buildBisect(d)
	s.Refine, errs[2] = buildRefine(d)
	s.Lift, errs[3] = x.buildLift(p, e)
	s.Polish, errs[4] = x.buildPolish(p.action, x.vanishing)
	s.Start, errs[5] = buildStart()
	return s, errors.Join(errs[:]...)
}

// operations returns those of an instance, and of a real eigenvalue with a typical number of steps.
func (s *Stages) operations(coefficients *ir.Func) (fixed, each int) {
	if s.Square != nil {
		return operations(coefficients) + operations(s.Eliminate) + bits.Len64(s.Square.Domain.Modulus)*operations(s.Square), operations(s.Lift)
	}
	return operations(coefficients) + 2*operations(s.Eliminate) + operations(s.Chain),
		3*operations(s.Bisect) + 3*operations(s.Refine) + operations(s.Lift) + operations(s.Polish)
}

func (x *search) format(action polynomial[int]) string {
	if len(action.monomials) > 1 {
		return "a combination of the unknowns"
	}
	return action.monomials[0].format(x.names)
}
