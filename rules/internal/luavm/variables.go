package luavm

import (
	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/inner"
)

// variable is where a value came from.
type variable struct {
	kind, name string
	global     string // "io" or "os.exit", if it is a global or the field of one
}

func (v variable) String() string { return v.kind + " '" + v.name + "'" }

// variableIn names the source of an operand of the instruction that f is at.
func variableIn(f *inner.Frame, operand int) (variable, bool) {
	if operand&inner.ConstantBit != 0 {
		return variable{}, false
	}
	return variableAt(f.Fn.Proto, f.Pc-1, operand, true)
}

// variableAt names the source of a register. With owner set, it also looks at the table that a field is from.
func variableAt(proto *lua.FunctionProto, pc, register int, owner bool) (variable, bool) {
	if name, ok := localAt(proto, pc, register); ok {
		return variable{kind: "local", name: name}, true
	}
	at, ok := lastWrite(proto, pc, register)
	if !ok {
		return variable{}, false
	}
	switch i := inner.Instruction(proto.Code[at]); i.Op() {
	case lua.OP_MOVE:
		return variableAt(proto, at, i.B(), owner)
	case lua.OP_GETUPVAL:
		return variable{kind: "upvalue", name: proto.DbgUpvalues[i.B()]}, true
	case lua.OP_GETGLOBAL:
		name := proto.Constants[i.Bx()].String()
		return variable{"global", name, name}, true
	case lua.OP_SELF:
		return variable{kind: "method", name: keyAt(proto, at)}, true
	case lua.OP_GETTABLE:
		return variable{kind: "field", name: "?"}, true
	case lua.OP_GETTABLEKS:
		field := variable{kind: "field", name: keyAt(proto, at)}
		if owner {
			table, _ := variableAt(proto, at, i.B(), false)
			field.global = table.global + "." + field.name
		}
		return field, true
	}
	return variable{}, false
}

// FieldBeingRead is for a Go function that serves as __index. It returns where the script reads, and the name
// if that is written out, as in t.name.
func (vm *VM) FieldBeingRead() (at Place, name string) {
	if f := vm.state.CurrentFrame.Parent; f != nil && !f.Fn.IsG && f.Running().Op() == lua.OP_GETTABLEKS {
		return placeOf(f), keyAt(f.Fn.Proto, f.Pc-1)
	}
	return Place{}, ""
}

// keyAt returns the constant key of an instruction. With many constants, the one before has loaded it.
func keyAt(proto *lua.FunctionProto, pc int) string {
	if key := inner.Instruction(proto.Code[pc]).C(); key&inner.ConstantBit != 0 {
		return proto.Constants[key&^inner.ConstantBit].String()
	}
	return proto.Constants[inner.Instruction(proto.Code[pc-1]).Bx()].String()
}

func localAt(proto *lua.FunctionProto, pc, register int) (string, bool) {
	for _, local := range proto.DbgLocals {
		if local.StartPc <= pc && pc < local.EndPc {
			if register == 0 {
				return local.Name, true
			}
			register--
		}
	}
	return "", false
}

// lastWrite finds the instruction that filled a temporary before pc. It fails if a jump may have passed that
// instruction, as in `(a or b).x`.
func lastWrite(proto *lua.FunctionProto, pc, register int) (at int, certain bool) {
	skippedTo := 0
	for n := 0; n < pc; n++ {
		i := inner.Instruction(proto.Code[n])
		switch i.Op() {
		case lua.OP_JMP:
			if target := n + 1 + i.Jump(); target <= pc {
				skippedTo = max(skippedTo, target)
			}
		case lua.OP_SETLIST:
			if i.C() == 0 {
				n++ // the number of the batch
			}
		case lua.OP_NOP, lua.OP_EQ, lua.OP_LT, lua.OP_LE, lua.OP_TEST, lua.OP_TAILCALL, lua.OP_SETTABLE, lua.OP_SETTABLEKS:
		default:
			if i.A() == register {
				at, certain = n, n >= skippedTo
			}
			if i.Op() == lua.OP_CLOSURE {
				n += int(proto.FunctionPrototypes[i.Bx()].NumUpvalues)
			}
		}
	}
	return at, certain
}
