package view

import (
	"fmt"
	"io"
	"strings"

	"github.com/slpc-dev/slpc/ir"
)

// dotText keeps a name from the input plain text within a quoted Graphviz label.
var dotText = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`, "\r", "")

var symbols = map[ir.Op]string{ir.OpAdd: "+", ir.OpSub: "−", ir.OpMul: "×", ir.OpDiv: "÷", ir.OpImag: "i"}

// Dot writes the functions and their callees as a Graphviz graph, with a cluster for each.
func Dot(w io.Writer, funcs []*ir.Func) {
	fmt.Fprintln(w, "digraph slpc {")
	for k, f := range ir.Reachable(funcs...) {
		fmt.Fprintf(w, "  subgraph cluster_%d {\n    label=\"%s\";\n", k, dotText.Replace(f.Name))
		inputs := f.InputNames()
		for v, in := range f.Code {
			label, shape := describe(f, in, inputs)
			fmt.Fprintf(w, "    f%dv%d [label=\"%s\", shape=%s];\n", k, v, dotText.Replace(label), shape)
			position := 0
			for operand := range f.Operands(ir.Value(v)) {
				fmt.Fprintf(w, "    f%dv%d -> f%dv%d", k, operand, k, v)
				if position++; isOrdered(in.Op) {
					fmt.Fprintf(w, " [label=\"%d\"]", position)
				}
				fmt.Fprintln(w, ";")
			}
		}
		names := outputNames(f)
		for i, v := range f.Roots() {
			fmt.Fprintf(w, "    f%dout%d [label=\"%s\", shape=box, style=bold];\n", k, i, dotText.Replace(names[i]))
			fmt.Fprintf(w, "    f%dv%d -> f%dout%d;\n", k, v, k, i)
		}
		fmt.Fprintln(w, "  }")
	}
	fmt.Fprintln(w, "}")
}

// isOrdered reports whether the order of an operation's operands matters.
func isOrdered(op ir.Op) bool {
	return op == ir.OpPack || op.Arity() > 1 && op != ir.OpAdd && op != ir.OpMul && op != ir.OpAnd && op != ir.OpOr
}

func describe(f *ir.Func, in ir.Instr, inputs []string) (label, shape string) {
	switch {
	case in.Op == ir.OpInput:
		return inputs[in.A], "box"
	case in.Op == ir.OpConst:
		return f.Consts[in.A].RatString(), "plaintext"
	case in.Op == ir.OpCount:
		return fmt.Sprint(in.A), "plaintext"
	case in.Op == ir.OpBool:
		return fmt.Sprint(in.A == 1), "plaintext"
	case in.Op == ir.OpElem:
		return fmt.Sprintf("[%d]", in.B), "ellipse"
	case in.Op == ir.OpCall:
		return "call " + f.Callees[in.B].Func.Name, "box3d"
	case in.Op.IsCall():
		return fmt.Sprintf("%s %s ×%d", in.Op, f.Callees[in.B].Func.Name, f.Callees[in.B].Count), "box3d"
	case symbols[in.Op] != "":
		return symbols[in.Op], "circle"
	}
	return in.Op.String(), "ellipse"
}

// outputNames returns a name for each root of f.
func outputNames(f *ir.Func) (names []string) {
	for _, result := range f.Results {
		if result.Name == "" {
			result.Name = "out"
		}
		names = append(names, result.Names()...)
	}
	return append(names, "ok")
}
