package luavm

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	lua "github.com/yuin/gopher-lua"
)

func newVM(t testing.TB, options Options) *VM {
	vm := New(options)
	t.Cleanup(vm.Close)
	return vm
}

func load(t testing.TB, vm *VM, source string) *lua.LFunction {
	t.Helper()
	chunk, err := Compile("rules.lua", source)
	if err != nil {
		t.Fatal(err)
	}
	return vm.Load(chunk)
}

// values runs a script that must succeed.
func values(t testing.TB, vm *VM, source string) []lua.LValue {
	t.Helper()
	results, err := vm.CallWithin(time.Minute, load(t, vm, source))
	if err != nil {
		t.Fatalf("%s\n%v", source, err)
	}
	return results
}

func show(results []lua.LValue) string {
	texts := make([]string, len(results))
	for i, result := range results {
		texts[i] = Text(result)
	}
	return strings.Join(texts, " ")
}

func expect(t *testing.T, vm *VM, source, want string) {
	t.Helper()
	if got := show(values(t, vm, source)); got != want {
		t.Errorf("%s\n got %q\nwant %q", source, got, want)
	}
}

// failed takes what Call returned and insists on an *Error.
func failed(t *testing.T, err error) *Error {
	t.Helper()
	var e *Error
	if !errors.As(err, &e) {
		t.Fatalf("the error is %v, not an *Error", err)
	}
	return e
}

func TestEveryFailureHasAPlace(t *testing.T) {
	vm := newVM(t, Options{})
	vm.L.Register("raise", func(L *lua.LState) int { L.RaiseError("no port %q", "uhf"); return 0 })
	vm.L.Register("throw", func(L *lua.LState) int { L.Error(L.Get(1), 0); return 0 })
	vm.L.Register("check", func(L *lua.LState) int { L.CheckTable(1); return 0 })
	vm.L.Register("crash", func(*lua.LState) int { panic("bug") })
	for source, want := range map[string]string{
		`error("plain")`:           `plain`,
		`error("bare", 0)`:         `bare`,
		`error("12:30: late", 0)`:  `12:30: late`,
		`error("too far", 9)`:      `too far`,
		`error({})`:                `(error object is a table value)`,
		`error()`:                  `(error object is a nil value)`,
		`error({message = "why"})`: `why`,
		`error(setmetatable({}, {__tostring = function() return "told" end}))`: `told`,
		`error(setmetatable({}, {__tostring = error}))`:                        `(error object is a table value)`,
		`error(("x"):rep(5000), 0)`:                                            strings.Repeat("x", maxMessage) + "...",
		`return raise()`:                                                       `no port "uhf"`,
		`throw(true)`:                                                          `(error object is a boolean value)`,
		`check(1)`:                                                             `bad argument #1 to check (table expected, got number)`,
		`crash()`:                                                              `internal error: bug`,
		`io.open("x")`:                                                         `attempt to index global 'io' (a nil value); ` + noOutside,
		`os.execute("x")`:                                                      `attempt to call field 'execute' (a nil value); ` + noOutside,
		`local p = {}; return p.speed > 5`:                                     `attempt to compare number with nil; field 'speed' is nil`,
		`local t = {a = 1, b = 1}; next(t, "c")`:                               `invalid key to 'next'; was a key added during the loop?`,
		`getmetatable("").__add({}, 1)`:                                        `attempt to perform arithmetic on a table value`,
	} {
		_, err := vm.Call(load(t, vm, "\n"+source))
		if e := failed(t, err); e.Error() != "rules.lua:2: "+want || e.Limit {
			t.Errorf("%s\n got %.200v (limit: %v)\nwant %.200s", source, e, e.Limit, want)
		}
	}
	if _, err := vm.Call(lua.LNil); err == nil || err.Error() != "attempt to call a nil value" {
		t.Errorf("calling nil: %v", err)
	}
}

