package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Kind is the kind of a token, and names the operator of an expression.
type Kind uint8

// The kinds of token.
const (
	eof Kind = iota
	bad
	name
	number
	superscript

	Plus
	Minus
	Times
	Slash
	Percent
	Caret
	Quote
	Equal
	NotEqual
	Less
	LessEqual
	Greater
	GreaterEqual
	And
	Or
	Not
	Below   // ..<
	Through // ..
	Set     // =

	plusSet
	minusSet
	timesSet
	slashSet
	comma
	semicolon
	colon
	openParen
	closeParen
	openBracket
	closeBracket
	openBrace
	closeBrace
)

type token struct {
	kind       Kind
	newLine    bool // a line end comes before it
	spaced     bool // anything comes between it and the last token
	start, end Pos
}

// lexer is a place in the text. A copy looks ahead.
type lexer struct {
	text    string
	at      int
	program bool // hexadecimal numbers and digit separators are read
}

const superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) }

func continuesName(r rune) bool {
	return startsName(r) || unicode.IsDigit(r) || unicode.IsMark(r) || '₀' <= r && r <= '₉'
}

func (l *lexer) byteAt(offset int) byte {
	if l.at+offset < len(l.text) {
		return l.text[l.at+offset]
	}
	return 0
}

func (l *lexer) skipWhile(wanted func(rune) bool) {
	for l.at < len(l.text) {
		r, size := utf8.DecodeRuneInString(l.text[l.at:])
		if !wanted(r) {
			return
		}
		l.at += size
	}
}

func (l *lexer) next() token {
	from, newLine := l.at, false
	for {
		l.skipWhile(func(r rune) bool {
			newLine = newLine || r == '\n'
			return unicode.IsSpace(r) || r > utf8.RuneSelf && unicode.Is(unicode.Cf, r)
		})
		if l.byteAt(0) != '#' && (l.byteAt(0) != '/' || l.byteAt(1) != '/') {
			break
		}
		l.skipWhile(func(r rune) bool { return r != '\n' })
	}
	start := l.at
	kind := l.scan()
	return token{kind, newLine, start > from, Pos(start), Pos(l.at)}
}

func (l *lexer) scan() Kind {
	if l.at == len(l.text) {
		return eof
	}
	r, size := utf8.DecodeRuneInString(l.text[l.at:])
	switch {
	case isDigit(l.byteAt(0)) || r == '.' && isDigit(l.byteAt(1)):
		l.scanNumber()
		return number
	case startsName(r):
		l.skipWhile(continuesName)
		return name
	case r >= utf8.RuneSelf && strings.ContainsRune(superscripts, r) && r != utf8.RuneError:
		l.skipWhile(func(r rune) bool { return r != utf8.RuneError && strings.ContainsRune(superscripts, r) })
		return superscript
	case strings.HasPrefix(l.text[l.at:], "..<"):
		l.at += 3
		return Below
	}
	if kind := pairKind(l.text[l.at:min(l.at+2, len(l.text))]); kind != bad {
		l.at += 2
		return kind
	}
	l.at += size
	return symbolKind(r)
}

func (l *lexer) scanNumber() {
	digits := func(r rune) bool { return '0' <= r && r <= '9' || l.program && r == '_' }
	if l.program && l.byteAt(0) == '0' && l.byteAt(1) == 'x' {
		l.skipWhile(continuesName)
		return
	}
	l.skipWhile(digits)
	if l.byteAt(0) == '.' && l.byteAt(1) != '.' {
		l.at++
		l.skipWhile(digits)
	}
	if c := l.byteAt(0); c == 'e' || c == 'E' {
		ahead := lexer{text: l.text, at: l.at + 1}
		if r, size := utf8.DecodeRuneInString(l.text[ahead.at:]); symbolKind(r) == Plus || symbolKind(r) == Minus {
			ahead.at += size
		}
		if isDigit(ahead.byteAt(0)) {
			l.at = ahead.at
			l.skipWhile(digits)
		}
	}
}

func pairKind(pair string) Kind {
	switch pair {
	case "**":
		return Caret
	case "==":
		return Equal
	case "!=":
		return NotEqual
	case "<=":
		return LessEqual
	case ">=":
		return GreaterEqual
	case "&&":
		return And
	case "||":
		return Or
	case "..":
		return Through
	case ":=":
		return Set
	case "+=":
		return plusSet
	case "-=":
		return minusSet
	case "*=":
		return timesSet
	case "/=":
		return slashSet
	}
	return bad
}

// symbolKind also reads the look-alikes that come from word processors, PDF files and input methods.
func symbolKind(r rune) Kind {
	if '！' <= r && r <= '～' {
		r -= '！' - '!'
	}
	switch r {
	case '+':
		return Plus
	case '-', '−', '–', '—', '‐', '‑', '‒':
		return Minus
	case '*', '×', '·', '⋅', '∙', '∗':
		return Times
	case '/', '÷', '∕', '⁄':
		return Slash
	case '%':
		return Percent
	case '^':
		return Caret
	case '\'', '’':
		return Quote
	case '=':
		return Set
	case '≠':
		return NotEqual
	case '<':
		return Less
	case '≤':
		return LessEqual
	case '>':
		return Greater
	case '≥':
		return GreaterEqual
	case '!':
		return Not
	case ',':
		return comma
	case ';':
		return semicolon
	case ':':
		return colon
	}
	if i := strings.IndexRune("()[]{}", r); i >= 0 {
		return openParen + Kind(i)
	}
	return bad
}

func (k Kind) opens() bool  { return k == openParen || k == openBracket || k == openBrace }
func (k Kind) closes() bool { return k == closeParen || k == closeBracket || k == closeBrace }
