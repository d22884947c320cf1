package syntax

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// Options are what the command line says about a file.
type Options struct {
	// Vars orders the unknowns of a plain system, and Params names its parameters.
	Vars, Params []string
	// Characteristic, if it is not nil, replaces the file's own.
	Characteristic *uint64
}

// Parse reads a program or a plain system, told apart by content.
func Parse(source *Source, options Options) (file *File, err error) {
	p := newParser(source, isProgram(source))
	defer p.recover(&err)
	file = &File{Source: source}
	switch {
	case p.tok.kind == eof:
		p.fail(0, "the file is empty: it has no polynomial and no function")
	case !p.program:
		p.system(file, options)
	case options.Vars != nil || options.Params != nil:
		return nil, fmt.Errorf("%s: --vars and --params are for plain systems; a program declares its own", source.Name)
	default:
		file.Decls = p.declarations()
	}
	if c := options.Characteristic; c != nil {
		if err := checkCharacteristic(new(big.Int).SetUint64(*c)); err != nil {
			return nil, err
		}
		file.Characteristic = *c
	}
	return file, nil
}

// ParseExpr reads one expression of the language, such as the value of a flag.
func ParseExpr(source *Source) (x Expr, err error) {
	p := newParser(source, true)
	defer p.recover(&err)
	p.linesEnd = false
	x = p.expr()
	if p.tok.kind != eof {
		p.unexpected("the end")
	}
	return x, nil
}

// parser reports an error by panicking with an *Error, which the entry points recover.
type parser struct {
	source *Source
	lexer
	tok  token
	last token
	// linesEnd says that a line end ends an expression here.
	linesEnd bool
	depth    int
	numbers  map[string]*big.Rat
	names    plainNames
}

func newParser(source *Source, program bool) *parser {
	p := &parser{source: source, lexer: lexer{text: source.Text, program: program}, linesEnd: true, numbers: map[string]*big.Rat{}}
	p.advance()
	return p
}

func (p *parser) recover(err *error) {
	switch r := recover().(type) {
	case nil:
	case *Error:
		*err = r
	default:
		panic(r)
	}
}

func (p *parser) fail(at Pos, message string) { panic(p.source.ErrorAt(at, errors.New(message))) }

func (p *parser) advance() token {
	p.last, p.tok = p.tok, p.next()
	return p.last
}

func (p *parser) peek() token {
	ahead := p.lexer
	return ahead.next()
}

func (p *parser) spelling(t token) string { return p.text[t.start:t.end] }

// nameOf composes accents, so that two spellings of one letter are one name.
func (p *parser) nameOf(t token) string { return norm.NFC.String(p.spelling(t)) }

// sees reports whether the next token has the kind and belongs to the current expression.
func (p *parser) sees(kind Kind) bool { return p.tok.kind == kind && (!p.linesEnd || !p.tok.newLine) }

func (p *parser) accept(kind Kind) bool {
	found := p.tok.kind == kind
	if found {
		p.advance()
	}
	return found
}

func (p *parser) isWord(word string) bool { return p.tok.kind == name && p.spelling(p.tok) == word }

func (p *parser) expect(kind Kind, what string) token {
	if p.tok.kind != kind {
		p.unexpected(what)
	}
	return p.advance()
}

// clip shortens a piece of input for a message.
func clip(text string) string {
	if runes := []rune(text); len(runes) > 40 {
		return string(runes[:40]) + "..."
	}
	return text
}

func (p *parser) unexpected(wanted string) {
	found := p.spelling(p.tok)
	switch {
	case p.tok.kind == eof:
		p.fail(p.last.end, "expected "+wanted+", but the input ends")
	case !utf8.ValidString(found):
		p.fail(p.tok.start, fmt.Sprintf("the byte 0x%02X is not UTF-8; outside comments, save the file as UTF-8 or UTF-16", found[0]))
	case p.tok.kind == bad:
		p.fail(p.tok.start, fmt.Sprintf("the character %q has no meaning here", found))
	case p.isDecimalComma(p.tok):
		p.fail(p.tok.start, "expected "+wanted+", found a comma; "+askDecimalComma)
	}
	p.fail(p.tok.start, fmt.Sprintf("expected %s, found %q", wanted, clip(found)))
}

// nest counts one level of nesting until the returned function is called.
func (p *parser) nest() (leave func()) {
	if p.depth++; p.depth > MaxNesting {
		p.fail(p.tok.start, fmt.Sprintf("the nesting passes the limit of %d levels", MaxNesting))
	}
	return func() { p.depth-- }
}

// enclosed reads an opening bracket, then inside, in which line ends are spaces, then the closing bracket.
func (p *parser) enclosed(inside func()) {
	open, linesEnd := p.advance(), p.linesEnd
	p.linesEnd = false
	inside()
	p.linesEnd = linesEnd
	p.close(open)
}

func (p *parser) close(open token) {
	closer := string("()[]{}"[open.kind+1-openParen])
	if p.tok.kind == eof {
		p.fail(open.start, fmt.Sprintf("this %s is never closed: a %s is missing", p.spelling(open), closer))
	}
	if p.tok.kind != open.kind+1 {
		place := p.source.ErrorAt(open.start, nil)
		p.unexpected(fmt.Sprintf("%s to close the %s at %d:%d", closer, p.spelling(open), place.Line, place.Column))
	}
	p.advance()
}

// commentAbove returns the comment lines that end just above the line of at, without their marks.
func (p *parser) commentAbove(at Pos) string {
	end := strings.LastIndexByte(p.text[:at], '\n')
	if strings.TrimSpace(p.text[end+1:at]) != "" {
		return ""
	}
	var lines []string
	for end >= 0 {
		start := strings.LastIndexByte(p.text[:end], '\n')
		line := strings.TrimSpace(p.text[start+1 : end])
		text, ok := strings.CutPrefix(line, "//")
		if !ok {
			if text, ok = strings.CutPrefix(line, "#"); !ok {
				break
			}
		}
		lines, end = append(lines, strings.TrimPrefix(Legible(text), " ")), start
	}
	slices.Reverse(lines)
	return strings.Join(lines, "\n")
}

// Legible reads a comment or a heading that is not UTF-8 in the most common legacy code page.
func Legible(raw string) string {
	if utf8.ValidString(raw) {
		return raw
	}
	var text strings.Builder
	for _, c := range []byte(raw) {
		text.WriteRune(charmap.Windows1252.DecodeByte(c))
	}
	return text.String()
}
