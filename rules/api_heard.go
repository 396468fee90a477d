package rules

import (
	"slices"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/rules/internal/luavm"
)

// entrySteps is the work of handing one entry to a script.
const entrySteps = 20

func heardFunctions() map[string]function {
	return map[string]function{"get": heardGet, "hops": heardHops, "list": heardList, "count": heardCount, "clear": heardClear}
}

func (sc *script) describeHeard(h core.Heard) *lua.LTable {
	latitude, longitude, symbol := lua.LNil, lua.LNil, lua.LNil
	if h.Position != nil {
		latitude, longitude, symbol = lua.LNumber(h.Position.Latitude), lua.LNumber(h.Position.Longitude), lua.LString(h.Symbol)
	}
	return luavm.Record(
		named("call", lua.LString(h.Call)),
		named("count", luavm.Number(float64(h.Count))),
		named("first", timeValue(h.First)),
		named("hops", luavm.Number(float64(h.Hops))),
		named("hourly", sc.value(h.Hourly)),
		named("last", timeValue(h.Last)),
		named("last_direct", timeValue(h.LastDirect)),
		named("latitude", latitude),
		named("longitude", longitude),
		named("port", lua.LString(h.Port)),
		named("symbol", symbol),
	)
}

func heardGet(sc *script, L *lua.LState) int {
	sc.mustBeRunning(L, "the heard list")
	port := sc.optPort(L, L.Get(2))
	for _, h := range sc.engine().FindHeard(strings.ToUpper(L.CheckString(1))) {
		if (port == "" || h.Port == port) && !sc.cleared(h) {
			return sc.results(L, sc.describeHeard(h))
		}
	}
	return sc.results(L, nil)
}

func heardHops(sc *script, L *lua.LState) int {
	sc.mustBeRunning(L, "the heard list")
	const century = 100 * 365 * 86400
	port, within := sc.optPort(L, L.Get(2)), min(float64(L.CheckNumber(3)), century)
	var fewest any
	for _, h := range sc.engine().FindHeard(strings.ToUpper(L.CheckString(1))) {
		hops, ok := h.FewestHops(sc.now().Add(-time.Duration(within * float64(time.Second))))
		if ok && (port == "" || h.Port == port) && !sc.cleared(h) && (fewest == nil || hops < fewest.(int)) {
			fewest = hops
		}
	}
	return sc.results(L, fewest)
}

func heardList(sc *script, L *lua.LState) int {
	sc.mustBeRunning(L, "the heard list")
	args := readFields(L, "digi.heard.list", L.Get(1), "port", "direct", "within", "limit")
	port, direct, limit := sc.optPort(L, args.get("port")), args.flag("direct", false), args.number("limit", 1000)
	within, now := args.seconds("within", 0), sc.now()
	var list []*lua.LTable
	for h := range sc.engine().HeardList() {
		if sc.vm.Spend(entrySteps); float64(len(list)) >= limit || within > 0 && now.Sub(h.Last) > within {
			break
		}
		notDirect := h.LastDirect.IsZero() || within > 0 && now.Sub(h.LastDirect) > within
		if (port == "" || h.Port == port) && (!direct || !notDirect) && !sc.cleared(h) {
			list = append(list, sc.describeHeard(h))
		}
	}
	return sc.results(L, list)
}

func heardCount(sc *script, L *lua.LState) int {
	sc.mustBeRunning(L, "the heard list")
	cleared, _ := noted[int](sc.effects, clearedCount{})
	return sc.results(L, sc.engine().HeardCount()-cleared)
}

func heardClear(sc *script, L *lua.LState) int {
	sc.mustBeRunning(L, "the heard list")
	args := readFields(L, "digi.heard.clear", L.Get(1), "call", "port")
	which, count := clearedKey{strings.ToUpper(args.text("call", "")), sc.optPort(L, args.get("port"))}, 0
	for h := range sc.engine().HeardList() {
		if sc.vm.Spend(1); (which.call == "" || h.Call == which.call) && (which.port == "" || h.Port == which.port) && !sc.cleared(h) {
			count++
		}
	}
	before, _ := noted[int](sc.effects, clearedCount{})
	sc.reserve(len(which.call))
	sc.effects.note(which, true)
	sc.effects.note(clearedCount{}, before+count)
	if count > 0 {
		sc.change(func() { sc.engine().ForgetHeard(which.call, which.port) })
	}
	return sc.results(L, count)
}

// Keys in the notes of a call that has cleared entries. clearedKey says which entries, with "" for
// any. clearedCount is for their total number.
type (
	clearedKey   struct{ call, port string }
	clearedCount struct{}
)

func (sc *script) cleared(h core.Heard) bool {
	if _, some := noted[int](sc.effects, clearedCount{}); !some {
		return false
	}
	return slices.ContainsFunc([]clearedKey{{}, {h.Call, ""}, {"", h.Port}, {h.Call, h.Port}}, func(which clearedKey) bool {
		_, ok := noted[bool](sc.effects, which)
		return ok
	})
}
