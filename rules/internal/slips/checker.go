package slips

import (
	"fmt"
	"strconv"

	"digid/internal/text/suggest"
	"digid/rules/internal/luavm/syntax"
)

const maxGuesses = 20000

// checker reads one file several times. Only the last pass warns, with what the earlier ones have learnt.
type checker struct {
	*review
	file *file
	last bool

	variables map[declaration]*variable
	inOrder   []*variable
	globals   map[string]*variable
	scope     map[string]*variable
	hidden    []binding // the outer variable that each local in scope hides

	bodies map[*syntax.Function]*body
	body   *body // that of the function being read
	top    *body // that of the file itself
	depth  int   // of blocks in it
	// keys holds every name that the file gives to a field of any table, also in a constructor.
	keys   map[string]bool
	routes []route
	strays []stray
	// guesses counts the names that have been compared to see whether one is a misspelling of another.
	guesses int
}

func newChecker(r *review, f *file) *checker {
	f.sets, f.reads, f.assigned = map[string]bool{}, map[string]bool{}, map[string]bool{}
	return &checker{
		review: r, file: f, variables: map[declaration]*variable{}, globals: map[string]*variable{},
		scope: map[string]*variable{}, bodies: map[*syntax.Function]*body{}, keys: map[string]bool{},
	}
}

func (c *checker) read(script *syntax.Function, last bool) {
	c.last, c.routes = last, nil
	for _, b := range c.bodies {
		b.known, b.given = b.given, nil
	}
	for _, v := range c.inOrder {
		v.reads, v.memberReads, v.handedOn = 0, 0, v.reads-v.memberReads
	}
	c.top = c.bodyOf(script)
	c.function(script)
}

// warn reports a slip. Pass a fmt.Stringer for an argument that is costly to format.
func (c *checker) warn(line int, format string, args ...any) {
	if c.last && c.script.First(c.file.name, line) {
		c.found = append(c.found, Slip{c.file.name, line, fmt.Sprintf(format, args...)})
	}
}

type words func() string

func (w words) String() string { return w() }

func hint(word string, candidates func() []string) words {
	return func() string { return suggest.Hint(word, candidates()) }
}

// quote writes an expression as the script has it, or shorter.
func quote(e syntax.Expr) words { return func() string { return spell(e, 6) } }

func spell(e syntax.Expr, room int) string {
	if room == 0 {
		return "..."
	}
	switch e := e.(type) {
	case *syntax.Name:
		return e.Name
	case *syntax.Constant:
		if value, ok := e.Value.(string); ok {
			return strconv.Quote(value[:min(len(value), 40)])
		} else if e.Value == nil {
			return "nil"
		}
		return fmt.Sprint(e.Value)
	case *syntax.Index:
		if key, ok := keyOf(e); ok && isName(key) {
			return spell(e.Object, room-1) + "." + key
		}
		return spell(e.Object, room-1) + "[" + spell(e.Key, room-1) + "]"
	case *syntax.Call:
		name := spell(e.Callee, room-1)
		if e.Method != "" {
			name += ":" + e.Method
		}
		if len(e.Args) == 0 {
			return name + "()"
		}
		return name + "(...)"
	case *syntax.Unary:
		if e.Op != "not" {
			return e.Op + spell(e.Operand, room-1)
		}
	}
	return "..."
}

func isName(word string) bool {
	for i, r := range word {
		if r != '_' && (r|0x20 < 'a' || r|0x20 > 'z') && (i == 0 || r < '0' || r > '9') {
			return false
		}
	}
	return word != ""
}

func keyOf(e *syntax.Index) (string, bool) { return textOf(e.Key) }

func textOf(e syntax.Expr) (value string, ok bool) {
	if literal, isConstant := e.(*syntax.Constant); isConstant {
		value, ok = literal.Value.(string)
	}
	return value, ok
}

// same reports whether two expressions are sure to be written alike.
func same(a, b syntax.Expr) bool {
	switch a := a.(type) {
	case *syntax.Name:
		b, ok := b.(*syntax.Name)
		return ok && a.Name == b.Name
	case *syntax.Constant:
		b, ok := b.(*syntax.Constant)
		return ok && a.Value == b.Value
	case *syntax.Index:
		b, ok := b.(*syntax.Index)
		return ok && same(a.Key, b.Key) && same(a.Object, b.Object)
	case *syntax.Call: // any other may give a new value each time
		b, ok := b.(*syntax.Call)
		return ok && a.Method == "due" && b.Method == "due" && same(a.Callee, b.Callee)
	}
	return false
}
