// Package codegen translates a syntax tree to byte code for gopher-lua's interpreter.
//
// The compiler of gopher-lua is not used because it gives wrong results for valid Lua, among others in multiple
// assignment, `and` and `or` assigned to a local, long table constructors, and closures in loops left by `break`.
//
// The interpreter runs calls and metamethods just above the last register written, and wipes what lies above their
// results. So registers are used strictly as a stack: the locals, then the temporaries.
package codegen

import (
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/inner"
	"digid/rules/internal/luavm/syntax"
)

const (
	maxLocals    = 200
	maxRegisters = 250
	maxUpvalues  = 255
)

// function is a function under translation.
type function struct {
	proto  *lua.FunctionProto
	parent *function
	line   int // of the instructions being emitted

	locals []local // those in scope; the index is the register
	free   int     // the first register not in use
	loop   *loop   // the innermost one

	constants     []lua.LValue
	constantIndex map[any]int
	captures      []inner.Instruction // for each upvalue, how the parent finds it
}

type local struct {
	*lua.DbgLocalInfo
	captured bool // a closure refers to it
}

// Generate translates a script whose errors are to name the given file.
func Generate(file string, script *syntax.Function) (proto *lua.FunctionProto, err *syntax.Error) {
	defer syntax.Catch(&err)
	return translate(file, script, nil).proto, nil
}

func translate(file string, tree *syntax.Function, parent *function) *function {
	proto := &lua.FunctionProto{SourceName: file, LineDefined: tree.Line(), LastLineDefined: tree.LastLine}
	f := &function{proto: proto, parent: parent, line: tree.Line(), constantIndex: map[any]int{}}
	if tree.Variadic {
		proto.IsVarArg = lua.VarArgIsVarArg
	}
	f.reserve(len(tree.Params))
	f.declare(tree.Params...)
	f.statements(tree.Body)
	f.line = tree.LastLine
	f.emit(lua.OP_RETURN, 0, 1, 0)
	f.forget(0)
	proto.NumParameters = uint8(len(tree.Params))
	proto.NumUpvalues = uint8(len(f.captures))
	proto.NumUsedRegisters += 2 // a tail call loses the last register of the function it enters
	inner.SetConstants(proto, slices.Clone(f.constants))
	return f
}

// here returns the address of the next instruction.
func (f *function) here() int { return len(f.proto.Code) }

func (f *function) add(i inner.Instruction) int {
	f.proto.Code = append(f.proto.Code, uint32(i))
	f.proto.DbgSourcePositions = append(f.proto.DbgSourcePositions, f.line)
	return f.here() - 1
}

func (f *function) emit(op, a, b, c int) int { return f.add(inner.ABC(op, a, b, c)) }

// trap emits an instruction that package luavm executes, because the interpreter does it wrongly or without
// limit.
func (f *function) trap(op, a, b, c int) int {
	f.add(inner.Trap)
	return f.emit(op, a, b, c)
}

// lookUp emits the reading of a field or a method by its name. With a trap, luavm can read a member of
// a userdata with no call of __index, which would cost more than most members do.
func (f *function) lookUp(op, to, object, name int) {
	if name&inner.ConstantBit != 0 {
		f.add(inner.Trap)
	}
	f.emit(op, to, object, name)
}

// jump emits a jump whose target is set later.
func (f *function) jump() int { return f.emit(lua.OP_JMP, 0, 0, 0) }

func (f *function) aim(target int, jumps ...int) {
	for _, at := range jumps {
		distance := target - (at + 1)
		if max(distance, -distance) > inner.MaxJump {
			syntax.Fail(f.proto.DbgSourcePositions[at], "this block is too long; split it into functions")
		}
		f.proto.Code[at] |= uint32(distance + inner.MaxJump)
	}
}

// land sets the target of the jumps to the next instruction.
func (f *function) land(jumps ...int) { f.aim(f.here(), jumps...) }

// reserve takes n registers and returns the first.
func (f *function) reserve(n int) int {
	if f.free += n; f.free > maxRegisters {
		syntax.Fail(f.line, "a function needs more than %d variables and values at once", maxRegisters)
	}
	f.proto.NumUsedRegisters = max(f.proto.NumUsedRegisters, uint8(f.free))
	return f.free - n
}

// constant returns the number of the value of a syntax.Constant.
func (f *function) constant(value any) int {
	key, converted := value, lua.LNil
	switch v := value.(type) {
	case bool:
		converted = lua.LBool(v)
	case string:
		converted = lua.LString(v)
	case float64:
		key, converted = math.Float64bits(v), lua.LNumber(v) // 0 and -0 differ
	}
	index, known := f.constantIndex[key]
	if !known {
		index = f.checkCount(len(f.constants), "constants")
		f.constantIndex[key] = index
		f.constants = append(f.constants, converted)
	}
	return index
}

func (f *function) checkCount(index int, what string) int {
	if index > inner.MaxBx {
		syntax.Fail(f.line, "a function has more than %d %s", inner.MaxBx, what)
	}
	return index
}
