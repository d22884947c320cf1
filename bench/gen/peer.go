package main

import (
	"fmt"
	"strings"

	"github.com/slpc-dev/slpc/ir"
)

// printC prints the operations of a polynomial function, in their order, as two C functions: point
// on doubles, and batch on 512-bit vectors.
func printC(f *ir.Func) (string, error) {
	var body strings.Builder
	name := func(v ir.Value) string {
		if in := f.Code[v]; in.Op == ir.OpConst {
			x, _ := f.Consts[in.A].Float64()
			return fmt.Sprintf("(%x)", x)
		}
		return fmt.Sprint("v", v)
	}
	operators := map[ir.Op]string{ir.OpAdd: "+", ir.OpSub: "-", ir.OpMul: "*", ir.OpDiv: "/"}
	for v, in := range f.Code {
		switch {
		case in.Op == ir.OpConst:
		case in.Op == ir.OpInput:
			fmt.Fprintf(&body, "T v%d = IN(%d);\n", v, in.A)
		case in.Op == ir.OpNeg:
			fmt.Fprintf(&body, "T v%d = -%s;\n", v, name(in.A))
		case operators[in.Op] != "":
			fmt.Fprintf(&body, "T v%d = %s %s %s;\n", v, name(in.A), operators[in.Op], name(in.B))
		default:
			return "", fmt.Errorf("%s has no form in C", in.Op)
		}
	}
	for i, v := range f.Outputs {
		if f.Code[v].Op == ir.OpConst {
			fmt.Fprintf(&body, "OUT(%d) = SPREAD(%s);\n", i, name(v))
		} else {
			fmt.Fprintf(&body, "OUT(%d) = %s;\n", i, name(v))
		}
	}
	return fmt.Sprintf(`typedef double vector __attribute__((vector_size(64), aligned(8)));

#define T double
#define IN(i) in[i]
#define OUT(i) out[i]
#define SPREAD(c) c
void point(double *out, const double *in) {
%[1]s}
#undef T
#undef IN
#undef OUT
#undef SPREAD

#define T vector
#define IN(i) *(vector *)(in[i] + lane)
#define OUT(i) *(vector *)(out[i] + lane)
#define SPREAD(c) (vector){c, c, c, c, c, c, c, c}
void batch(double **out, double **in, long lanes) {
for (long lane = 0; lane < lanes; lane += 8) {
%[1]s}
}
`, body.String()), nil
}
