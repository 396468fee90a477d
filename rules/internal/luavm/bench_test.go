package luavm

import (
	"maps"
	"runtime"
	"slices"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

// BenchmarkCall runs each function here and on plain gopher-lua, which has no limits.
func BenchmarkCall(b *testing.B) {
	var packet lua.LValue = lua.LString("N0ABC-9>APRS,WIDE2-2:>on the hill")
	for _, c := range []struct{ name, body string }{
		{"empty", ``},
		{"rule", `if s:sub(1, 5) == "N0BAD" or #s > 256 then return "drop" end return s`},
		{"match", `return s:match("(%u+)(%d)%-(%d)")`},
		{"pcall", `return pcall(type, s)`},
		{"caught", `return pcall(error, s)`},
		{"text", `return ("%s %03d"):format(s, 7) .. "!" .. 12`},
		{"table", `local t = {} for i = 1, 8 do t[#t + 1] = s end return t`},
		{"loop", `local n = 0 for i = 1, 1000 do n = n + i * 2 end return n`},
	} {
		source := "local up; return function(s) local _ = up; " + c.body + " end"
		b.Run(c.name+"/luavm", func(b *testing.B) {
			vm := newVM(b, Options{})
			fn := values(b, vm, source)[0]
			b.ReportAllocs()
			for b.Loop() {
				if _, err := vm.Call(fn, packet); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(c.name+"/plain", func(b *testing.B) {
			L := lua.NewState()
			defer L.Close()
			err := L.DoString(source)
			fn := L.Get(-1)
			b.ReportAllocs()
			for err == nil && b.Loop() {
				err = L.CallByParam(lua.P{Fn: fn, Protect: true}, packet)
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}

func BenchmarkNew(b *testing.B) {
	for b.Loop() {
		New(Options{}).Close()
	}
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	before, states := heap(), make([]*VM, 100)
	for i := range states {
		states[i] = New(Options{})
	}
	b.ReportMetric((heap()-before)/1024/float64(len(states)), "kB-held")
	runtime.KeepAlive(states)
}

func BenchmarkCompile500Lines(b *testing.B) {
	source := strings.Repeat("digi.route(function(p)\n if p.source == 'N0BAD' and #p.path > 2 then\n  return digi.drop('no ' .. p.dest)\n end\nend)\n", 100)
	for b.Loop() {
		if _, err := Compile("rules.lua", source); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkRunaway gives the time that it takes to end each kind of mistake.
func BenchmarkRunaway(b *testing.B) {
	for _, scripts := range []map[string]string{endless, tooLong, growing, recursive} {
		for _, name := range slices.Sorted(maps.Keys(scripts)) {
			b.Run(name, func(b *testing.B) {
				for b.Loop() {
					vm := newVM(b, Options{})
					if _, err := vm.Call(load(b, vm, scripts[name])); err == nil {
						b.Fatal("it ended by itself")
					}
				}
			})
		}
	}
}

// BenchmarkCensus weighs a state that is nearly full of the smallest objects.
func BenchmarkCensus(b *testing.B) {
	vm := newVM(b, Options{})
	values(b, vm, "for _ = 1, 180000 do chain = {chain} end")
	for b.Loop() {
		vm.takeCensus()
	}
}
