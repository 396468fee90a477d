package codegen

import (
	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/inner"
	"digid/rules/internal/luavm/syntax"
)

var arithmetic = map[string]int{"+": lua.OP_ADD, "-": lua.OP_SUB, "*": lua.OP_MUL, "/": lua.OP_DIV, "^": lua.OP_POW}

func stringOf(e syntax.Expr) (text string, ok bool) {
	if c, isConstant := e.(*syntax.Constant); isConstant {
		text, ok = c.Value.(string)
	}
	return text, ok
}

// push evaluates e into a new register.
func (f *function) push(e syntax.Expr) int {
	f.compute(e, f.free)
	return f.reserve(1)
}

// register returns a register that holds e: that of a local, or a new one.
func (f *function) register(e syntax.Expr) int {
	if register, ok := f.localOf(e); ok {
		return register
	}
	return f.push(e)
}

// operand is like register, but may also name a constant.
func (f *function) operand(e syntax.Expr) int {
	if c, ok := e.(*syntax.Constant); ok {
		if index := f.constant(c.Value); index < inner.ConstantBit {
			return index | inner.ConstantBit
		}
	}
	return f.register(e)
}

// compute evaluates e into a local or the first free register. A local changes only when the value is complete.
func (f *function) compute(e syntax.Expr, to int) {
	top := f.free
	f.line = e.Line()
	switch e := e.(type) {
	case *syntax.Constant:
		f.add(inner.ABx(lua.OP_LOADK, to, f.constant(e.Value)))
	case *syntax.Name:
		f.loadVariable(e.Name, to)
	case *syntax.Function:
		f.closure(e, to)
	case *syntax.Index:
		f.loadField(e, to)
	case *syntax.Unary:
		f.unary(e, to)
	case *syntax.Binary:
		f.binary(e, to)
	case *syntax.First:
		f.compute(e.Of, to)
	case *syntax.Table:
		f.pushTable(e)
		f.move(to, top)
	default:
		f.pushResults(e, 1)
		f.move(to, top)
	}
	f.free = top
}

func (f *function) move(to, from int) {
	if to != from {
		f.emit(lua.OP_MOVE, to, from, 0)
	}
}

func (f *function) loadField(e *syntax.Index, to int) {
	object, key := f.register(e.Object), f.operand(e.Key)
	f.line = e.Line()
	if _, ok := stringOf(e.Key); ok {
		f.lookUp(lua.OP_GETTABLEKS, to, object, key)
	} else {
		f.emit(lua.OP_GETTABLE, to, object, key)
	}
}

func (f *function) unary(e *syntax.Unary, to int) {
	operand := f.register(e.Operand)
	f.line = e.Line()
	switch e.Op {
	case "-":
		f.emit(lua.OP_UNM, to, operand, 0)
	case "not":
		f.emit(lua.OP_NOT, to, operand, 0)
	case "#":
		f.trap(lua.OP_LEN, to, operand, 0)
	}
}

func (f *function) binary(e *syntax.Binary, to int) {
	switch e.Op {
	case "and", "or":
		result := f.push(e.Left)
		done := f.test(result, e.Op == "or")
		f.free = result
		f.push(e.Right)
		f.land(done)
		f.move(to, result)
	case "..":
		f.concat(e, to)
	case "+", "-", "*", "/", "^", "%":
		left, right := f.operand(e.Left), f.operand(e.Right)
		f.line = e.Line()
		if e.Op == "%" {
			f.trap(lua.OP_MOD, to, left, right)
		} else {
			f.emit(arithmetic[e.Op], to, left, right)
		}
	default:
		holds := f.compare(e, true)
		f.emit(lua.OP_LOADBOOL, to, 0, 1)
		f.land(holds)
		f.emit(lua.OP_LOADBOOL, to, 1, 0)
	}
}

// concat joins a whole chain a .. b .. c in one step.
func (f *function) concat(e *syntax.Binary, to int) {
	first, rest := f.push(e.Left), e.Right
	for {
		link, ok := rest.(*syntax.Binary)
		if !ok || link.Op != ".." {
			break
		}
		f.push(link.Left)
		rest = link.Right
	}
	last := f.push(rest)
	f.line = e.Line()
	f.trap(lua.OP_CONCAT, to, first, last)
}

// jumpIf returns jumps that are taken if the truth of e is as wanted.
func (f *function) jumpIf(e syntax.Expr, wanted bool) []int {
	top := f.free
	defer func() { f.free = top }()
	f.line = e.Line()
	switch e := e.(type) {
	case *syntax.Constant:
		if truth := e.Value != nil && e.Value != false; truth != wanted {
			return nil
		}
		return []int{f.jump()}
	case *syntax.Unary:
		if e.Op == "not" {
			return f.jumpIf(e.Operand, !wanted)
		}
	case *syntax.Binary:
		switch e.Op {
		case "and", "or":
			return f.shortCircuit(e, wanted)
		case "==", "~=", "<", "<=", ">", ">=":
			return []int{f.compare(e, wanted)}
		}
	}
	return []int{f.test(f.register(e), wanted)}
}

func (f *function) shortCircuit(e *syntax.Binary, wanted bool) []int {
	decisive := e.Op == "or" // the value of the left side that decides the result alone
	settled := f.jumpIf(e.Left, decisive)
	jumps := f.jumpIf(e.Right, wanted)
	if decisive == wanted {
		return append(settled, jumps...)
	}
	f.land(settled...)
	return jumps
}

func (f *function) test(register int, wanted bool) (jump int) {
	f.emit(lua.OP_TEST, register, 0, flag(wanted))
	return f.jump()
}

func (f *function) compare(e *syntax.Binary, wanted bool) (jump int) {
	left, right := f.operand(e.Left), f.operand(e.Right)
	f.line = e.Line()
	switch e.Op {
	case "==":
		f.emit(lua.OP_EQ, flag(wanted), left, right)
	case "~=":
		f.emit(lua.OP_EQ, flag(!wanted), left, right)
	case "<":
		f.emit(lua.OP_LT, flag(wanted), left, right)
	case ">":
		f.emit(lua.OP_LT, flag(wanted), right, left)
	case "<=":
		f.emit(lua.OP_LE, flag(wanted), left, right)
	case ">=":
		f.emit(lua.OP_LE, flag(wanted), right, left)
	}
	return f.jump()
}

func flag(set bool) int {
	if set {
		return 1
	}
	return 0
}
