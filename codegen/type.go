package codegen

import (
	"fmt"
	"go/token"
	"strconv"
	"strings"

	"golang.org/x/mod/module"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// Kind is a family of element types.
type Kind uint8

// The kinds of [Type].
const (
	Float64 Kind = iota
	Float32
	Complex128
	Modular
	BigInt
	BigRat
	BigFloat
	Interval
	Generic
	// Named is a type with math/big's style of methods, as in z.Add(x, y).
	Named
)

var kindNames = [...]string{"float64", "float32", "complex128", "mod:P", "bigint", "bigrat", "bigfloat", "interval", "generic"}

// Type is the Go type that generated code computes in. The zero value is float64.
type Type struct {
	Kind Kind
	// Modulus is the prime of a Modular type.
	Modulus uint64
	// Path and Name are the import path and the name of a Named type.
	Path, Name string
	// methods is what [Type.Resolve] found out about a Named type.
	methods *methodSet
}

// ParseType reads the value of --type.
func ParseType(text string) (Type, error) {
	if digits, ok := strings.CutPrefix(text, "mod:"); ok {
		p, err := strconv.ParseUint(digits, 10, 64)
		if hex, ok := strings.CutPrefix(digits, "0x"); ok {
			p, err = strconv.ParseUint(hex, 16, 64)
		}
		if err != nil {
			return Type{}, fmt.Errorf("the modulus in %q must be a prime below the limit of 2^64, written in digits", text)
		}
		_, err = ring.NewPrime(p)
		return Type{Kind: Modular, Modulus: p}, err
	}
	for kind, name := range kindNames {
		if name == text {
			return Type{Kind: Kind(kind)}, nil
		}
	}
	if dot := strings.LastIndexByte(text, '.'); dot > 0 {
		path, name := text[:dot], text[dot+1:]
		if module.CheckImportPath(path) == nil && token.IsIdentifier(name) && token.IsExported(name) {
			return Type{Kind: Named, Path: path, Name: name}, nil
		}
	}
	return Type{}, fmt.Errorf("there is no type %q; choose from %s, or import/path.Type", text, strings.Join(kindNames[:], ", "))
}

func (t Type) String() string {
	switch t.Kind {
	case Modular:
		return fmt.Sprintf("mod:%d", t.Modulus)
	case Named:
		return t.Path + "." + t.Name
	}
	return kindNames[t.Kind]
}

// Domain returns the domain that functions must be built for, to be generated with this type.
func (t Type) Domain() ir.Domain {
	switch t.Kind {
	case Float64, Interval:
		return ir.Domain{Kind: ir.Real, Bits: 64}
	case Float32:
		return ir.Domain{Kind: ir.Real, Bits: 32}
	case BigFloat:
		return ir.Domain{Kind: ir.Real}
	case Complex128:
		return ir.Domain{Kind: ir.Complex, Bits: 64}
	case Modular:
		return ir.Domain{Kind: ir.Modular, Modulus: t.Modulus}
	case BigInt:
		return ir.Domain{Kind: ir.Integer}
	case BigRat:
		return ir.Domain{Kind: ir.Rational}
	case Named:
		if t.methods != nil && !t.methods.divides() {
			return ir.Domain{Kind: ir.Generic, NoDivision: true}
		}
	}
	return ir.Domain{Kind: ir.Generic}
}
