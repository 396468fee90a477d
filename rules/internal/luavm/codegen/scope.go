package codegen

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/inner"
	"digid/rules/internal/luavm/syntax"
)

// declare names the registers that follow the locals.
func (f *function) declare(names ...string) {
	if len(f.locals)+len(names) > maxLocals {
		syntax.Fail(f.line, "a function has more than %d local variables; keep some in a table", maxLocals)
	}
	for _, name := range names {
		info := &lua.DbgLocalInfo{Name: name, StartPc: f.here()}
		f.proto.DbgLocals = append(f.proto.DbgLocals, info)
		f.locals = append(f.locals, local{DbgLocalInfo: info})
	}
}

// forget ends the scope of the locals from base up.
func (f *function) forget(base int) {
	for _, l := range f.locals[base:] {
		l.EndPc = f.here()
	}
	f.locals, f.free = f.locals[:base], base
}

func (f *function) capturedFrom(base int) bool {
	return slices.ContainsFunc(f.locals[base:], func(l local) bool { return l.captured })
}

// detach lets closures keep the locals from base up, whose registers are about to be reused.
func (f *function) detach(base int) {
	if f.capturedFrom(base) {
		f.emit(lua.OP_CLOSE, base, 0, 0)
	}
}

func (f *function) findLocal(name string) (register int, found bool) {
	for register, l := range slices.Backward(f.locals) {
		if l.Name == name {
			return register, true
		}
	}
	return 0, false
}

// localOf returns the register of an expression that is just a local variable.
func (f *function) localOf(e syntax.Expr) (register int, found bool) {
	if name, ok := e.(*syntax.Name); ok {
		return f.findLocal(name.Name)
	}
	return 0, false
}

// findUpvalue looks for a variable of an enclosing function. Their scopes do not change while this one
// is translated, so a name means the same variable throughout.
func (f *function) findUpvalue(name string) (index int, found bool) {
	if index := slices.Index(f.proto.DbgUpvalues, name); index >= 0 {
		return index, true
	}
	if f.parent == nil {
		return 0, false
	}
	if register, ok := f.parent.findLocal(name); ok {
		f.parent.locals[register].captured = true
		f.captures = append(f.captures, inner.ABC(lua.OP_MOVE, 0, register, 0))
	} else if outer, ok := f.parent.findUpvalue(name); ok {
		f.captures = append(f.captures, inner.ABC(lua.OP_GETUPVAL, 0, outer, 0))
	} else {
		return 0, false
	}
	if len(f.captures) > maxUpvalues {
		syntax.Fail(f.line, "a function uses more than %d variables of the functions around it", maxUpvalues)
	}
	f.proto.DbgUpvalues = append(f.proto.DbgUpvalues, name)
	return len(f.captures) - 1, true
}

func (f *function) loadVariable(name string, to int) {
	if register, ok := f.findLocal(name); ok {
		f.emit(lua.OP_MOVE, to, register, 0)
	} else if index, ok := f.findUpvalue(name); ok {
		f.emit(lua.OP_GETUPVAL, to, index, 0)
	} else {
		f.add(inner.ABx(lua.OP_GETGLOBAL, to, f.constant(name)))
	}
}

func (f *function) storeVariable(name string, from int) {
	if register, ok := f.findLocal(name); ok {
		f.emit(lua.OP_MOVE, register, from, 0)
	} else if index, ok := f.findUpvalue(name); ok {
		f.emit(lua.OP_SETUPVAL, from, index, 0)
	} else {
		f.add(inner.ABx(lua.OP_SETGLOBAL, from, f.constant(name)))
	}
}

func (f *function) closure(tree *syntax.Function, to int) {
	child := translate(f.proto.SourceName, tree, f)
	f.add(inner.ABx(lua.OP_CLOSURE, to, f.checkCount(len(f.proto.FunctionPrototypes), "functions")))
	f.proto.FunctionPrototypes = append(f.proto.FunctionPrototypes, child.proto)
	for _, capture := range child.captures {
		f.add(capture)
	}
}