func TestNamesBeyondTheFirstConstants(t *testing.T) {
	vm := newVM(t, Options{})
	var source strings.Builder
	for i := range 300 {
		fmt.Fprintf(&source, "g%d = 1 ", i)
	}
	_, err := vm.Call(load(t, vm, source.String()+"local t = {}; t:late()"))
	if want := "attempt to call method 'late' (a nil value)"; failed(t, err).Message != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func modules(sources map[string]string) Options {
	return Options{Require: func(name string) (*Chunk, error) {
		if source, ok := sources[name]; ok {
			return Compile(name+".lua", source)
		}
		return nil, fmt.Errorf("no module %q", name)
	}}
}

func TestTailCallKeepsTheLineOfTheRule(t *testing.T) {
	vm := newVM(t, modules(map[string]string{"lib": "return function()\nerror('bad address', 2) end"}))
	_, err := vm.Call(load(t, vm, "local swap = require 'lib'\n\nreturn swap()"))
	want := &Error{"rules.lua", 3, "bad address", []Place{{"lib.lua", 2}, {"rules.lua", 3}}, false, false}
	if got := failed(t, err); !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v", got)
	}
}

func TestRequire(t *testing.T) {
	vm := newVM(t, modules(map[string]string{
		"once": "runs = (runs or 0) + 1; return {name = ...}", "silent": "", "no": "return false",
		"a": "require 'b'", "b": "\nrequire 'a'", "broken": "\n\nx = = 1", "flaky": "assert(ready, 'not yet'); return 7",
	}))
	expect(t, vm, `return require "once" == require "once", require("once").name, runs`, "true once 1")
	expect(t, vm, `return require "silent", require "no", require "bit" == bit`, "true false true")
	for name, want := range map[string]string{
		"a":       "b.lua:2: modules require each other in a circle: a -> b -> a",
		"broken":  "broken.lua:3: unexpected symbol near '='",
		"flaky":   "flaky.lua:1: not yet",
		"missing": `rules.lua:1: no module "missing"`,
	} {
		for range 2 {
			if _, err := vm.Call(load(t, vm, "require(...)"), lua.LString(name)); failed(t, err).Error() != want {
				t.Errorf("got %v, want %s", err, want)
			}
		}
	}
	expect(t, vm, `ready = true; return require "flaky"`, "7")
}

func TestNestedCall(t *testing.T) {
	vm := newVM(t, Options{})
	var stack []Place
	vm.L.Register("host", func(L *lua.LState) int {
		stack = vm.Stack()
		results, err := vm.Call(L.Get(1), L.Get(2))
		L.Push(lua.LString(fmt.Sprintf("%s|%v|%v", show(results), err, L.Get(2))))
		return 1
	})
	expect(t, vm, `local n = 0
		local function bump(by) n = n + by; return n, 1 end
		local first = host(bump, 2)
		local function inside() return host(function() bump(1); error("oops") end, 9) end
		return first, inside(), bump(1), n`, "2 1|<nil>|2 |rules.lua:4: oops|9 4 4")
	if want := []Place{{"rules.lua", 4}, {"rules.lua", 5}}; !reflect.DeepEqual(stack, want) {
		t.Errorf("the stack was %v", stack)
	}
}

func TestResultsOutliveLaterCalls(t *testing.T) {
	vm := newVM(t, Options{})
	echo := load(t, vm, "return ...")
	var kept [][]lua.LValue
	for i := range 100 {
		results, _ := vm.Call(echo, integer(i), nil)
		kept = append(kept, results)
	}
	for i, results := range kept {
		if got := show(results); got != fmt.Sprint(i, " nil") {
			t.Fatalf("call %d gave %s", i, got)
		}
	}
}

func TestOnlySafeNamesAreOffered(t *testing.T) {
	const names = `local function names(t) local list = {}
		for name in pairs(t) do list[#list + 1] = name end
		table.sort(list); return table.concat(list, " ") end;`
	vm := newVM(t, Options{})
	expect(t, vm, names+"return names(os)", "clock date difftime time")
	expect(t, vm, names+"return names(_G)", "_G _VERSION assert bit collectgarbage error getmetatable ipairs math next os "+
		"pairs pcall print rawequal rawget rawset require select setmetatable string table tonumber tostring type unpack xpcall")
}

