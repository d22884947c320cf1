package syntax

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/slpc-dev/slpc/ir"
)

// maxDigits is the number of decimal digits in [ir.MaxConstantBits].
const maxDigits = ir.MaxConstantBits * 30103 / 100000

// literal returns the number at t. Equal spellings share their value: a large polynomial has few.
func (p *parser) literal(t token) *Number {
	text := p.spelling(t)
	value, ok := p.numbers[text]
	if !ok {
		var err error
		if value, err = numberValue(text); err != nil {
			panic(p.source.ErrorAt(t.start, err))
		}
		p.numbers[text] = value
	}
	return &Number{t.start, value}
}

// numberValue reads a number or a superscript exactly.
func numberValue(spelling string) (*big.Rat, error) {
	raised := []rune(superscripts)
	text := strings.Map(func(r rune) rune {
		switch i := slices.Index(raised, r); {
		case i >= 0:
			return rune("0123456789-+"[i])
		case r == '_':
			return -1
		case symbolKind(r) == Minus:
			return '-'
		case symbolKind(r) == Plus:
			return '+'
		}
		return r
	}, spelling)
	if len(text) > 2*maxDigits {
		return nil, ir.ErrConstantTooLarge
	}
	malformed := fmt.Errorf("%s is not a number", clip(spelling))
	if digits, hex := strings.CutPrefix(text, "0x"); hex {
		n, ok := new(big.Int).SetString(digits, 16)
		if !ok {
			return nil, malformed
		}
		return new(big.Rat).SetInt(n), nil
	}
	mantissa, exponent, scaled := strings.Cut(strings.ToLower(text), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	n, ok := new(big.Int).SetString(whole+fraction, 10)
	if !ok {
		return nil, malformed
	}
	shift := -len(fraction)
	if scaled {
		e, err := strconv.Atoi(exponent)
		if err != nil || e > maxDigits || e < -maxDigits {
			return nil, ir.ErrConstantTooLarge
		}
		shift += e
	}
	value, scale := new(big.Rat), new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(shift, -shift))), nil)
	if shift >= 0 {
		value.SetInt(n.Mul(n, scale))
	} else {
		value.SetFrac(n, scale)
	}
	return value, ir.Domain{}.CheckConstant(value)
}
