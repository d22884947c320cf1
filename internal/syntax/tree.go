package syntax

import "math/big"

// Node is a part of a tree.
type Node interface{ Pos() Pos }

// Pos makes every node that embeds a position a [Node].
func (p Pos) Pos() Pos { return p }

// At is the place that errors about a node point to.
type At = Pos

// Expr is an expression.
type Expr = Node

// The expressions.
type (
	// Number is an exact literal. Its value may be shared, and must not be changed.
	Number struct {
		At
		Value *big.Rat
	}
	// Name is a use of a name.
	Name struct {
		At
		Text string
	}
	// Unary is Minus, Not, or Quote for a transpose.
	Unary struct {
		At
		Op Kind
		X  Expr
	}
	// Binary is a power, a comparison or a range.
	Binary struct {
		At
		Op   Kind
		X, Y Expr
	}
	// Chain is a sum, a product, a conjunction or a disjunction, grouped to the left. It is flat
	// so that nothing recurses on the length of a polynomial.
	Chain struct {
		At
		First Expr
		Rest  []Link
	}
	// Call applies a function or a template.
	Call struct {
		At
		Func Expr
		Args []Expr
	}
	// Index picks from an array. A nil index, written ":", is the whole axis.
	Index struct {
		At
		X       Expr
		Indices []Expr
	}
	// List is an array written out.
	List struct {
		At
		Items []Expr
	}
	// Tuple is several results.
	Tuple struct {
		At
		Items []Expr
	}
	// Comprehension is the array of Body over the clauses.
	Comprehension struct {
		At
		Body    Expr
		Clauses []Clause
	}
)

// Link is an operator of a [Chain] and its right operand.
type Link struct {
	At
	Op Kind
	X  Expr
}

// Clause is "for Var in X", or "if X" when Var is empty.
type Clause struct {
	Var string
	X   Expr
}

// The statements.
type (
	// Assign sets names or parts of arrays. Op is Set, or the operator of a form such as "+=".
	Assign struct {
		At
		Targets []Expr
		Op      Kind
		Value   Expr
	}
	// For is a loop that runs at compile time.
	For struct {
		At
		Clause
		Body []Node
	}
	// If is a branch that is taken at compile time.
	If struct {
		At
		Cond       Expr
		Then, Else []Node
	}
	// Return ends a function.
	Return struct {
		At
		Value Expr
	}
)

// Param is a parameter of a function.
type Param struct {
	At
	Name  string
	Shape []Expr
}

// Decl declares a constant or a function.
type Decl struct {
	At
	Name, Doc string
	Const     bool
	// Value is set for "const n = ..." and "func F = ...". Otherwise there are parameters and a body.
	Value    Expr
	Params   []Param
	Unknowns int
	Body     []Node
}

// System is a plain system.
type System struct {
	Doc              string
	Unknowns, Params []string
	Polynomials      []Expr
	// Imaginary says that the names i and I occur, and stand for the imaginary unit.
	Imaginary bool
}

// File is a program, which has declarations, or a plain system.
type File struct {
	*Source
	Decls  []*Decl
	System *System
	// Characteristic is 0 or a prime.
	Characteristic uint64
}
