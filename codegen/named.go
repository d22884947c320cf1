package codegen

import (
	"context"
	"fmt"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// methodSet records the methods that a Named type has, by the job that they do. A name is empty if none does it.
type methodSet struct {
	packageName string
	// zeroTest is IsZero or Sign.
	zeroTest string
	// quotient is a true division; inverse serves where there is none.
	quotient, inverse string
}

func (m *methodSet) divides() bool { return m.quotient != "" || m.inverse != "" }

// Resolve finds the methods of a Named type, whose package must be importable from dir or, if that does
// not exist yet, from the nearest folder above it. Other types are returned as they are.
func (t Type) Resolve(ctx context.Context, dir string) (Type, error) {
	if t.Kind != Named {
		return t, nil
	}
	if builtin, ok := map[string]Kind{"Int": BigInt, "Rat": BigRat, "Float": BigFloat}[t.Name]; ok && t.Path == "math/big" {
		return Type{Kind: builtin}, nil
	}
	config := &packages.Config{Context: ctx, Mode: packages.NeedName | packages.NeedTypes, Dir: existingAncestor(dir)}
	loaded, err := packages.Load(config, "pattern="+t.Path)
	if err != nil {
		return t, fmt.Errorf("--type %s: %w", t, err)
	}
	if len(loaded) != 1 {
		return t, fmt.Errorf("--type %s: %s is not one package", t, t.Path)
	}
	if problems := loaded[0].Errors; len(problems) > 0 {
		return t, fmt.Errorf("--type %s: %s", t, problems[0].Msg)
	}
	object, ok := loaded[0].Types.Scope().Lookup(t.Name).(*types.TypeName)
	if !ok {
		return t, fmt.Errorf("--type %s: the package has no type %s", t, t.Name)
	}
	if t.methods, err = findMethods(types.NewPointer(object.Type())); err != nil {
		return t, fmt.Errorf("--type %s: %w", t, err)
	}
	t.methods.packageName = loaded[0].Name
	return t, nil
}

func existingAncestor(dir string) string {
	dir, _ = filepath.Abs(dir)
	for {
		if _, err := os.Stat(dir); err == nil || filepath.Dir(dir) == dir {
			return dir
		}
		dir = filepath.Dir(dir)
	}
}

func findMethods(pointer *types.Pointer) (*methodSet, error) {
	set := types.NewMethodSet(pointer)
	// first returns the first of names that is a method with these parameters.
	first := func(params []types.Type, names ...string) string {
		for _, name := range names {
			if method := set.Lookup(nil, name); method != nil {
				have := slices.Collect(method.Type().(*types.Signature).Params().Variables())
				if slices.EqualFunc(have, params, func(v *types.Var, t types.Type) bool { return types.Identical(v.Type(), t) }) {
					return name
				}
			}
		}
		return ""
	}
	unary, binary := []types.Type{pointer}, []types.Type{pointer, pointer}
	var missing []string
	for _, need := range []struct {
		name, form string
		params     []types.Type
	}{
		{"Add", "(x, y)", binary}, {"Sub", "(x, y)", binary}, {"Mul", "(x, y)", binary},
		{"Neg", "(x)", unary}, {"Set", "(x)", unary}, {"SetInt64", "(n)", []types.Type{types.Typ[types.Int64]}},
	} {
		if first(need.params, need.name) == "" {
			missing = append(missing, need.name+need.form)
		}
	}
	if missing != nil {
		return nil, fmt.Errorf("the type lacks methods in math/big's style: %s", strings.Join(missing, ", "))
	}
	m := &methodSet{zeroTest: first(nil, "IsZero", "Sign"), inverse: first(unary, "Inv", "Inverse")}
	// The Quo and Div of an integer type round, and its remainder gives it away.
	if first(binary, "Rem", "Mod") == "" {
		m.quotient = first(binary, "Quo", "Div")
	}
	if m.zeroTest == "" {
		m.quotient, m.inverse = "", "" // a zero divisor could not be reported
	}
	return m, nil
}
