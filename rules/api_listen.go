package rules

import (
	"math"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/rules/internal/luavm"
)

// connectionValue is a connection, and the functions that its script has given it.
type connectionValue struct {
	*core.Connection
	onLine, onClose hook
}

// Holds reports the memory that the value takes. See [luavm.Holder].
func (c *connectionValue) Holds() (int, lua.LValue) { return core.MaxLine, nil }

var connectionClass = &class{
	name: "a connection",
	fields: map[string]func(*script, *lua.LState, any) lua.LValue{
		"from": textGetter(func(c *connectionValue) string { return c.From.String() }),
		"to":   textGetter(func(c *connectionValue) string { return c.To.String() }),
		"port": textGetter(func(c *connectionValue) string { return c.Port }),
		"path": getter(func(_ *script, c *connectionValue) any { return c.Path }),
	},
	methods: map[string]function{
		"write": connectionWrite,
		"close": func(sc *script, L *lua.LState) int {
			sc.change(receiver[*connectionValue](L).Close)
			return 0
		},
		"on_line": func(sc *script, L *lua.LState) int {
			c, h := receiver[*connectionValue](L), sc.keep(L.CheckFunction(2))
			sc.change(func() { c.onLine = h })
			return 0
		},
		"on_close": func(sc *script, L *lua.LState) int {
			c, h := receiver[*connectionValue](L), sc.keep(L.CheckFunction(2))
			sc.change(func() { c.onClose = h })
			return 0
		},
	},
}

// The method ask refers indirectly to all of the API. Setting it here avoids an initialization
// cycle.
func init() { connectionClass.methods["ask"] = connectionAsk }

func connectionWrite(sc *script, L *lua.LState) int {
	c := receiver[*connectionValue](L)
	if kind := L.Get(2).Type(); kind != lua.LTString && kind != lua.LTNumber {
		L.RaiseError("write wants text, not a %s", kind)
	}
	text := luavm.Text(L.Get(2))
	sc.reserve(len(text))
	written, _ := noted[int](sc.effects, c)
	if written += len(core.Lines(text)); written > c.Room() {
		return sc.results(L, false)
	}
	sc.effects.note(c, written)
	sc.change(func() { c.Write(text) })
	return sc.results(L, true)
}

func connectionAsk(sc *script, L *lua.LState) int {
	c, text, show := receiver[*connectionValue](L), L.CheckString(2), sc.keep(L.CheckFunction(3)).deferred()
	owner := readFields(L, "ask", L.Get(4), "owner").flag("owner", false)
	sc.reserve(len(text))
	sc.action(func() { c.Ask(text, owner, func(reply string) { show(reply) }) })
	return 0
}

// serve calls a function for a connection. If that fails, the caller is not left waiting.
func (c *connectionValue) serve(h hook, arg lua.LValue) {
	if h.fn != nil && h.call(ordinary, nil, arg) != nil {
		c.Write("The service has failed")
		c.Close()
	}
}

func digiListen(sc *script, L *lua.LState) int {
	sc.mustBeLoading(L, "digi.listen")
	accept := sc.keep(L.CheckFunction(1))
	l := readListener(sc, L, L.Get(2))
	l.Rule = sc.here("connections")
	l.Accept = func(connection *core.Connection) {
		c := &connectionValue{Connection: connection}
		c.OnLine = func(line string) { c.serve(c.onLine, lua.LString(line)) }
		c.OnClose = func(reason string) { c.onClose.callbackIfAny(reason) }
		c.serve(accept, sc.wrap(connectionClass, c))
	}
	stop := func() {}
	if sc.keepOpen(L, &l, func() { stop() }) {
		sc.change(func() { stop = sc.engine().Listen(l) })
	}
	return 0
}

// callbackIfAny is callback for a hook that may never have been set.
func (h hook) callbackIfAny(arg any) {
	if h.fn != nil {
		h.deferred()(arg)
	}
}

func readListener(sc *script, L *lua.LState, options lua.LValue) core.Listener {
	args := readFields(L, "digi.listen", options, "calls", "ports", "frack", "maxframe", "retry", "resptime", "check", "limit", "idle", "airtime")
	number := func(key string, fallback, low, high float64) float64 {
		n := args.number(key, fallback)
		if !(n >= low && n <= high) {
			L.RaiseError("digi.listen: %s must be from %g to %g", key, low, high)
		}
		return n
	}
	seconds := func(key string, fallback time.Duration, low, high float64) time.Duration {
		return time.Duration(math.Round(number(key, fallback.Seconds(), low, high) * float64(time.Second)))
	}
	l := core.DefaultListener()
	l.Ports = sc.toPorts(L, args.get("ports"))
	if args.has("calls") {
		for _, call := range toList(L, "calls", args.get("calls")) {
			l.Calls = append(l.Calls, toAddress(L, call))
		}
	}
	l.Frack, l.RespTime = seconds("frack", l.Frack, 1, 60), seconds("resptime", l.RespTime, 0, 10)
	l.Check, l.Idle = seconds("check", l.Check, 0, 3600), seconds("idle", l.Idle, 10, 3600)
	if l.Check > 0 && l.Check < 10*time.Second {
		L.RaiseError("digi.listen: check must be 0, or at least 10 seconds")
	}
	l.MaxFrame, l.Retry = int(number("maxframe", float64(l.MaxFrame), 1, 7)), int(number("retry", float64(l.Retry), 0, 127))
	l.Limit = int(number("limit", float64(l.Limit), 1, core.MaxConnections))
	l.Airtime = number("airtime", 100*l.Airtime, 1, 100) / 100
	return l
}
