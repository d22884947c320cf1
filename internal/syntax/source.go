// Package syntax reads text into trees: programs in the .slp language, and plain systems in msolve's
// form, in PHCpack's, or as a list. One lexer and one expression parser serve them all.
package syntax

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Limits on input.
const (
	// MaxBytes bounds the size of a file.
	MaxBytes = 256 << 20
	// MaxNesting bounds the depth of brackets, signs, powers and blocks.
	MaxNesting = 20_000
)

// Pos is a byte offset into [Source.Text].
type Pos int32

// Source is decoded text with the name of its file.
type Source struct {
	Name string
	// Text is UTF-8 with "\n" line ends, except that bytes of a legacy code page are left as they are.
	Text string
}

// Decode reads text as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark,
// and with any line end.
func Decode(name string, data []byte) (*Source, error) {
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("%s: the file passes the limit of %d MiB", name, MaxBytes>>20)
	}
	if wide := wideEncoding(data); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	text := strings.TrimRight(strings.TrimPrefix(string(data), "\ufeff"), "\x1a")
	lineEnds := strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\u2029", "\n")
	return &Source{name, lineEnds.Replace(text)}, nil
}

func wideEncoding(data []byte) encoding.Encoding {
	// Without a mark, UTF-16 shows in the zero bytes that go with ASCII characters.
	var zeros [2]int
	head := data[:min(len(data), 1024)]
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(data, []byte("\xff\xfe")), bytes.HasPrefix(data, []byte("\xfe\xff")), 8*zeros[1] > len(head) && zeros[1] > 2*zeros[0]:
		return utf16.UTF16(utf16.LittleEndian, utf16.UseBOM)
	case 8*zeros[0] > len(head) && zeros[0] > 2*zeros[1]:
		return utf16.UTF16(utf16.BigEndian, utf16.UseBOM)
	}
	return nil
}

// Error is a fault at a place in the input.
type Error struct {
	File         string
	Line, Column int // from 1; a column counts characters
	Err          error
	excerpt      string
}

// Error returns "file:line:column: cause", then the line and a caret.
func (e *Error) Error() string {
	return fmt.Sprintf("%s:%d:%d: %v\n%s", e.File, e.Line, e.Column, e.Err, e.excerpt)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// ErrorAt returns cause with a position.
func (s *Source) ErrorAt(at Pos, cause error) *Error {
	before, after := s.Text[:at], s.Text[at:]
	line := 1 + strings.Count(before, "\n")
	before = before[strings.LastIndexByte(before, '\n')+1:]
	after, _, _ = strings.Cut(after, "\n")
	column := 1 + utf8.RuneCountInString(before)

	// A polynomial may fill a line of megabytes, so show a window.
	const reach = 60
	left, right := printable(before[max(0, len(before)-8*reach):]), printable(after[:min(len(after), 8*reach)])
	if len(left) > reach {
		left = append([]rune("..."), left[len(left)-reach:]...)
	}
	if len(right) > reach {
		right = append(right[:reach], []rune("...")...)
	}
	excerpt := fmt.Sprintf("  %s%s\n  %s^", string(left), string(right), strings.Repeat(" ", len(left)))
	return &Error{s.Name, line, column, cause, excerpt}
}

// printable keeps control characters of the input away from the terminal.
func printable(text string) []rune {
	return []rune(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsPrint(r):
			return utf8.RuneError
		}
		return r
	}, text))
}
