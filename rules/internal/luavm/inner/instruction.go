package inner

import lua "github.com/yuin/gopher-lua"

// Instruction is a word of gopher-lua's byte code: from the top, 6 bits of operation, 8 of A, 9 of C and 9 of B.
type Instruction uint32

// Limits of the operands.
const (
	MaxBC       = 1<<9 - 1
	MaxBx       = 1<<18 - 1
	MaxJump     = MaxBx >> 1
	ConstantBit = 1 << 8 // in B or C: the rest is the number of a constant, not of a register
)

// Trap does nothing in the interpreter. It hands the instruction after it to package luavm.
const Trap = Instruction(lua.OP_NOP) << 26

// ABC makes an instruction of three operands.
func ABC(op, a, b, c int) Instruction { return ABx(op, a, c<<9|b) }

// ABx makes an instruction whose B and C are one number.
func ABx(op, a, bx int) Instruction { return Instruction(op)<<26 | Instruction(a<<18|bx) }

// Op returns one of the lua.OP_ constants.
func (i Instruction) Op() int { return int(i >> 26) }

// A returns the first operand.
func (i Instruction) A() int { return int(i >> 18 & 0xff) }

// B returns the second operand.
func (i Instruction) B() int { return int(i & MaxBC) }

// C returns the third operand.
func (i Instruction) C() int { return int(i >> 9 & MaxBC) }

// Bx returns B and C as one number.
func (i Instruction) Bx() int { return int(i & MaxBx) }

// Jump returns the distance of a jump, counted from the next instruction.
func (i Instruction) Jump() int { return i.Bx() - MaxJump }

// Running returns the instruction that a frame of a Lua function is at.
func (f *Frame) Running() Instruction { return Instruction(f.Fn.Proto.Code[f.Pc-1]) }