func TestRunsRepeat(t *testing.T) {
	const script = `local seen = {}
		for _, t in ipairs{_G, string, math, os.date("*t"), {z = 1, [{}] = 2, a = 3, [1.5] = 4}} do
			for key, value in pairs(t) do seen[#seen + 1] = type(key) == "string" and key or value end
		end
		return table.concat(seen, " "), math.random(), math.random(1e9)`
	run := func(seed uint64) string { return show(values(t, newVM(t, Options{Seed: seed}), script)) }
	if first := run(1); first != run(1) || first == run(2) || !strings.Contains(first, " z 2 a 4 ") {
		t.Errorf("runs gave\n%s\n%s\n%s", first, run(1), run(2))
	}
}

func TestRandom(t *testing.T) {
	vm := newVM(t, Options{})
	expect(t, vm, `math.randomseed(5); local a = math.random(); math.randomseed(5); return a == math.random()`, "true")
	expect(t, vm, `local counts = {[-1] = 0, [0] = 0, 0}
		for _ = 1, 3000 do local n = math.random(-1, 1); counts[n] = counts[n] + 1; assert(math.random() < 1) end
		return math.min(counts[-1], counts[0], counts[1]) > 900, math.random(1), math.random(2^40, 2^40)`, "true 1 1099511627776")
}

func TestClockIsTheGivenOne(t *testing.T) {
	now := time.Date(2031, 3, 2, 23, 4, 5, 0, time.FixedZone("EET", 7200))
	vm := newVM(t, Options{Now: func() time.Time { return now }})
	expect(t, vm, `return os.time(), os.date(), os.date("!%H%Mz"), os.clock()`, fmt.Sprint(now.Unix(), " Sun Mar  2 23:04:05 2031 2104z 0"))
	now = now.Add(1500 * time.Millisecond)
	expect(t, vm, `return os.clock()`, "1.5")
}

func TestBit(t *testing.T) {
	vm := newVM(t, Options{})
	expect(t, vm, `return bit.tobit(0xffffffff), bit.tobit(2^40 + 5), bit.tobit(2.5), bit.bnot(0), bit.band("12", 10, 15)`, "-1 5 2 -1 8")
	expect(t, vm, `return bit.bor(1, 2, 2^31), bit.bxor(5, 3), bit.lshift(1, 33), bit.rshift(-1, 28), bit.arshift(-256, 4)`, "-2147483645 6 2 15 -16")
	expect(t, vm, `local h = bit.tohex; return h(bit.rol(0x12345678, 8)), h(bit.ror(0x12345678, 4)), h(bit.bswap(0x12345678)), h(-2, -4), h(171, 2)`,
		"34567812 81234567 78563412 FFFE ab")
}

// The manual lists these as differences from lua5.1.
func TestChosenDifferences(t *testing.T) {
	vm := newVM(t, Options{})
	expect(t, vm, `return tonumber("nan"), tonumber("inf"), tonumber("-f", 16), 0 * -1`, "nil nil nil 0")
	expect(t, vm, `return #("%s%c"):format("a\0b", 0), ("a\0b"):match("\0(.)")`, "4 b")
	expect(t, vm, `local t = {"bb", "a", "aa", "b"}; table.sort(t, function(a, b) return #a < #b end); return unpack(t)`, "a b bb aa")
	expect(t, vm, `return (pcall(string.gsub, "a", "a", "50%")), (pcall(string.gsub, "a", "(", ""))`, "false false")
}

func TestStatesShareAChunk(t *testing.T) {
	chunk, err := Compile("shared.lua", `local n = 0; for i = 1, 500 do n = n + #(i .. ""):match("%d+") end; return n`)
	if err != nil {
		t.Fatal(err)
	}
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			vm := newVM(t, Options{})
			if results, err := vm.CallWithin(time.Minute, vm.Load(chunk)); show(results) != "1392" {
				t.Errorf("got %v, %v", results, err)
			}
		})
	}
	group.Wait()
}

func TestClosedStateRefusesCalls(t *testing.T) {
	vm := newVM(t, Options{})
	fn := load(t, vm, "return 1")
	vm.Close()
	if _, err := vm.Call(fn); failed(t, err).Error() != "rules.lua:1: the Lua state is closed" {
		t.Error(err)
	}
}
