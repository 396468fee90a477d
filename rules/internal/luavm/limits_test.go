package luavm

import (
	"runtime"
	"strings"
	"testing"
	"time"
	"weak"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/inner"
)

// Scripts that only a limit ends, each on one line.
var (
	endless = map[string]string{
		"loop":            `while true do end`,
		"for":             `for _ = 1, 0, 0 do end`,
		"pcall":           `while true do pcall(function() while true do end end) end`,
		"returned pcall":  `return pcall(function() repeat until false end)`,
		"xpcall":          `local function spin() while true do end end; xpcall(spin, spin)`,
		"handler":         `xpcall(error, function() while true do end end)`,
		"tail calls":      `local function f() return f() end; f()`,
		"caught overflow": `local function f() pcall(f); pcall(f) end; f()`,
		"comparator":      `table.sort({1, 2, 3}, function() while true do end end)`,
		"tostring":        `error(setmetatable({}, {__tostring = function() while true do end end}))`,
		"pattern":         `local _ = ("a"):rep(2560):find(".-.-.-b")`,
		"optional":        `local _ = ("a"):rep(50):match(("a?"):rep(50) .. "b")`,
		"balance":         `local _ = ("("):rep(1e6):gsub("%b()", "")`,
		"back reference":  `local _ = ("a"):rep(1e6):find("(.*)%1b")`,
		"long compare":    `local a = ("a"):rep(4e6); local b = a .. "b"; while a < b do end`,
		"insert":          `table.insert({}, -2e9, 1)`,
		"big lists":       `while true do local t = {}; t[65000] = 1 end`,
		"census":          `while true do collectgarbage("count") end`,
		"go iterator":     `for _ in os.time do end`,
	}
	tooLong = map[string]string{
		"doubling": `local s = "x"; while true do s = s .. s end`,
		"chain":    `local s = ("x"):rep(4e6); pcall(function() s = s .. s .. s .. s end)`,
		"rep":      `string.rep("xx", 2^33)`,
		"format":   `local s = "x"; while true do s = ("%s%q"):format(s, s) end`,
		"gsub":     `local s = ("x"):rep(1e5); s:gsub(".", s)`,
		"concat":   `local s = "x"; while true do s = table.concat({s, s}, s) end`,
		"date":     `os.date(("x"):rep(4194290) .. "%c")`,
	}
	growing = map[string]string{
		"list":     `local t = {}; while true do t[#t + 1] = {1, 2, 3, k = 4} end`,
		"keys":     `local t = {}; for i = 1, math.huge do t[("k"):rep(200) .. i] = i end`,
		"strings":  `local t = {}; while true do table.insert(t, ("x"):rep(1e6)) end`,
		"chain":    `local l; while true do l = {next = l} end`,
		"closures": `local f; while true do local g, s = f, ("x"):rep(999); f = function() return g, s end end`,
		"frames":   `local function f(s) return 1 + f(s .. "x") end; f(("x"):rep(1e6))`,
	}
	recursive = map[string]string{
		"plain":    `local function f() return 1 + f() end; f()`,
		"wide":     `local function f(...) return 1 + f(1, ...) end; f()`,
		"varargs":  `local function f(...) return f(unpack({}, 1, 7000), f(...)) end; f(unpack({}, 1, 7000))`,
		"tail":     `local f; local function g() local ` + strings.Repeat("a, ", 90) + `b; return 1 + f() end; function f() return g() end; f()`,
		"index":    `local t = setmetatable({}, {__index = function(t, k) return t[k] end}); return t.x`,
		"newindex": `local t = setmetatable({}, {__newindex = function(t, k, v) t[k] = v end}); t[1] = 1`,
		"concat":   `local t = setmetatable({}, {__concat = function(a, b) return a .. b end}); return t .. t`,
		"tostring": `print(setmetatable({}, {__tostring = tostring}))`,
		"iterator": `local function f() for _ in f do end end; f()`,
		"gsub":     `local function f() return (("a"):gsub(".", f)) end; f()`,
		"sort":     `local function f() table.sort({1, 2}, f) end; f()`,
	}
)

func expectStopped(t *testing.T, scripts map[string]string, limit time.Duration, message string, isLimit bool) {
	for name, script := range scripts {
		t.Run(name, func(t *testing.T) {
			vm := newVM(t, Options{})
			counter := values(t, vm, "local n = 0; return function() n = n + 1; return n end")[0]
			_, err := vm.CallWithin(limit, load(t, vm, "\n"+script))
			if e := failed(t, err); e.File != "rules.lua" || e.Line != 2 || !strings.HasPrefix(e.Message, message) || e.Limit != isLimit {
				t.Errorf("got %v (limit: %v)", e, e.Limit)
			}
			if results, err := vm.Call(counter); show(results) != "1" || vm.L.GetTop() != 0 || vm.frames.Sp() != 0 {
				t.Errorf("the next call gave %v, %v and left %d values", results, err, vm.L.GetTop())
			}
		})
	}
}

func TestTimeLimit(t *testing.T) {
	expectStopped(t, endless, 10*time.Millisecond, "the script ran for more than 10ms", true)
}

func TestStringLimit(t *testing.T) {
	expectStopped(t, tooLong, time.Minute, "out of memory: a string would be longer than 4 MB", true)
}

func TestMemoryLimit(t *testing.T) {
	expectStopped(t, growing, time.Minute, "out of memory: the script holds more than 32 MB", true)
}

func TestRecursionLimit(t *testing.T) {
	expectStopped(t, recursive, time.Minute, "stack overflow", false)
}

