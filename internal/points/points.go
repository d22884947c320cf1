// Package points reads the points that a function is evaluated at, from a flag or from a table.
package points

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/internal/templates"
	"github.com/slpc-dev/slpc/ir"
)

// list spells some names for a message.
func list(names []string) string {
	const most = 12
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// Parse reads assignments such as "x=1,y=1/2,A=[[1,2],[3,4]]" that give each scalar of vars a value.
// It returns a function without parameters, which takes its values in whichever ring it is run over.
// flag stands for the file in errors.
func Parse(ctx context.Context, flag, text string, vars []ir.Var, domain ir.Domain) (*ir.Func, error) {
	type place struct {
		offset int
		shape  []int
	}
	names := ir.Signature{Params: vars}.InputNames()
	scalars, arrays, offset := map[string]place{}, map[string]place{}, 0
	for i, name := range names {
		scalars[name] = place{offset: i}
	}
	for _, v := range vars {
		arrays[v.Name], offset = place{offset, v.Shape}, offset+v.Size()
	}
	b := ir.NewBuilder(domain)
	values, given := make([]ir.Value, len(names)), make([]bool, len(names))
	for _, assignment := range syntax.Split(text) {
		name, expression, ok := strings.Cut(assignment, "=")
		if !ok {
			return nil, fmt.Errorf("%s: %q is not name=value; write decimals with a point, and arrays as A=[[1,2],[3,4]]", flag, assignment)
		}
		name = syntax.Normalize(name)
		value, err := templates.Constant(ctx, flag+" "+name, expression, domain)
		if err != nil {
			return nil, err
		}
		shape := value.Results[0].Shape
		at, ok := scalars[name]
		if whole, isArray := arrays[name]; isArray && (!ok || len(shape) > 0) {
			at, ok = whole, true
		}
		switch {
		case !ok:
			return nil, fmt.Errorf("%s: there is no %q to give a value to; the names are %s", flag, name, list(names))
		case !slices.Equal(shape, at.shape):
			return nil, fmt.Errorf("%s: %s has the shape %v, but its value has the shape %v", flag, name, at.shape, shape)
		}
		for i, v := range b.Inline(value, nil) {
			if given[at.offset+i] {
				return nil, fmt.Errorf("%s: %s is given twice", flag, names[at.offset+i])
			}
			values[at.offset+i], given[at.offset+i] = v, true
		}
	}
	var missing []string
	for i, name := range names {
		if !given[i] {
			missing = append(missing, name)
		}
	}
	if missing != nil {
		return nil, fmt.Errorf("%s: no value is given for %s", flag, list(missing))
	}
	return b.Finish(ir.Flat("the point", 0, len(values)), values)
}
