package ir

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// Parse reads the text form that [Program.String] writes, and verifies what it read.
func Parse(text string) (*Program, error) {
	p := &parser{program: &Program{}}
	number := 0
	for line := range strings.Lines(text) {
		number++
		if p.rest = strings.TrimSpace(line); p.rest == "" {
			continue
		}
		if p.line(); p.err == nil && p.rest != "" {
			p.fail("the end of the line")
		}
		if p.err != nil {
			return nil, fmt.Errorf("line %d: %w", number, p.err)
		}
	}
	if p.f != nil {
		return nil, fmt.Errorf("line %d: %s has no return", number, word(p.f.Name))
	}
	return p.program, nil
}

// parser keeps its first error, and after it returns zero values.
type parser struct {
	program *Program
	callees []*Func
	// f is the function being read, and isCallee says where it goes when it is whole.
	f        *Func
	isCallee bool
	index    map[Callee]Value
	rest     string
	err      error
}

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

func (p *parser) fail(wanted string) {
	p.err, p.rest = cmp.Or(p.err, errors.New("expected "+wanted)), ""
}

func (p *parser) field() (field string) {
	field, p.rest, _ = strings.Cut(p.rest, " ")
	p.rest = strings.TrimSpace(p.rest)
	return field
}

func (p *parser) keyword(want string) {
	if p.field() != want {
		p.fail(want)
	}
}

func (p *parser) name() string {
	quoted, err := strconv.QuotedPrefix(p.rest)
	if err != nil {
		return p.field()
	}
	p.rest = strings.TrimSpace(p.rest[len(quoted):])
	name, _ := strconv.Unquote(quoted)
	return name
}

func (p *parser) number(prefix string) int {
	digits, ok := strings.CutPrefix(p.field(), prefix)
	n, err := strconv.ParseUint(digits, 10, 30)
	if !ok || err != nil {
		p.fail(prefix + "N, for a number N below 2^30")
		return 0
	}
	return int(n)
}

func (p *parser) labelled(keyword string) int {
	p.keyword(keyword)
	return p.number("")
}

func (p *parser) values() (values []Value) {
	for strings.HasPrefix(p.rest, "v") {
		values = append(values, Value(p.number("v")))
	}
	return values
}

func (p *parser) line() {
	if p.f == nil {
		p.heading()
		return
	}
	switch f, first := p.f, p.field(); first {
	case "doc":
		f.Doc = p.name()
	case "unknown":
		f.Params = slices.Insert(f.Params, f.Unknowns, p.variable(false))
		f.Unknowns++
	case "param":
		f.Params = append(f.Params, p.variable(false))
	case "result", "counts":
		f.Results = append(f.Results, p.variable(first == "counts"))
	case "return":
		p.end()
	case fmt.Sprint("v", len(f.Code)):
		p.keyword("=")
		f.Code = append(f.Code, p.instruction())
	default:
		p.fail(fmt.Sprintf("a declaration, v%d or return", len(f.Code)))
	}
}

func (p *parser) heading() {
	kind := p.field()
	if p.isCallee = kind == "callee"; p.isCallee {
		p.keyword(fmt.Sprint("@", len(p.callees)))
	} else if kind != "func" {
		p.fail("func or callee")
	}
	p.f, p.index = &Func{Signature: Signature{Name: p.name()}}, map[Callee]Value{}
	p.keyword("over")
	text := p.field()
	name, detail, _ := strings.Cut(text, ":")
	d := Domain{Kind: Kind(max(slices.Index(kindNames[:], name), 0))}
	switch n, _ := strconv.ParseUint(detail, 10, 64); {
	case d.Kind == Modular:
		d.Modulus = n
	case !d.Exact() && (n == 32 || n == 64):
		d.Bits = int(n)
	default:
		d.Angles, d.NoDivision = detail == "angles", detail == "ring"
	}
	if d.String() != text || d.Kind == Modular && !ring.IsPrime(d.Modulus) {
		p.fail("a domain such as rational, modular:7 or real:64")
	}
	p.f.Domain = d
}

func (p *parser) variable(count bool) Var {
	v := Var{Name: p.name(), Count: count}
	for p.rest != "" && !strings.HasPrefix(p.rest, "named") {
		v.Shape = append(v.Shape, p.number(""))
	}
	if p.rest != "" {
		p.keyword("named")
		for v.Labels = []string{}; p.rest != ""; {
			v.Labels = append(v.Labels, p.name())
		}
	}
	return v
}

func (p *parser) end() {
	f := p.f
	if f.Outputs = p.values(); p.rest != "" {
		p.keyword("if")
		f.CanFail, f.OK = true, Value(p.number("v"))
	}
	if p.err, p.f = cmp.Or(p.err, f.verify()), nil; p.isCallee {
		p.callees = append(p.callees, f)
	} else {
		p.program.Funcs = append(p.program.Funcs, f)
	}
}

func (p *parser) instruction() Instr {
	f, name := p.f, p.field()
	op := slices.IndexFunc(opTable[:], func(info opInfo) bool { return info.name == name })
	if op < 0 {
		p.fail("an operation")
		return Instr{}
	}
	in, operands := Instr{Op: Op(op), Type: opTable[op].result}, p.values()
	if in.Op == OpPack {
		in.A, f.Lists = Value(len(f.Lists)), append(f.Lists, operands)
		return in
	}
	if len(operands) != in.Op.Arity() {
		p.fail(fmt.Sprintf("%d operands", in.Op.Arity()))
	}
	operands = append(operands, 0, 0, 0)
	in.A, in.B, in.C = operands[0], operands[1], operands[2]
	switch in.Op {
	case OpConst:
		in.A, f.Consts = Value(len(f.Consts)), append(f.Consts, p.constant())
	case OpInput, OpCount, OpBool:
		in.A = Value(p.number(""))
	case OpElem:
		in.B = Value(p.number(""))
	case OpSelect:
		if f.has(in.B, Count) {
			in.Type = Count
		}
	case OpCall, OpLoop, OpRoutine:
		in.B = p.callee(in.Op)
	}
	return in
}

func (p *parser) constant() *big.Rat {
	text := p.field()
	if len(text) <= MaxConstantBits && strings.Trim(text, "-/0123456789") == "" {
		if q, ok := new(big.Rat).SetString(text); ok && q.RatString() == text {
			return q
		}
	}
	p.fail("an integer or a fraction in lowest terms")
	return new(big.Rat)
}

func (p *parser) callee(op Op) Value {
	number := p.number("@")
	if number >= len(p.callees) {
		p.fail("a callee that is defined above")
		return 0
	}
	c := Callee{Func: p.callees[number]}
	switch op {
	case OpLoop:
		c.Count, c.State, c.Each = p.labelled("rounds"), p.labelled("state"), p.labelled("each")
	case OpRoutine:
		c.Routine, c.Count, c.State = Until, p.labelled("until"), p.labelled("state")
	}
	if _, ok := p.index[c]; !ok {
		p.index[c], p.f.Callees = Value(len(p.f.Callees)), append(p.f.Callees, c)
	}
	return p.index[c]
}
