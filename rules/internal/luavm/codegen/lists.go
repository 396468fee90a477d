package codegen

import (
	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/inner"
	"digid/rules/internal/luavm/syntax"
)

// all is a count of values that is known only when the code runs. Instructions hold counts plus one.
const all = -1

// expands tells whether e gives any number of values when it ends a list.
func expands(e syntax.Expr) bool {
	switch e.(type) {
	case *syntax.Call, *syntax.Varargs:
		return true
	}
	return false
}

// pushResults evaluates a call or `...` into count new registers.
func (f *function) pushResults(e syntax.Expr, count int) {
	base := f.free
	if call, ok := e.(*syntax.Call); ok {
		f.noteCall(call, f.emit(lua.OP_CALL, base, f.pushCallee(call)+1, count+1))
	} else {
		f.emit(lua.OP_VARARG, base, count+1, 0)
	}
	f.free = base
	f.reserve(max(count, 0))
}

// pushCallee pushes the function and the arguments of a call, and returns the number of arguments.
func (f *function) pushCallee(call *syntax.Call) int {
	base := f.free
	if call.Method == "" {
		f.push(call.Callee)
	} else {
		object, key := f.register(call.Callee), f.operand(&syntax.Constant{At: call.At, Value: call.Method})
		f.line, f.free = call.Line(), base
		f.lookUp(lua.OP_SELF, f.reserve(2), object, key)
	}
	count := f.pushAll(call.Args)
	f.line = call.Line()
	if count == all {
		return all
	}
	return f.free - base - 1
}

// noteCall records the name by which a function is called, for its errors about arguments.
func (f *function) noteCall(call *syntax.Call, pc int) {
	name := call.Method
	if name == "" {
		switch callee := call.Callee.(type) {
		case *syntax.Name:
			name = callee.Name
		case *syntax.Index:
			name, _ = stringOf(callee.Key)
		}
	}
	if name != "" {
		f.proto.DbgCalls = append(f.proto.DbgCalls, lua.DbgCall{Name: name, Pc: pc})
	}
}

// pushAll pushes every value of a list and returns their number.
func (f *function) pushAll(list []syntax.Expr) int {
	for i, e := range list {
		if i == len(list)-1 && expands(e) {
			f.pushResults(e, all)
			return all
		}
		f.push(e)
	}
	return len(list)
}

// pushExactly evaluates a whole list and leaves count values, cut or filled up with nil.
func (f *function) pushExactly(list []syntax.Expr, count int) {
	end := f.free + count
	for i, e := range list {
		if i == len(list)-1 && expands(e) {
			f.pushResults(e, max(end-f.free, 0))
		} else {
			f.push(e)
		}
	}
	if f.free < end {
		f.emit(lua.OP_LOADNIL, f.reserve(end-f.free), end-1, 0)
	}
	f.free = end
}

func (f *function) pushTable(e *syntax.Table) {
	table := f.reserve(1)
	creation := f.add(0)
	items, keyed := 0, 0
	for i, field := range e.Fields {
		switch top := f.free; {
		case field.Key != nil:
			f.storeField(table, field.Key, f.operand(field.Key), f.operand(field.Value))
			f.free = top
			keyed++
		case i == len(e.Fields)-1 && expands(field.Value):
			f.pushResults(field.Value, all)
			items++
			f.storeItems(table, items, 0)
		default:
			f.push(field.Value)
			if items++; items%lua.FieldsPerFlush == 0 {
				f.storeItems(table, items, lua.FieldsPerFlush)
			}
		}
	}
	if waiting := f.free - table - 1; waiting > 0 {
		f.storeItems(table, items, waiting)
	}
	if len(e.Fields) == 0 {
		keyed = 1 // without a size, the first field would get room for 32
	}
	f.proto.Code[creation] = uint32(inner.ABC(lua.OP_NEWTABLE, table, min(items, inner.MaxBC), min(keyed, inner.MaxBC)))
}

// storeItems moves the batch that holds item number last from the registers to the table. A count of 0 takes all.
func (f *function) storeItems(table, last, count int) {
	if batch := (last-1)/lua.FieldsPerFlush + 1; batch <= inner.MaxBC {
		f.emit(lua.OP_SETLIST, table, count, batch)
	} else {
		f.emit(lua.OP_SETLIST, table, count, 0)
		f.add(inner.Instruction(batch))
	}
	f.free = table + 1
}
