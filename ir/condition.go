package ir

import "math/big"

// Bool returns a constant condition.
func (b *Builder) Bool(holds bool) Value {
	if holds {
		return always
	}
	return never
}

// knownNonZero reports whether x is a constant that is non-zero in every ring of the domain.
func (b *Builder) knownNonZero(x Value) bool {
	q, ok := b.Constant(x)
	return ok && x != zero && (b.f.Domain.Kind != Generic || q.Num().BitLen() == 1)
}

// EqualsZero returns the condition x = 0.
func (b *Builder) EqualsZero(x Value) Value {
	x, _ = b.unsigned(x)
	switch in := b.f.Code[x]; {
	case x == zero:
		return always
	case b.knownNonZero(x):
		return never
	case in.Op == OpSelect && in.B == zero && b.knownNonZero(in.C):
		return in.A
	case in.Op == OpSelect && in.C == zero && b.knownNonZero(in.B):
		return b.Not(in.A)
	}
	return b.emit(OpIsZero, x, 0, 0)
}

// Less returns the condition x < y.
func (b *Builder) Less(x, y Value) Value {
	if !b.allows(OpLess) || x == y {
		return never
	}
	if p, q, ok := b.constants(x, y); ok {
		return b.Bool(p.Cmp(q) < 0)
	}
	return b.emit(OpLess, x, y, 0)
}

// Pivot returns the condition that candidate is a strictly better pivot than current: larger in
// floating point, and in an exact ring non-zero where current is zero.
func (b *Builder) Pivot(candidate, current Value) Value {
	candidate, _ = b.unsigned(candidate)
	current, _ = b.unsigned(current)
	p, q, constant := b.constants(candidate, current)
	switch exact := b.f.Domain.Exact(); {
	case candidate == zero || candidate == current || exact && b.knownNonZero(current):
		return never
	case constant && !exact:
		return b.Bool(new(big.Rat).Abs(p).Cmp(q) > 0)
	case current == zero && b.knownNonZero(candidate):
		return always
	}
	return b.emit(OpPivot, candidate, current, 0)
}

// Finite returns the condition that x is neither infinite nor NaN.
func (b *Builder) Finite(x Value) Value {
	x, _ = b.unsigned(x)
	if _, constant := b.Constant(x); constant || b.f.Domain.Exact() {
		return always
	}
	return b.emit(OpFinite, x, 0, 0)
}

// Not returns the opposite of the condition c.
func (b *Builder) Not(c Value) Value {
	switch in := b.f.Code[c]; in.Op {
	case OpBool:
		return b.Bool(c == never)
	case OpNot:
		return in.A
	}
	return b.emit(OpNot, c, 0, 0)
}

// And returns the condition that both c and d hold.
func (b *Builder) And(c, d Value) Value { return b.connect(OpAnd, c, d, always, never) }

// Or returns the condition that c or d holds.
func (b *Builder) Or(c, d Value) Value { return b.connect(OpOr, c, d, never, always) }

func (b *Builder) connect(op Op, c, d, neutral, absorbing Value) Value {
	c, d = min(c, d), max(c, d)
	switch in := b.f.Code[d]; {
	case c == absorbing || d == absorbing || in.Op == OpNot && in.A == c:
		return absorbing
	case c == neutral || c == d || in.Op == op && (in.A == c || in.B == c):
		return d
	}
	return b.emit(op, c, d, 0)
}

// Select returns x where the condition c holds and y elsewhere. They are two elements or two counts.
func (b *Builder) Select(c, x, y Value) Value {
	if in := b.f.Code[c]; in.Op == OpNot {
		c, x, y = in.A, y, x
	}
	if in := b.f.Code[x]; in.Op == OpSelect && in.A == c {
		x = in.B
	}
	if in := b.f.Code[y]; in.Op == OpSelect && in.A == c {
		y = in.C
	}
	switch {
	case c == always || x == y:
		return x
	case c == never:
		return y
	}
	return b.emit(OpSelect, c, x, y)
}

// IfZero returns x where c is zero and y elsewhere.
func (b *Builder) IfZero(c, x, y Value) Value { return b.Select(b.EqualsZero(c), x, y) }

// IfLess returns x where p < q and y elsewhere.
func (b *Builder) IfLess(p, q, x, y Value) Value { return b.Select(b.Less(p, q), x, y) }

// IfPivot returns x where candidate is a better pivot than current and y elsewhere.
func (b *Builder) IfPivot(candidate, current, x, y Value) Value {
	return b.Select(b.Pivot(candidate, current), x, y)
}

// Guard makes the function one that can fail, and fail where the condition c does not hold.
func (b *Builder) Guard(c Value) {
	b.f.CanFail = true
	b.f.OK = b.And(b.f.OK, b.Or(b.Not(b.path), c))
}

// Require makes the function fail unless x is finite and non-zero. It reports false if x is the constant zero.
func (b *Builder) Require(x Value) bool {
	b.Guard(b.And(b.Not(b.EqualsZero(x)), b.Finite(x)))
	return x != zero
}

// When runs build with its guards limited to where the condition c holds. It serves the branch of
// a selection, which must not make the function fail when it is not chosen.
func (b *Builder) When(c Value, build func()) {
	outer := b.path
	b.path = b.And(outer, c)
	defer func() { b.path = outer }()
	build()
}