func TestNestedCallSharesTheLimit(t *testing.T) {
	vm := newVM(t, Options{})
	var innerErr error
	vm.L.Register("ignore", func(L *lua.LState) int {
		_, innerErr = vm.CallWithin(time.Hour, L.Get(1))
		return 0
	})
	_, err := vm.CallWithin(10*time.Millisecond, load(t, vm, "ignore(function()\nwhile true do end end)\nwentOn = true"))
	if e := failed(t, err); !e.Limit || e.Line != 2 || !failed(t, innerErr).Limit || vm.L.GetGlobal("wentOn") != lua.LNil {
		t.Errorf("outer: %v; inner: %v", err, innerErr)
	}
	_, err = vm.Call(load(t, vm, "local function f() depth = (depth or 0) + 1; ignore(f) end; f()"))
	if depth, _ := asNumber(vm.L.GetGlobal("depth")); err != nil || depth != maxNesting {
		t.Errorf("recursion through Go reached depth %v and gave %v", depth, err)
	}
}

func TestStallDoesNotEndAShortCall(t *testing.T) {
	vm := newVM(t, Options{})
	vm.L.Register("stall", func(*lua.LState) int { time.Sleep(TimeLimit + 50*time.Millisecond); return 0 })
	results, err := vm.Call(load(t, vm, `local n = 0
		for _ = 1, 2 do for i = 1, 200 do n = n + i end; stall() end
		for i = 1, 200 do n = n + i end; return n`))
	if show(results) != "60300" {
		t.Errorf("got %v, %v", results, err)
	}
}

func TestGarbageAndSharedStringsAreNotHeld(t *testing.T) {
	expect(t, newVM(t, Options{}), `local s, t = ("x"):rep(1e6), {}
		for i = 1, 200 do t[i] = s; t[-i] = (s .. i):sub(1, 100) end
		return #t, collectgarbage("count") < 2000`, "200 true")
}

// A leak in one hook, whose table only Go can reach, is blamed on its line before any call fails.
func TestLeakAcrossCalls(t *testing.T) {
	vm := newVM(t, Options{})
	hooks := values(t, vm, `local log = {}
		return function() log[#log + 1] = ("x"):rep(1e5) end,
			function() local t = {}; for i = 1, 100 do t[i] = ("y"):rep(1e3) end; return #t end`)
	calls := 0
	for ; vm.Full() == nil && calls < 1000; calls++ {
		for _, hook := range hooks {
			if _, err := vm.CallWithin(time.Minute, hook); err != nil {
				t.Fatalf("after %d calls: %v", calls, err)
			}
		}
	}
	if e := failed(t, vm.Full()); calls < 320 || calls > 420 || e.Line != 2 || !strings.Contains(e.Message, "keeps growing") {
		t.Errorf("after %d calls: %v", calls, e)
	}
}

func TestLeakThatNoTableExplainsHaltsTheState(t *testing.T) {
	vm := newVM(t, Options{})
	leak := load(t, vm, `chain = {next = chain, ("x"):rep(1e6)}`)
	var err error
	for range 200 {
		_, err = vm.CallWithin(time.Minute, leak)
	}
	if e := failed(t, err); !e.Limit || !strings.Contains(e.Message, "is halted") || vm.Full() == nil {
		t.Error(err, vm.Full())
	}
}

func TestAShortLimitStillGrantsSomeSteps(t *testing.T) {
	vm := newVM(t, Options{})
	if results, err := vm.CallWithin(0, load(t, vm, `local n = 0; for i = 1, 1000 do n = n + i end; return n`)); show(results) != "500500" {
		t.Errorf("got %v, %v", results, err)
	}
	_, err := vm.CallWithin(0, load(t, vm, `while true do end`))
	if used := vm.Usage(); !failed(t, err).Time || !used.OutOfTime || used.Steps > sureSteps+2*mostSteps {
		t.Errorf("%v after %+v", err, used)
	}
}

func TestDeletedKeysAreForgotten(t *testing.T) {
	seen := values(t, newVM(t, Options{}), `local seen = {}
		for i = 1, 20000 do seen["N0ABC-" .. i] = true; seen["N0ABC-" .. i - 10] = nil end
		return seen`)[0]
	if table := inner.TableOf(seen.(*lua.LTable)); len(table.StrDict) != 10 || len(table.Keys) > 50 || len(table.K2I) > 50 {
		t.Errorf("a table of %d entries remembers %d keys", len(table.StrDict), len(table.Keys))
	}
}

func TestPrintCannotFlood(t *testing.T) {
	var lines []string
	vm := newVM(t, Options{Print: func(line string) { lines = append(lines, line) }})
	values(t, vm, "for i = 1, 20000 do print(i) end")
	values(t, vm, "print('next', 1)")
	if n := len(lines); n > 11000 || !strings.Contains(lines[n-2], "too much output") || lines[n-1] != "next\t1" {
		t.Errorf("%d lines, ending in %q", n, lines[n-2:])
	}
}

func TestCloseLeavesNothing(t *testing.T) {
	goroutines := runtime.NumGoroutine()
	vm := New(Options{})
	values(t, vm, "local function f(n) return n > 0 and 1 + f(n - 1) or 0 end; f(100)")
	if now := runtime.NumGoroutine(); now > goroutines {
		t.Errorf("a state runs %d goroutines", now-goroutines)
	}
	gone := weak.Make(vm)
	vm.Close()
	for range 5 {
		runtime.GC()
	}
	if gone.Value() != nil {
		t.Error("the state is still reachable")
	}
}

func TestCallDoesNotAllocate(t *testing.T) {
	vm := newVM(t, Options{})
	rule := load(t, vm, `local call = ...; if pcall(type, call) and call:find("^N0%u+") and #call % 2 == 0 then return call end`)
	var call lua.LValue = lua.LString("N0ABCD")
	if n := testing.AllocsPerRun(1000, func() { _, _ = vm.Call(rule, call) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
