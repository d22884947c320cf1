package points

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

// grouped matches a number whose one mark could as well separate thousands.
var grouped = regexp.MustCompile(`^\D?[1-9]\d{0,2}[.,]\d{3}$`)

// decimalMark decides between the point and the comma for the whole table, and refuses to guess.
func (t *table) decimalMark() (string, error) {
	point, clearPoint := t.findMark(".")
	comma, clearComma := t.findMark(",")
	// Semicolons separate the cells where the comma is the decimal mark.
	commaExpected := t.delimiter == ';' && t.width > 1
	switch {
	case point != nil && comma != nil:
		return "", t.source.ErrorAt(max(comma.at, point.at), fmt.Errorf(
			"the table has both a point (%.40s) and a comma (%.40s) in its numbers; use one decimal mark, and no thousands separators", point.text, comma.text))
	case point != nil && !clearPoint && commaExpected:
		return "", t.source.ErrorAt(point.at, fmt.Errorf(
			"between semicolons, the point in %s may be a decimal mark or separate thousands; write decimals with a comma, and no thousands separators", point.text))
	case comma == nil:
		return ".", nil
	case !clearComma && !commaExpected:
		return "", t.source.ErrorAt(comma.at, fmt.Errorf(
			"the comma in %s may be a decimal mark or separate thousands; write decimals with a point, and no thousands separators", comma.text))
	}
	return ",", nil
}

// findMark returns the first value with a mark, and whether any shows that it does not separate thousands.
func (t *table) findMark(mark string) (first *cell, decimal bool) {
	for _, r := range t.records {
		for _, column := range t.columns {
			if c := &r.cells[column]; strings.Contains(c.text, mark) {
				if first = cmp.Or(first, c); !grouped.MatchString(c.text) {
					return first, true
				}
			}
		}
	}
	return first, false
}

// number reads a cell: a decimal or a fraction, with a sign. Other expressions are refused, since in a
// table 1-2 or 1/2/2024 is a date that a spreadsheet made.
func number(text, mark string, domain ir.Domain) (*big.Rat, error) {
	x, err := syntax.ParseExpr(&syntax.Source{Text: strings.Replace(text, mark, ".", 1)})
	if errors.Is(err, ir.ErrConstantTooLarge) {
		return nil, ir.ErrConstantTooLarge
	}
	q := signed(x)
	if chain, ok := x.(*syntax.Chain); ok && len(chain.Rest) == 1 && chain.Rest[0].Op == syntax.Slash {
		if top, bottom := signed(chain.First), signed(chain.Rest[0].X); top != nil && bottom != nil && bottom.Sign() != 0 {
			q = new(big.Rat).Quo(top, bottom)
		}
	}
	// Brackets mean a negative amount to an accountant, and # starts a spreadsheet's error value.
	if err != nil || q == nil || strings.ContainsAny(text, "(#") || strings.Contains(text, "//") {
		return nil, fmt.Errorf("%.40q is not a number such as -1.5, 2e-3 or 1/3, without units or thousands separators", text)
	}
	return q, domain.CheckConstant(q)
}

func signed(x syntax.Expr) *big.Rat {
	minus, negative := x.(*syntax.Unary)
	if negative && minus.Op == syntax.Minus {
		x = minus.X
	}
	n, ok := x.(*syntax.Number)
	switch {
	case !ok:
		return nil
	case negative:
		return new(big.Rat).Neg(n.Value)
	}
	return n.Value
}
