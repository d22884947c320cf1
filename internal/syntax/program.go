package syntax

import (
	"fmt"
	"strings"
)

// isProgram reports whether the text starts with a declaration. A file called .slp is a program if any
// line does, so that a slip at its top is reported as one.
func isProgram(source *Source) bool {
	l := lexer{text: source.Text}
	for t, first := l.next(), true; t.kind != eof; t, first = l.next(), false {
		if word := l.text[t.start:t.end]; (first || t.newLine) && (word == "func" || word == "const") {
			ahead := l
			if declared := ahead.next(); declared.kind == name && !declared.newLine {
				return true
			}
		}
		if !strings.HasSuffix(source.Name, ".slp") {
			break
		}
	}
	return false
}

func (p *parser) declarations() (decls []*Decl) {
	declared := map[string]bool{}
	for p.tok.kind != eof {
		if !p.isWord("func") && !p.isWord("const") {
			p.unexpected(`"func" or "const"`)
		}
		keyword := p.advance()
		id := p.expect(name, "a name")
		d := &Decl{At: id.start, Name: p.nameOf(id), Doc: p.commentAbove(keyword.start), Const: p.spelling(keyword) == "const"}
		if declared[d.Name] {
			p.fail(d.At, d.Name+" is declared twice")
		}
		declared[d.Name] = true
		if d.Const || p.tok.kind != openParen {
			p.expect(Set, "=")
			d.Value = p.expr()
		} else {
			p.function(d)
		}
		p.endOfStatement()
		decls = append(decls, d)
	}
	return decls
}

func (p *parser) function(d *Decl) {
	seen := map[string]bool{}
	group := func() {
		for more := true; more && p.tok.kind == name; more = p.accept(comma) {
			param := p.param()
			if seen[param.Name] {
				p.fail(param.At, fmt.Sprintf("%s has two parameters called %s", d.Name, param.Name))
			}
			seen[param.Name], d.Params = true, append(d.Params, param)
		}
	}
	p.enclosed(func() {
		group()
		if d.Unknowns = len(d.Params); p.accept(semicolon) {
			group()
		}
	})
	if p.tok.kind == openBrace {
		d.Body = p.block()
		return
	}
	at := p.expect(Set, "= or {").start
	d.Body = []Node{&Return{at, p.results()}}
}

func (p *parser) param() Param {
	id := p.advance()
	param := Param{At: id.start, Name: p.nameOf(id)}
	for p.tok.kind == openBracket {
		p.enclosed(func() {
			for more := true; more; more = p.accept(comma) {
				param.Shape = append(param.Shape, p.expr())
			}
		})
	}
	return param
}

func (p *parser) endOfStatement() {
	switch k := p.tok.kind; {
	case p.accept(semicolon), k == eof, k == closeBrace:
	case !p.tok.newLine:
		p.unexpected("the end of the line")
	case k >= Plus && k <= Or:
		p.fail(p.tok.start, "a line cannot begin with an operator; end the line before with it, or use brackets")
	}
}

func (p *parser) block() (body []Node) {
	defer p.nest()()
	open := p.expect(openBrace, "{")
	for p.tok.kind != closeBrace && p.tok.kind != eof {
		body = append(body, p.statement())
		p.endOfStatement()
	}
	p.close(open)
	return body
}

// statement reads a keyword as a name where it is assigned to, so that no name is reserved.
func (p *parser) statement() Node {
	at, next := p.tok.start, p.peek().kind
	switch {
	case next >= Set && next <= comma:
	case p.isWord("for"):
		p.advance()
		return &For{at, p.loopClause(), p.block()}
	case p.isWord("if"):
		return p.branch()
	case p.isWord("return"):
		p.advance()
		return &Return{at, p.results()}
	case p.isWord("const") && next == name:
		p.advance()
	}
	return p.assignment()
}

func (p *parser) branch() Node {
	defer p.nest()()
	s := &If{At: p.advance().start, Cond: p.expr(), Then: p.block()}
	if next := p.peek(); p.isWord("else") && (next.kind == openBrace || p.spelling(next) == "if") {
		if p.advance(); p.isWord("if") {
			s.Else = []Node{p.branch()}
		} else {
			s.Else = p.block()
		}
	}
	return s
}

func (p *parser) assignment() Node {
	s := &Assign{Op: Set}
	for more := true; more; more = p.accept(comma) {
		if p.tok.kind != name {
			p.unexpected("a statement")
		}
		s.Targets = append(s.Targets, p.postfix())
	}
	s.At = p.tok.start
	if k := p.tok.kind; k >= plusSet && k <= slashSet && len(s.Targets) == 1 {
		s.Op = Plus + p.advance().kind - plusSet
	} else {
		p.expect(Set, "=")
	}
	s.Value = p.results()
	return s
}
