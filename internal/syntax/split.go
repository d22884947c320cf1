package syntax

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Split cuts the value of a flag at its commas, but not at those of x[1,2] or [[1,2],[3,4]].
// It trims the parts and drops empty ones.
func Split(text string) (parts []string) {
	depth, start := 0, 0
	for i, r := range text + "," {
		switch {
		case r == '[' || r == '(':
			depth++
		case r == ']' || r == ')':
			depth--
		case r == ',' && (depth == 0 || i == len(text)):
			if part := strings.TrimSpace(text[start:i]); part != "" {
				parts = append(parts, part)
			}
			start = i + 1
		}
	}
	return parts
}

// Normalize returns a name from a flag or a table as the parser would spell it.
func Normalize(name string) string { return norm.NFC.String(strings.Join(strings.Fields(name), "")) }
