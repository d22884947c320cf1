package syntax

import "slices"

// From loosest to tightest: ||, &&, comparisons, ranges, sums, products, signs, powers, postfix forms.
// A plain system starts at sums.

func (p *parser) expr() Expr {
	if !p.program {
		return p.sum()
	}
	return p.chain(func() Expr { return p.chain(p.comparison, And) }, Or)
}

// operator takes the next token if it is one of kinds.
func (p *parser) operator(kinds ...Kind) (token, bool) {
	if !slices.Contains(kinds, p.tok.kind) || !p.sees(p.tok.kind) {
		return token{}, false
	}
	op := p.advance()
	if !p.program && p.linesEnd && p.tok.newLine {
		p.fail(op.start, "the line ends after an operator; to run an expression over lines, separate the items by commas or end each with a semicolon")
	}
	return op, true
}

func link(x Expr, chain *Chain, next Link) *Chain {
	if chain == nil {
		chain = &Chain{At: x.Pos(), First: x}
	}
	chain.Rest = append(chain.Rest, next)
	return chain
}

func (p *parser) chain(operand func() Expr, kinds ...Kind) Expr {
	x := operand()
	var chain *Chain
	for op, ok := p.operator(kinds...); ok; op, ok = p.operator(kinds...) {
		chain = link(x, chain, Link{op.start, op.kind, operand()})
	}
	if chain != nil {
		return chain
	}
	return x
}

func (p *parser) binary(operand func() Expr, kinds ...Kind) Expr {
	x := operand()
	if op, ok := p.operator(kinds...); ok {
		return &Binary{op.start, op.kind, x, operand()}
	}
	return x
}

func (p *parser) comparison() Expr {
	span := func() Expr { return p.binary(p.sum, Below, Through) }
	return p.binary(span, Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual)
}

func (p *parser) sum() Expr { return p.chain(p.product, Plus, Minus) }

func (p *parser) product() Expr {
	x, afterDivision := p.signed(), false
	var chain *Chain
	for {
		op, written := p.operator(Times, Slash, Percent)
		switch {
		case written && op.kind == Percent && !p.program:
			p.fail(op.start, "% has no meaning in a plain system; comments start with # or //")
		case written:
			afterDivision = op.kind != Times
		case p.juxtaposed():
			if op = (token{kind: Times, start: p.tok.start}); afterDivision {
				p.fail(op.start, "a product without * after a division is ambiguous: write (a/b)*c or a/(b*c)")
			}
		case chain != nil:
			return chain
		default:
			return x
		}
		chain = link(x, chain, Link{op.start, op.kind, p.signed()})
	}
}

// juxtaposed reports whether a factor follows without a sign of multiplication.
func (p *parser) juxtaposed() bool {
	switch t := p.tok; {
	case t.newLine:
		return false
	case t.kind == number:
		p.fail(t.start, "an operator is missing before this number; write * for a product or ^ for a power, and no separators inside a number")
	case t.kind == name && p.last.kind == number && !t.spaced && p.text[t.start] == '_':
		p.fail(t.start, "a number is written without separators")
	case t.kind == name && p.program:
		return !p.isWord("for") && !p.isWord("if") && !p.isWord("in") && !p.isWord("else")
	}
	return p.tok.kind == name || p.tok.kind == openParen
}

func (p *parser) signed() Expr {
	defer p.nest()()
	op := p.tok
	if op.kind != Plus && op.kind != Minus && (op.kind != Not || !p.program) {
		return p.power()
	}
	p.tok.newLine = false // a sign may begin a line
	p.operator(op.kind)
	if op.kind == Plus {
		return p.signed()
	}
	return &Unary{op.start, op.kind, p.signed()}
}

func (p *parser) power() Expr {
	x := p.postfix()
	if p.tok.kind == superscript && !p.tok.newLine {
		exponent := p.literal(p.advance())
		return &Binary{exponent.At, Caret, x, exponent}
	}
	if op, ok := p.operator(Caret); ok {
		return &Binary{op.start, Caret, x, p.signed()}
	}
	return x
}

func (p *parser) postfix() Expr {
	callable := p.tok.kind == name
	x, depth := p.primary(), p.depth
	defer func() { p.depth = depth }()
	for ; p.program && !p.tok.newLine; p.nest() {
		switch {
		case p.tok.kind == openParen && callable:
			x = &Call{x.Pos(), x, p.arguments()}
		case p.tok.kind == openBracket:
			x = p.index(x)
		case p.tok.kind == Quote:
			x, callable = &Unary{p.advance().start, Quote, x}, false
		default:
			return x
		}
	}
	return x
}

func (p *parser) primary() (x Expr) {
	switch start := p.tok.start; {
	case p.tok.kind == number:
		return p.literal(p.advance())
	case p.tok.kind == name && p.program:
		return &Name{start, p.nameOf(p.advance())}
	case p.tok.kind == name:
		return p.plainName()
	case p.tok.kind == openParen:
		p.enclosed(func() {
			if p.program {
				x = p.results()
			} else {
				x = p.sum()
			}
		})
	case p.tok.kind == openBracket && p.program:
		p.enclosed(func() { x = p.array(start) })
	default:
		p.unexpected("a number, a name or (")
	}
	return x
}

// results reads one expression, or several with commas between them.
func (p *parser) results() Expr {
	items := []Expr{p.expr()}
	for p.accept(comma) {
		items = append(items, p.expr())
	}
	if len(items) == 1 {
		return items[0]
	}
	return &Tuple{items[0].Pos(), items}
}

// array reads the inside of [a, b], [a, b; c, d] or a comprehension.
func (p *parser) array(start Pos) Expr {
	var rows, items []Expr
	for p.tok.kind != closeBracket {
		items = append(items, p.expr())
		if p.isWord("for") && len(items) == 1 && rows == nil {
			return p.comprehension(items[0])
		}
		if p.accept(semicolon) {
			rows, items = append(rows, &List{items[0].Pos(), items}), nil
		} else if !p.accept(comma) {
			break
		}
	}
	if rows == nil {
		return &List{start, items}
	}
	if items != nil {
		rows = append(rows, &List{items[0].Pos(), items})
	}
	return &List{start, rows}
}

func (p *parser) comprehension(body Expr) Expr {
	c := &Comprehension{At: body.Pos(), Body: body}
	for p.isWord("for") || p.isWord("if") {
		defer p.nest()()
		if p.spelling(p.advance()) == "for" {
			c.Clauses = append(c.Clauses, p.loopClause())
		} else {
			c.Clauses = append(c.Clauses, Clause{X: p.expr()})
		}
	}
	return c
}

func (p *parser) loopClause() Clause {
	variable := p.nameOf(p.expect(name, "the name of the loop variable"))
	if !p.isWord("in") {
		p.unexpected(`"in"`)
	}
	p.advance()
	return Clause{variable, p.expr()}
}

// arguments reads a call's brackets. A semicolon may stand where the declaration has one.
func (p *parser) arguments() (args []Expr) {
	p.enclosed(func() {
		for p.accept(semicolon); p.tok.kind != closeParen; {
			x := p.expr()
			if p.isWord("for") {
				x = p.comprehension(x)
			}
			if args = append(args, x); !p.accept(comma) && !p.accept(semicolon) {
				break
			}
		}
	})
	return args
}

func (p *parser) index(x Expr) Expr {
	index := &Index{At: x.Pos(), X: x}
	p.enclosed(func() {
		for more := true; more; more = p.accept(comma) {
			if p.accept(colon) {
				index.Indices = append(index.Indices, nil)
			} else {
				index.Indices = append(index.Indices, p.expr())
			}
		}
	})
	return index
}
