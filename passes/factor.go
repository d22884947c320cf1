package passes

import (
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes/internal/horner"
)

// factoring is one reading of a function, ready to be searched.
type factoring struct {
	*polynomials
	f      *ir.Func
	roots  []ir.Value
	needed []bool
	offers reading
}

func newFactoring(f *ir.Func, r reading) *factoring {
	b := ir.NewBuilder(f.Domain)
	polys, needed, offers := lift(f, b, r)
	s := &factoring{polynomials: newPolynomials(f, b, polys, r.integral), f: f, needed: needed, offers: offers}
	for _, p := range polys {
		s.roots = append(s.roots, p.root)
	}
	return s
}

// run searches once, and returns the function with its polynomials replaced.
func (s *factoring) run(o *optimizer, config horner.Config) (*ir.Func, error) {
	if err := s.search(o.ctx, config); err != nil {
		return nil, err
	}
	renamed, next := make([]ir.Value, len(s.f.Code)), 0
	for i := range s.f.Code {
		switch v := ir.Value(i); {
		case next < len(s.roots) && s.roots[next] == v:
			renamed[v] = s.emit(next, renamed)
			next++
		case s.needed[v]:
			renamed[v] = s.b.Copy(s.f, v, renamed)
		}
	}
	g, err := s.b.FinishAs(s.f, renamed)
	if err != nil {
		return nil, err
	}
	if absorbed, err := absorb(g); err == nil && keepsRange(g, absorbed) && o.shorter(absorbed, g) {
		return absorbed, nil
	}
	return g, nil
}

// factor rewrites the polynomials of f by Horner schemes, contents and kernels. Where f can be read
// in several ways, a quick try picks the one that is searched.
func (o *optimizer) factor(f *ir.Func) (*ir.Func, error) {
	r := reading{monomials: true}
	s := newFactoring(f, r)
	if o.Level > 1 && (s.offers != reading{} || s.fractions) {
		best, _ := s.run(o, o.quickSearch(f.Domain))
		try := func(other reading) {
			if g, err := newFactoring(f, other).run(o, o.quickSearch(f.Domain)); err == nil && (best == nil || o.shorter(g, best)) {
				r, best = other, g
			}
		}
		if s.offers.nested {
			try(reading{monomials: true, nested: true})
		}
		if s.offers.unshared {
			try(reading{monomials: true, nested: true, unshared: true})
		}
		if s.fractions {
			try(reading{monomials: true, nested: r.nested, unshared: r.unshared, integral: true})
		}
		// A long program that was written with care is not worth the search at the default level.
		if o.Level == 2 && o.Effort == 1 && s.system.Terms() > 10000 && best != nil && !o.shorter(best, f) {
			return f, nil
		}
		s = newFactoring(f, r)
	}
	return s.run(o, o.fullSearch(f.Domain, s.system.Terms()))
}

// refactor is [optimizer.factor] that leaves every shared value as it is, so it keeps what the
// author or an earlier pass has found, and takes common factors out of the rest.
func (o *optimizer) refactor(f *ir.Func) (*ir.Func, error) {
	s := newFactoring(f, reading{nested: true})
	config := o.quickSearch(f.Domain)
	if o.Level > 1 {
		config.MaxSweeps, config.ReviseWork = 8*o.Level, min(1e4+200*int64(s.system.Terms()), 1e6)<<(5*(o.Level-2))
	}
	return s.run(o, config)
}

// quickSearch builds one scheme, with the most frequent variable first.
func (o *optimizer) quickSearch(d ir.Domain) horner.Config {
	config := horner.Config{Prices: o.prices(d), Growth: 1, Chains: 1, Threads: o.Threads, Seed: o.Seed}
	if d.Exact() {
		config.Growth = 1 << 16
	}
	return config
}

// fullSearch sizes the search by the level, the effort and the number of terms.
func (o *optimizer) fullSearch(d ir.Domain, terms int) horner.Config {
	config, size, effort := o.quickSearch(d), int64(terms), int64(o.Effort)
	if o.Progress != nil {
		config.Progress = func(done, total int) { o.Progress("horner", done, total) }
	}
	switch o.Level {
	case 2:
		config.OrderWork = effort * min(1500*size, 1e7+500*size)
		config.ReviseWork = effort * min(2e5+1000*size, 4e6+300*size)
		config.MaxSweeps = 48 * o.Effort
		if terms < 200 { // few enough for the sweeps that annealing needs
			config.Heat = 48
		}
	case 3:
		// Effort goes equally to more chains, which fill more cores, and to longer ones.
		more := int64(1)
		for (more+1)*(more+1) <= effort {
			more++
		}
		config.Chains, config.Heat = 4*int(more), 32
		config.OrderWork = effort * min(6000*size, 3e8+1000*size) / more
		config.ReviseWork = effort * min(4e5+14000*size, 4e8+2000*size) / more
		config.MaxSweeps = 400 * o.Effort
		// Chains end within 1% of each other, so length is worth more than number where the wait is short anyway.
		if terms < 5000 {
			config.Chains, config.ReviseWork, config.MaxSweeps = config.Chains/2, config.ReviseWork*5/2, config.MaxSweeps*5/2
		}
	}
	return config
}
