package ir

import (
	"fmt"
	"strconv"
	"strings"
)

// String returns f and its callees in the text form that [Parse] reads.
func (f *Func) String() string { return (&Program{Funcs: []*Func{f}}).String() }

// String returns the program in the text form that [Parse] reads. Callees come before their callers
// and are known by number. Names from the input are quoted unless they are plain words.
func (p *Program) String() string {
	var text strings.Builder
	numbers := map[*Func]int{}
	for _, f := range p.Funcs {
		for _, g := range Reachable(f) {
			if _, printed := numbers[g]; !printed && g != f {
				numbers[g] = len(numbers)
				g.print(&text, fmt.Sprintf("callee @%d", numbers[g]), numbers)
			}
		}
		f.print(&text, "func", numbers)
	}
	return text.String()
}

func word(name string) string {
	if name == "" || strings.ContainsFunc(name, func(r rune) bool { return !isWordRune(r) }) {
		return strconv.Quote(name)
	}
	return name
}

func (f *Func) print(text *strings.Builder, heading string, numbers map[*Func]int) {
	if text.Len() > 0 {
		text.WriteByte('\n')
	}
	fmt.Fprintf(text, "%s %s over %s\n", heading, word(f.Name), f.Domain)
	if f.Doc != "" {
		fmt.Fprintf(text, "  doc %q\n", f.Doc)
	}
	for i, p := range f.Params {
		if i < f.Unknowns {
			p.print(text, "unknown")
		} else {
			p.print(text, "param")
		}
	}
	for _, r := range f.Results {
		if r.Count {
			r.print(text, "counts")
		} else {
			r.print(text, "result")
		}
	}
	for v := range f.Code {
		f.printInstr(text, Value(v), numbers)
	}
	text.WriteString("  return")
	for _, v := range f.Outputs {
		fmt.Fprintf(text, " v%d", v)
	}
	if f.CanFail {
		fmt.Fprintf(text, " if v%d", f.OK)
	}
	text.WriteByte('\n')
}

func (v Var) print(text *strings.Builder, role string) {
	fmt.Fprintf(text, "  %s %s", role, word(v.Name))
	for _, d := range v.Shape {
		fmt.Fprintf(text, " %d", d)
	}
	if v.Labels != nil {
		text.WriteString(" named")
		for _, label := range v.Labels {
			text.WriteString(" " + word(label))
		}
	}
	text.WriteByte('\n')
}

func (f *Func) printInstr(text *strings.Builder, v Value, numbers map[*Func]int) {
	in := f.Code[v]
	fmt.Fprintf(text, "  v%d = %s", v, in.Op)
	for operand := range f.Operands(v) {
		fmt.Fprintf(text, " v%d", operand)
	}
	switch in.Op {
	case OpConst:
		text.WriteString(" " + f.Consts[in.A].RatString())
	case OpInput, OpCount, OpBool:
		fmt.Fprintf(text, " %d", in.A)
	case OpElem:
		fmt.Fprintf(text, " %d", in.B)
	case OpCall, OpLoop, OpRoutine:
		c := f.Callees[in.B]
		fmt.Fprintf(text, " @%d", numbers[c.Func])
		switch in.Op {
		case OpLoop:
			fmt.Fprintf(text, " rounds %d state %d each %d", c.Count, c.State, c.Each)
		case OpRoutine:
			fmt.Fprintf(text, " until %d state %d", c.Count, c.State)
		}
	}
	text.WriteByte('\n')
}
