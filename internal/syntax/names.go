package syntax

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// plainNames is what a plain system shows about its names, which it need not declare.
type plainNames struct {
	order []string // by first appearance
	first map[string]Pos
	// spacedCalls are the names in "x (y + 1)", which is a product only if x is clearly no function.
	spacedCalls []*Name
	asFactor    map[string]bool
}

func isPlainFunction(name string) bool {
	return slices.Contains([]string{"sqrt", "abs", "sin", "cos", "exp", "log"}, name)
}

// subscripted reads a name with any constant subscripts, such as x[1], as one name.
func (p *parser) subscripted() *Name {
	id := p.advance()
	n := &Name{id.start, p.nameOf(id)}
	if p.tok.kind != openBracket || p.tok.newLine {
		return n
	}
	if isPlainFunction(strings.ToLower(n.Text)) {
		p.fail(n.At, fmt.Sprintf("write %s(...) for the function, with round brackets", strings.ToLower(n.Text)))
	}
	text := []byte(n.Text)
	for p.tok.kind == openBracket && !p.tok.newLine {
		p.enclosed(func() {
			for mark := byte('['); mark == '[' || p.accept(comma); mark = ',' {
				index := p.literal(p.expect(number, "a whole number as the subscript of "+clip(n.Text)))
				if !index.Value.IsInt() {
					p.fail(index.At, "a subscript is a whole number")
				}
				text = index.Value.Num().Append(append(text, mark), 10)
			}
		})
		text = append(text, ']')
	}
	n.Text = string(text)
	return n
}

func (p *parser) plainName() Expr {
	n := p.subscripted()
	bracket := p.last.kind == name && p.tok.kind == openParen && !p.tok.newLine
	switch {
	case bracket && isPlainFunction(n.Text):
		call := &Call{At: n.At, Func: n}
		p.enclosed(func() { call.Args = []Expr{p.sum()} })
		return call
	case bracket && !p.tok.spaced:
		p.unknownFunction(n)
	case bracket:
		p.names.spacedCalls = append(p.names.spacedCalls, n)
	case p.tok.kind == name && !p.tok.newLine && isPlainFunction(n.Text):
		p.fail(n.At, fmt.Sprintf("write %s(...) for the function, or %[1]s*... for a product", n.Text))
	case !p.names.asFactor[n.Text]:
		p.names.asFactor[n.Text] = true
	}
	if _, seen := p.names.first[n.Text]; !seen {
		p.names.first[n.Text], p.names.order = n.At, append(p.names.order, n.Text)
	}
	return n
}

func (p *parser) unknownFunction(n *Name) {
	p.fail(n.At, fmt.Sprintf("unknown function %s; for a product write %[1]s*(...)", clip(n.Text)))
}

func (p *parser) checkSpacedCalls() {
	for _, n := range p.names.spacedCalls {
		letters := strings.TrimRight(n.Text, "0123456789_")
		if !p.names.asFactor[n.Text] && (utf8.RuneCountInString(letters) != 1 || strings.Contains("fghFGH", letters)) {
			p.unknownFunction(n)
		}
	}
}

// checkDeclared returns the names of an msolve header, which must cover the polynomials'.
func (p *parser) checkDeclared(declared []*Name) (names []string) {
	known := map[string]bool{}
	for _, n := range declared {
		if known[n.Text] {
			p.fail(n.At, n.Text+" is declared twice")
		}
		known[n.Text], p.names.asFactor[n.Text], names = true, true, append(names, n.Text)
	}
	for _, used := range p.names.order {
		if !known[used] {
			p.fail(p.names.first[used], clip(used)+" is not among the unknowns declared on the first line")
		}
	}
	return names
}

// arrange applies --params and --vars. The second may add unknowns that do not occur, but leave none out.
func (p *parser) arrange(s *System, options Options) {
	flagOf := map[string]string{}
	take := func(flag string, given []string) (names []string) {
		for _, text := range given {
			text = Normalize(text)
			if first, _ := utf8.DecodeRuneInString(text); !startsName(first) || s.Imaginary && IsImaginary(text) {
				p.fail(0, fmt.Sprintf("%s has %q, which cannot be a name here", flag, clip(text)))
			}
			if flagOf[text] != "" {
				p.fail(p.names.first[text], fmt.Sprintf("%s names %s, which %s names already", flag, clip(text), flagOf[text]))
			}
			flagOf[text], names = flag, append(names, text)
		}
		return names
	}
	s.Params = take("--params", options.Params)
	for _, param := range s.Params {
		if _, used := p.names.first[param]; !used && !p.names.asFactor[param] {
			p.fail(0, "--params names "+clip(param)+", which is not in the system")
		}
	}
	ordered := take("--vars", options.Vars)
	s.Unknowns = slices.DeleteFunc(s.Unknowns, func(name string) bool { return flagOf[name] != "" })
	if ordered != nil {
		if len(s.Unknowns) > 0 {
			p.fail(p.names.first[s.Unknowns[0]], clip(s.Unknowns[0])+" is in neither --vars nor --params")
		}
		s.Unknowns = ordered
	}
}

// compareNatural orders names with runs of digits read as numbers: x2 before x10.
func compareNatural(a, b string) int {
	x, y := lowerSubscripts(a), lowerSubscripts(b)
	for x != "" && y != "" {
		m, n := digitRun(x), digitRun(y)
		order := cmp.Compare(x[0], y[0])
		if m > 0 && n > 0 {
			u, v := strings.TrimLeft(x[:m], "0"), strings.TrimLeft(y[:n], "0")
			order = cmp.Or(cmp.Compare(len(u), len(v)), cmp.Compare(u, v))
		} else if m > 0 || n > 0 {
			order = cmp.Compare(n, m) // the text before a number ends there, so it sorts first
		}
		if order != 0 {
			return order
		}
		x, y = x[max(m, 1):], y[max(n, 1):]
	}
	return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(a, b))
}

func digitRun(s string) (n int) {
	for n < len(s) && isDigit(s[n]) {
		n++
	}
	return n
}

func lowerSubscripts(name string) string {
	return strings.Map(func(r rune) rune {
		if '₀' <= r && r <= '₉' {
			return r - '₀' + '0'
		}
		return r
	}, name)
}
