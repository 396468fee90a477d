// Package syntax parses Lua 5.1 (reference manual, 2.1 and 8).
//
// The parser of gopher-lua is not used because its tree cannot tell `local function f` from `local f = function`,
// it refuses some valid programs, and its only message is "syntax error".
package syntax

import "fmt"

// Error is a mistake in the text of a script.
type Error struct {
	Line    int
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

// Fail abandons the translation of a script. Catch receives the error.
func Fail(line int, format string, args ...any) {
	panic(&Error{line, fmt.Sprintf(format, args...)})
}

// Catch, when deferred, stores the error of Fail.
func Catch(err **Error) {
	switch failure := recover().(type) {
	case nil:
	case *Error:
		*err = failure
	default:
		panic(failure)
	}
}

// At is the line of a node.
type At int

// Line returns the line that errors of the node are blamed on.
func (a At) Line() int { return int(a) }

// Expr is an expression.
type Expr interface{ Line() int }

// Stmt is a statement. A *Call is one too.
type Stmt interface{ Line() int }

// The expressions.
type (
	// Constant holds nil, a bool, a float64 or a string.
	Constant struct {
		At
		Value any
	}
	// Varargs is `...`.
	Varargs struct{ At }
	// Name is a variable.
	Name struct {
		At
		Name string
	}
	// Index is Object[Key] or Object.Key.
	Index struct {
		At
		Object, Key Expr
	}
	// Call is Callee(Args), or Callee:Method(Args) if there is a Method.
	Call struct {
		At
		Callee Expr
		Method string
		Args   []Expr
	}
	// First is a call or `...` in brackets, which cut it to one value.
	First struct {
		At
		Of Expr
	}
	// Unary has the operator "-", "not" or "#".
	Unary struct {
		At
		Op      string
		Operand Expr
	}
	// Binary has its operator as it is written.
	Binary struct {
		At
		Op          string
		Left, Right Expr
	}
	// Table is a table constructor.
	Table struct {
		At
		Fields []Field
	}
	// Function is a function body, or a whole script.
	Function struct {
		At
		Params   []string
		Variadic bool
		Body     []Stmt
		LastLine int
	}
)

// Field is an entry of a Table. An item of its list has no Key.
type Field struct{ Key, Value Expr }

// The statements.
type (
	// Local declares variables.
	Local struct {
		At
		Names  []string
		Values []Expr
	}
	// LocalFunction declares a function that can see its own name.
	LocalFunction struct {
		At
		Name     string
		Function *Function
	}
	// Assign has targets of type *Name and *Index.
	Assign struct {
		At
		Targets, Values []Expr
	}
	// Do is a block.
	Do struct {
		At
		Body []Stmt
	}
	// While is a loop that tests first.
	While struct {
		At
		Clause
	}
	// Repeat is a loop that ends when its condition holds.
	Repeat struct {
		At
		Clause
	}
	// If has a clause for the `if` and one for each `elseif`.
	If struct {
		At
		Clauses []Clause
		Else    []Stmt
	}
	// NumericFor is `for Name = Start, Limit, Step`.
	NumericFor struct {
		At
		Name               string
		Start, Limit, Step Expr
		Body               []Stmt
	}
	// GenericFor is `for Names in Values`.
	GenericFor struct {
		At
		Names  []string
		Values []Expr
		Body   []Stmt
	}
	// Return leaves the function.
	Return struct {
		At
		Values []Expr
	}
	// Break leaves the innermost loop.
	Break struct{ At }
)

// Clause is a block and the condition that governs it.
type Clause struct {
	Condition Expr
	Body      []Stmt
}
