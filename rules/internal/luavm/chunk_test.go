package luavm

import (
	"errors"
	"strings"
	"testing"
	"time"
)

func TestSyntaxErrors(t *testing.T) {
	for _, c := range []struct{ source, want string }{
		{"f(function()\nif x then\nend\n\n", "3: 'end' expected (to close 'function' at line 1) near the end of the file"},
		{"x = {1,\n2\n3}", "3: '}' expected (to close '{' at line 1) near '3'"},
		{"x =", "1: unexpected symbol near the end of the file"},
		{"x = 1\nend", "2: no block is open near 'end'"},
		{"\nx = 'abc\ny = 1", "2: unfinished string near ''abc'"},
		{"\n--[[ a\nb", "2: unfinished long comment: no ']]' follows"},
		{"x = 12ab", "1: malformed number near '12ab'"},
		{"x = \x1b[2J", `1: unexpected symbol near '\x1b'`},
		{"return 1\nx = 2", "2: 'return' must be the last statement"},
		{"\nbreak", "2: no loop to break"},
		{"while x do f(function() break end) end", "1: no loop to break"},
		{"function f() return ... end", "1: cannot use '...'"},
		{"f()\n(g)()", "2: ambiguous syntax"},
		{"#!/usr/bin/lua\r\n\r\nx = = 1", "3: unexpected symbol"},

		{"if a != b then end", "1: 'then' expected near '!='; write ~="},
		{"if a = b then end", "1: 'then' expected near '='; write =="},
		{"x = a // 2", "1: unexpected symbol near '//'; Lua 5.1 has no //"},
		{"f(a & 1)", "1: ')' expected near '&'; Lua 5.1 has no bit operators: write bit.band"},
		{"x = a << 1", "1: unexpected symbol near '<<'; Lua 5.1 has no bit operators: write bit.lshift"},
		{"n += 1", "1: '=' expected near '+='; write it out"},
		{"goto done", "1: '=' expected near 'done'; Lua 5.1 has no goto"},
		{"while x do continue end", "1: '=' expected near 'end'; Lua has no continue"},
		{"local x <const> = 1", "1: unexpected symbol near '<'; Lua 5.1 has no <const>"},
		{"x = 1\n# note", "2: unexpected symbol near '#'; a comment starts with --"},
		{"x = “a”", "1: unexpected symbol near '“'; use the plain quotes"},
		{`x = "\x1c"`, `1: Lua 5.1 has no escape \x1c; write it in decimal, \028`},
		{`x = "\300"`, `1: escape sequence \300 is too large`},

		{strings.Repeat(" ", MaxSource+1), "1: the script is larger than 1 MB"},
		{"x = " + strings.Repeat("(", 100000), "1: blocks or expressions are nested more than 200 deep"},
		{strings.Repeat("do ", 100000), "1: blocks or expressions are nested"},
		{"x = a" + strings.Repeat("+a", 100000), "1: an expression has more than 2000 parts"},
		{"x = a" + strings.Repeat(".a", 100000), "1: an expression has more than 2000 parts"},
		{strings.Repeat("local a\n", 201), "201: a function has more than 200 local variables"},
		{"f(1" + strings.Repeat(",1", 300) + ")", "1: a function needs more than 250"},
		{"if a then " + strings.Repeat("f()", 1000) + strings.Repeat(" a=1", 70000) + " end", "1: this block is too long"},
	} {
		_, err := Compile("rules.lua", c.source)
		if got := failed(t, err).Error(); !strings.HasPrefix(got, "rules.lua:"+c.want) {
			t.Errorf("%.60q\n got %s\nwant %s", c.source, got, c.want)
		}
	}
}

func TestScriptsAsPeopleSaveThem(t *testing.T) {
	const script = "-- note\nlocal s = [[\na\nb]] .. 'c\\\nd'\nreturn s, select(2, pcall(function() error('here') end))"
	vm := newVM(t, Options{})
	for _, start := range []string{"", "\ufeff", "#!/usr/bin/env lua ", "\ufeff#!lua "} {
		for _, newline := range []string{"\n", "\r\n", "\r"} {
			expect(t, vm, start+strings.ReplaceAll(script, "\n", newline), "a\nbc\nd rules.lua:6: here")
		}
	}
}

// FuzzScript compiles and runs any text up to 4 kB. Whatever fails must have a line and be the script's fault.
func FuzzScript(f *testing.F) {
	for _, name := range []string{"errors", "strings", "language"} {
		for _, script := range readCases(f, "testdata/"+name+".txt") {
			f.Add(script)
		}
	}
	f.Fuzz(func(t *testing.T, source string) {
		chunk, err := Compile("f.lua", "try = function(...) assert(pcall(...)) end "+source[:min(len(source), 4096)])
		if err == nil {
			vm := newVM(t, Options{})
			_, err = vm.CallWithin(5*time.Millisecond, vm.Load(chunk))
			expect(t, vm, "local a, b = 1, 2; a, b = b, a; return a, b", "2 1")
		}
		var e *Error
		if err != nil && (!errors.As(err, &e) || e.File == "" || strings.Contains(e.Message, "runtime error")) {
			t.Fatal(err)
		}
	})
}
