package codegen

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/syntax"
)

type loop struct {
	base   int // the first local inside it
	breaks []int
}

func (f *function) statements(body []syntax.Stmt) {
	for _, s := range body {
		f.line = s.Line()
		f.statement(s)
		f.free = len(f.locals)
	}
}

// block translates a scope that starts with the given variables.
func (f *function) block(body []syntax.Stmt, names ...string) {
	base := f.reserve(len(names))
	f.declare(names...)
	f.statements(body)
	f.detach(base)
	f.forget(base)
}

func (f *function) statement(s syntax.Stmt) {
	switch s := s.(type) {
	case *syntax.Call:
		f.pushResults(s, 0)
	case *syntax.Local:
		f.pushExactly(s.Values, len(s.Names))
		f.declare(s.Names...)
	case *syntax.LocalFunction:
		f.declare(s.Name)
		f.push(s.Function)
	case *syntax.Assign:
		f.assign(s)
	case *syntax.Do:
		f.block(s.Body)
	case *syntax.If:
		f.ifStatement(s)
	case *syntax.Return:
		f.returnStatement(s)
	case *syntax.Break:
		if f.loop == nil {
			syntax.Fail(f.line, "no loop to break")
		}
		f.detach(f.loop.base)
		f.loop.breaks = append(f.loop.breaks, f.jump())
	default:
		f.loopStatement(s)
	}
}

func (f *function) ifStatement(s *syntax.If) {
	var done []int
	for i, clause := range s.Clauses {
		skip := f.jumpIf(clause.Condition, false)
		f.block(clause.Body)
		if i < len(s.Clauses)-1 || len(s.Else) > 0 {
			done = append(done, f.jump())
		}
		f.land(skip...)
	}
	f.block(s.Else)
	f.land(done...)
}

func (f *function) returnStatement(s *syntax.Return) {
	base := f.free
	if len(s.Values) == 1 {
		if call, ok := s.Values[0].(*syntax.Call); ok {
			// Package luavm chooses one of the two calls.
			count := f.pushCallee(call)
			f.noteCall(call, f.trap(lua.OP_TAILCALL, base, count+1, 0))
			f.noteCall(call, f.emit(lua.OP_CALL, base, count+1, all+1))
			f.emit(lua.OP_RETURN, base, all+1, 0)
			return
		}
		if register, ok := f.localOf(s.Values[0]); ok {
			f.emit(lua.OP_RETURN, register, 2, 0)
			return
		}
	}
	f.emit(lua.OP_RETURN, base, f.pushAll(s.Values)+1, 0)
}

func (f *function) loopStatement(s syntax.Stmt) {
	outer := f.loop
	f.loop = &loop{base: f.free}
	switch s := s.(type) {
	case *syntax.While:
		f.whileLoop(s)
	case *syntax.Repeat:
		f.repeatLoop(s)
	case *syntax.NumericFor:
		f.numericFor(s)
	case *syntax.GenericFor:
		f.genericFor(s)
	}
	f.forget(f.loop.base)
	f.land(f.loop.breaks...)
	f.loop = outer
}

func (f *function) whileLoop(s *syntax.While) {
	start := f.here()
	done := f.jumpIf(s.Condition, false)
	f.block(s.Body)
	f.line = s.Line()
	f.aim(start, f.jump())
	f.land(done...)
}

// repeatLoop keeps the locals of the body in scope for the condition.
func (f *function) repeatLoop(s *syntax.Repeat) {
	start := f.here()
	f.statements(s.Body)
	done := f.jumpIf(s.Condition, true)
	f.detach(f.loop.base)
	f.aim(start, f.jump())
	f.land(done...)
	f.detach(f.loop.base)
}

func (f *function) numericFor(s *syntax.NumericFor) {
	base := f.push(s.Start)
	f.push(s.Limit)
	f.push(s.Step)
	f.line = s.Line()
	f.declare("(for index)", "(for limit)", "(for step)")
	enter := f.trap(lua.OP_FORPREP, base, 0, 0)
	f.block(s.Body, s.Name)
	f.line = s.Line()
	f.land(enter)
	f.aim(enter+1, f.emit(lua.OP_FORLOOP, base, 0, 0))
}

func (f *function) genericFor(s *syntax.GenericFor) {
	base := f.free
	f.pushExactly(s.Values, 3)
	f.line = s.Line()
	f.declare("(for generator)", "(for state)", "(for control)")
	enter := f.jump()
	f.block(s.Body, s.Names...)
	f.line = s.Line()
	f.land(enter)
	f.emit(lua.OP_TFORLOOP, base, 0, len(s.Names))
	f.aim(enter+1, f.jump())
}

func (f *function) assign(s *syntax.Assign) {
	if len(s.Targets) > 1 || len(s.Values) > 1 {
		f.assignSeveral(s)
		return
	}
	value := s.Values[0]
	switch target := s.Targets[0].(type) {
	case *syntax.Name:
		if register, ok := f.findLocal(target.Name); ok {
			f.compute(value, register)
			return
		}
		from := f.register(value)
		f.line = target.Line()
		f.storeVariable(target.Name, from)
	case *syntax.Index:
		f.storeField(f.register(target.Object), target.Key, f.operand(target.Key), f.operand(value))
	}
}

// assignSeveral evaluates all tables, keys and values before it changes anything.
func (f *function) assignSeveral(s *syntax.Assign) {
	// In `i, t[i] = 1, 2` the key is the old i, so it needs a copy.
	stable := func(e syntax.Expr, evaluate func(syntax.Expr) int) int {
		if name, ok := e.(*syntax.Name); ok && assigns(s, name.Name) {
			return f.push(e)
		}
		return evaluate(e)
	}
	objects, keys := make([]int, len(s.Targets)), make([]int, len(s.Targets))
	for i, target := range s.Targets {
		if field, ok := target.(*syntax.Index); ok {
			objects[i], keys[i] = stable(field.Object, f.register), stable(field.Key, f.operand)
		}
	}
	values := f.free
	f.pushExactly(s.Values, len(s.Targets))
	for i, target := range slices.Backward(s.Targets) {
		switch target := target.(type) {
		case *syntax.Name:
			f.line = target.Line()
			f.storeVariable(target.Name, values+i)
		case *syntax.Index:
			f.storeField(objects[i], target.Key, keys[i], values+i)
		}
	}
}

func assigns(s *syntax.Assign, variable string) bool {
	return slices.ContainsFunc(s.Targets, func(target syntax.Expr) bool {
		name, ok := target.(*syntax.Name)
		return ok && name.Name == variable
	})
}

// storeField emits object[key] = value. Only computed keys can make a table grow without end.
func (f *function) storeField(object int, keyTree syntax.Expr, key, value int) {
	f.line = keyTree.Line()
	if _, ok := stringOf(keyTree); ok {
		f.emit(lua.OP_SETTABLEKS, object, key, value)
	} else {
		f.trap(lua.OP_SETTABLE, object, key, value)
	}
}
