package syntax

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/slpc-dev/slpc/algebra/ring"
)

const askDecimalComma = "does the file use decimal commas? Write decimals with a point, as in 1.5"

// system reads one of the three plain forms.
func (p *parser) system(file *File, options Options) {
	s := &System{Doc: p.commentAbove(p.tok.start)}
	file.System, p.names = s, plainNames{first: map[string]Pos{}, asFactor: map[string]bool{}}
	if declared, ok := p.msolveHeader(file); ok {
		s.Polynomials = p.list(comma)
		s.Unknowns = p.checkDeclared(declared)
	} else if count, ok := p.phcHeader(); ok {
		s.Polynomials = p.phcBody(count)
		s.Unknowns = slices.DeleteFunc(slices.Clone(p.names.order), IsImaginary)
		s.Imaginary = len(s.Unknowns) < len(p.names.order)
	} else {
		s.Polynomials = p.list(eof)
		s.Unknowns = slices.SortedFunc(slices.Values(p.names.order), compareNatural)
	}
	p.checkSpacedCalls()
	p.arrange(s, options)
}

// IsImaginary reports whether PHCpack reads a name as the imaginary unit.
func IsImaginary(name string) bool { return name == "i" || name == "I" }

func checkCharacteristic(c *big.Int) error {
	switch {
	case !c.IsUint64():
		return errors.New("the characteristic passes the limit: it is 0 or a prime below 2^64")
	case c.Sign() != 0 && !ring.IsPrime(c.Uint64()):
		return fmt.Errorf("the characteristic %v is not a prime", c)
	}
	return nil
}

// wholeLine reads the integers that fill the current line. It consumes nothing if there is anything else.
func (p *parser) wholeLine() []token {
	saved := *p
	var line []token
	for p.tok.kind == number && (line == nil || !p.tok.newLine) {
		if _, ok := new(big.Int).SetString(p.spelling(p.tok)[:min(p.tok.end-p.tok.start, 1000)], 10); !ok {
			break
		}
		line = append(line, p.advance())
	}
	if !p.tok.newLine && p.tok.kind != eof {
		*p = saved
		return nil
	}
	return line
}

// msolveHeader reads a line of names and a line with the characteristic, if they are there.
func (p *parser) msolveHeader(file *File) (declared []*Name, ok bool) {
	saved := *p
	for p.tok.kind == name {
		declared = append(declared, p.subscripted())
		if p.tok.newLine || !p.accept(comma) {
			break
		}
	}
	// After a trailing comma, a last line with a number is the end of a list.
	endsList := p.last.kind == comma && p.peek().kind == eof
	if declared != nil && p.tok.newLine && !endsList {
		if line := p.wholeLine(); len(line) == 1 {
			c := p.literal(line[0])
			if err := checkCharacteristic(c.Value.Num()); err != nil {
				panic(p.source.ErrorAt(c.At, err))
			}
			file.Characteristic = c.Value.Num().Uint64()
			return declared, true
		}
	}
	*p = saved
	return nil, false
}

// phcHeader reads a line with the number of polynomials, and perhaps of unknowns, if it is there.
func (p *parser) phcHeader() (count int, ok bool) {
	saved := *p
	if line := p.wholeLine(); (len(line) == 1 || len(line) == 2) && p.tok.kind != eof && p.tok.kind != comma && p.tok.kind != semicolon {
		if count, err := strconv.Atoi(p.spelling(line[0])); err == nil && count > 0 {
			return count, true
		}
	}
	*p = saved
	return 0, false
}

func (p *parser) phcBody(count int) (polynomials []Expr) {
	p.linesEnd = false
	for len(polynomials) < count {
		if p.tok.kind == eof {
			p.fail(p.last.end, fmt.Sprintf("the first line promises %d polynomials, but the file ends after %d", count, len(polynomials)))
		}
		polynomials = append(polynomials, p.equation())
		p.expect(semicolon, "an operator or ; (a first line with a count is PHCpack's form, in which ; ends each polynomial)")
	}
	return polynomials
}

func (p *parser) equation() Expr {
	x := p.sum()
	if op, ok := p.operator(Set, Equal); ok {
		x = &Chain{x.Pos(), x, []Link{{op.start, Minus, p.sum()}}}
	}
	return x
}

func (p *parser) isDecimalComma(t token) bool {
	return t.kind == comma && t.start > 0 && int(t.end) < len(p.text) && isDigit(p.text[t.start-1]) && isDigit(p.text[t.end])
}

// wrapped reports whether one pair of brackets holds all that is left.
func (p *parser) wrapped() bool {
	if p.tok.kind != openParen {
		return p.tok.kind.opens()
	}
	l := p.lexer
	for depth := 1; depth > 0; {
		switch t := l.next(); {
		case t.kind == eof:
			return false
		case t.kind.opens():
			depth++
		case t.kind.closes():
			depth--
		}
	}
	t := l.next()
	if t.kind == colon || t.kind == semicolon {
		t = l.next()
	}
	return t.kind == eof
}

// separator looks ahead for what separates the items of a list: comma, semicolon, or eof for line
// ends, which is where it starts from unless the form fixes commas.
func (p *parser) separator(found Kind) Kind {
	var decimal token
	severalLines, commaAtEdge := false, false
	l, last := p.lexer, token{}
	for t, depth := p.tok, 0; t.kind != eof; last, t = t, l.next() {
		if t.kind.opens() {
			depth++
		} else if t.kind.closes() {
			depth--
		}
		if depth < 0 {
			break
		}
		if t.newLine && last.kind != eof {
			severalLines = true
			commaAtEdge = commaAtEdge || t.kind == comma || last.kind == comma
		}
		if depth > 0 || t.kind != comma && t.kind != semicolon {
			continue
		}
		if found != eof && found != t.kind {
			p.fail(t.start, "the list mixes commas and semicolons as separators; "+askDecimalComma)
		}
		if found = t.kind; decimal.kind == eof && p.isDecimalComma(t) {
			decimal = t
		}
	}
	if decimal.kind == comma && severalLines && !commaAtEdge && last.kind != comma {
		p.fail(decimal.start, "a comma between two digits, in a list whose lines have no commas between them; "+askDecimalComma)
	}
	return found
}

func (p *parser) list(separator Kind) (items []Expr) {
	var open token
	if p.wrapped() {
		open = p.advance()
	}
	separator = p.separator(separator)
	p.linesEnd = separator == eof
	ends := func() bool { return p.tok.kind == eof || open.kind != eof && p.tok.kind.closes() }
	for !ends() {
		items = append(items, p.equation())
		switch {
		case ends(), p.linesEnd && p.tok.newLine, !p.linesEnd && p.accept(separator):
		case p.tok.newLine && p.tok.kind != bad:
			p.fail(p.tok.start, "the list mixes line ends with another separator, or a * is missing; "+askDecimalComma)
		case p.tok.kind.closes():
			p.fail(p.tok.start, "this "+p.spelling(p.tok)+" closes no bracket or parenthesis")
		default:
			p.unexpected("an operator or the next item")
		}
	}
	if open.kind != eof {
		if p.close(open); !p.accept(colon) {
			p.accept(semicolon)
		}
		p.expect(eof, "nothing after the list")
	}
	if items == nil {
		p.fail(p.last.start, "the system has no polynomials")
	}
	return items
}
