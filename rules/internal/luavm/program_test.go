package luavm

import (
	"fmt"
	"strings"
)

// programStart defines what generated programs use. N makes a small whole number of any value.
const programStart = `g1, g2, later = 1, 2, {}
local t = setmetatable({1, 2, 3, x = 4, y = 5}, {__index = function(_, k) return k end})
local function N(v) return type(v) == "number" and v % 97 or v and 1 or 2 end
local function many(n, ...) if N(n) % 3 > 0 then return n, 7, ... end end
local function atDepth(n, f) if n > 0 then atDepth(n - 1, f) else f(3, 4) end end
local function main(...)
`

// program writes random programs that end, and whose output Lua 5.1 defines.
type program struct {
	dice
	variables  []string // those in scope; they hold numbers, strings, booleans and nil
	functions  []string
	variadic   bool
	inLoop     bool
	inFunction bool
	names      int
}

// newName sometimes repeats itself, so that variables hide each other.
func (p *program) newName() string { return fmt.Sprint("v", p.IntN(12)) }

func (p *program) variable() string { return p.pick(p.variables...) }

func (p *program) number(depth int) string {
	if depth <= 0 {
		return p.pick("1", "2", "3", "10", "N("+p.variable()+")")
	}
	switch p.IntN(5) {
	case 0:
		return "(" + p.number(depth-1) + p.pick(" + ", " - ") + p.number(depth-1) + ")"
	case 1:
		return "(" + p.number(depth-1) + " % 5)"
	case 2:
		return "(" + p.value(depth-1) + " and " + p.number(depth-1) + " or " + p.number(depth-1) + ")"
	}
	return "N((" + p.value(depth-1) + "))"
}

func (p *program) value(depth int) string {
	if depth <= 0 {
		return p.pick(p.variable(), p.variable(), p.variable(), "nil", "true", "false", "5", "'s'", "t.x", "t[1]")
	}
	switch depth--; p.IntN(12) {
	case 0, 1:
		return p.value(depth) + p.pick(" and ", " or ") + p.value(depth)
	case 2:
		return "(" + p.value(depth) + p.pick(" and ", " or ", " == ", " ~= ") + p.value(depth) + ")"
	case 3:
		return "not " + p.value(depth)
	case 4:
		return "(" + p.number(depth) + p.pick(" < ", " <= ", " > ", " >= ") + p.number(depth) + ")"
	case 5:
		return p.number(depth)
	case 6:
		return "(" + p.number(depth) + " .. '-' .. " + p.number(depth) + "):sub(2)"
	case 7:
		return "({" + p.values(depth) + p.pick("", ", k = "+p.value(depth)) + "})" + p.pick("[1]", "[2]", "[3]", ".k")
	case 8, 9:
		return p.call(depth)
	}
	return p.value(0)
}

func (p *program) call(depth int) string {
	switch n := p.IntN(4); {
	case n == 0 && p.variadic:
		return p.pick("...", "(...)", "select('#', ...)")
	case n <= 1 && len(p.functions) > 0:
		return p.pick(p.functions...) + "(" + p.values(depth) + ")"
	}
	return "many(" + p.values(depth) + ")"
}

func (p *program) values(depth int) string {
	return p.some(1, 3, ", ", func() string { return p.value(p.IntN(depth + 1)) })
}

func (p *program) target() string {
	return p.pick(p.variable(), p.variable(), p.variable(), "t.x", "t[1]", "t["+p.number(1)+"]")
}

// block writes statements in a scope of their own, which starts with the given variables.
func (p *program) block(depth, most int, variables ...string) string {
	outer := *p
	p.variables = append(p.variables, variables...)
	text := p.some(1, most, ";\n", func() string { return p.statement(depth) })
	p.variables, p.functions = outer.variables, outer.functions
	return "\n" + text + "\n"
}

func (p *program) loopBody(depth int, variables ...string) string {
	defer func(outer bool) { p.inLoop = outer }(p.inLoop)
	p.inLoop = true
	return p.block(depth, 4, variables...)
}

func (p *program) function(depth int) string {
	outer := *p
	defer func() { p.inLoop, p.variadic, p.inFunction = outer.inLoop, outer.variadic, outer.inFunction }()
	p.inLoop, p.variadic, p.inFunction = false, p.IntN(2) == 0, true
	params := []string{p.newName(), p.newName()}[:p.IntN(3)]
	body := p.block(depth, 4, params...)
	if p.variadic {
		params = append(params, "...")
	}
	return "(" + strings.Join(params, ", ") + ")" + body + "return " + p.values(2) + " end"
}

func (p *program) statement(depth int) string {
	if depth > 0 && p.IntN(2) == 0 {
		return p.compound(depth - 1)
	}
	switch n := p.IntN(20); {
	case n < 4:
		names := []string{p.newName(), p.newName(), p.newName()}[:1+p.IntN(3)]
		text := "local " + strings.Join(names, ", ") + p.pick("", " = "+p.values(2), " = "+p.values(3))
		p.variables = append(p.variables, names...)
		return text
	case n < 8:
		return p.some(1, 4, ", ", p.target) + " = " + p.values(2)
	case n < 11:
		return p.target() + " = " + p.value(3)
	case n == 11 && p.inLoop:
		return "if " + p.value(2) + " then break end"
	case n == 12 && p.inFunction:
		return "if " + p.value(1) + " and " + p.value(1) + " then return " + p.values(2) + " end"
	case n == 14 && p.inFunction:
		return "if " + p.value(1) + " then error('e') end"
	case n == 13:
		return fmt.Sprintf("try(function() return %s %s %s end)", p.variable(), p.pick("+", "..", "<", "%"), p.variable())
	}
	return "print(" + p.values(3) + ")"
}

func (p *program) compound(depth int) string {
	name := p.newName()
	switch p.IntN(9) {
	case 0:
		return "if " + p.value(3) + " then" + p.block(depth, 3) + "elseif " + p.value(2) + " then" + p.block(depth, 2) +
			p.pick("", "else"+p.block(depth, 2)) + "end"
	case 1:
		return "for " + name + " = " + p.pick("1, 3", "2, 1, -1", "1, "+p.number(1)+" % 3") + " do" + p.loopBody(depth, name) + "end"
	case 2:
		return "for _, " + name + " in ipairs{" + p.values(1) + "} do" + p.loopBody(depth, name) + "end"
	case 3:
		return "do local n = 0 while n < 2 and (" + p.value(2) + ") do n = n + 1;" + p.loopBody(depth) + "end end"
	case 4:
		return "do local n = 0 repeat n = n + 1;" + p.loopBody(depth) + "until n > 2 or " + p.value(1) + " end"
	case 5:
		p.names++
		name = fmt.Sprint("f", p.names)
		text := "local function " + name + p.function(depth)
		p.functions = append(p.functions, name)
		return text
	case 6:
		return "try(function" + p.function(depth) + ", 1)"
	}
	return "later[#later + 1] = function" + p.function(depth)
}
