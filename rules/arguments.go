package rules

import (
	"slices"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/text/suggest"
	"digid/rules/internal/luavm"
)

const maxSeconds = 10 * 365 * 24 * 3600

// fields is a table of named arguments. Its methods raise a Lua error for a value of the wrong type.
type fields struct {
	L     *lua.LState
	what  string
	table *lua.LTable
}

// readFields checks that a value is nil or a table that has no other names than the known ones.
func readFields(L *lua.LState, what string, value lua.LValue, known ...string) fields {
	table, ok := value.(*lua.LTable)
	if !ok && value != lua.LNil {
		L.RaiseError("%s wants a table, such as { %s = ... }, not a %s", what, known[0], value.Type())
	}
	if ok {
		table.ForEach(func(key, _ lua.LValue) {
			if name, isName := key.(lua.LString); isName && !slices.Contains(known, string(name)) {
				L.RaiseError("%s has no option %q%s", what, name, suggest.Hint(string(name), known))
			}
		})
	}
	return fields{L, what, table}
}

func (f fields) get(key string) lua.LValue {
	if f.table == nil {
		return lua.LNil
	}
	return f.table.RawGetString(key)
}

func (f fields) has(key string) bool { return f.get(key) != lua.LNil }

func field[T lua.LValue](f fields, key, wanted string, fallback T) T {
	value := f.get(key)
	if value == lua.LNil {
		return fallback
	}
	typed, ok := value.(T)
	if !ok {
		f.L.RaiseError("%s: %s must be %s, not a %s", f.what, key, wanted, value.Type())
	}
	return typed
}

func (f fields) text(key, fallback string) string {
	return string(field(f, key, "text", lua.LString(fallback)))
}

func (f fields) number(key string, fallback float64) float64 {
	return float64(field(f, key, "a number", lua.LNumber(fallback)))
}

func (f fields) flag(key string, fallback bool) bool {
	return bool(field(f, key, "true or false", lua.LBool(fallback)))
}

func (f fields) function(key string) *lua.LFunction {
	return field[*lua.LFunction](f, key, "a function", nil)
}

func (f fields) seconds(key string, fallback time.Duration) time.Duration {
	return toDuration(f.L, key, f.number(key, fallback.Seconds()))
}

func toDuration(L *lua.LState, what string, seconds float64) time.Duration {
	if seconds >= 0 && seconds <= maxSeconds {
		return time.Duration(seconds * float64(time.Second))
	}
	L.RaiseError("%s must be 0 seconds to 10 years, not %g seconds", what, seconds)
	return 0
}

// toList reads a list of texts, or one text whose items are separated by commas.
func toList(L *lua.LState, what string, value lua.LValue) []string {
	switch value := value.(type) {
	case lua.LString:
		return strings.FieldsFunc(string(value), func(r rune) bool { return r == ',' || r <= ' ' })
	case lua.LNumber: // a port named "1"
		return []string{value.String()}
	case *lua.LTable:
		list := make([]string, 0, value.Len())
		for i := 1; i <= value.Len(); i++ {
			item := value.RawGetInt(i)
			if !lua.LVCanConvToString(item) {
				L.RaiseError("%s: item %d must be text, not a %s", what, i, item.Type())
			}
			list = append(list, luavm.Text(item))
		}
		return list
	}
	L.RaiseError("%s must be text or a list of texts, not %s", what, value.Type())
	return nil
}

func toAddress(L *lua.LState, text string) ax25.Address {
	a, err := ax25.ParseAddress(text)
	if err != nil {
		L.RaiseError("%v", err)
	}
	return a
}

// toPath reads addresses. A star marks one as used, and all before it.
func toPath(L *lua.LState, value lua.LValue) []ax25.Address {
	if value == lua.LNil {
		return nil
	}
	path, err := ax25.ParsePath(strings.Join(toList(L, "path", value), ","))
	if err != nil {
		L.RaiseError("%v", err)
	}
	return path
}

func (sc *script) findPort(name string) (core.Port, bool) {
	for _, p := range sc.settings().Ports {
		if p.Name == name {
			return p, true
		}
	}
	return core.Port{}, false
}

func (sc *script) toPort(L *lua.LState, name string) core.Port {
	port, ok := sc.findPort(name)
	if !ok {
		var names []string
		for _, p := range sc.settings().Ports {
			names = append(names, p.Name)
		}
		L.RaiseError("no port %q; the ports are %s", name, suggest.List(names))
	}
	return port
}

// optPort reads the name of a port, or nil as "".
func (sc *script) optPort(L *lua.LState, value lua.LValue) string {
	if value == lua.LNil {
		return ""
	}
	return sc.toPort(L, value.String()).Name
}

// toPorts reads names of ports. Nil stands for every radio port that can transmit.
func (sc *script) toPorts(L *lua.LState, value lua.LValue) []string {
	if value == lua.LNil {
		return sc.settings().Transmitters()
	}
	names := toList(L, "ports", value)
	for _, name := range names {
		sc.toPort(L, name)
	}
	return names
}

// mustBeLoading raises an error unless the script is loading. It is for functions that declare rules,
// hooks and options. If they could be called later, each call would add another one.
func (sc *script) mustBeLoading(L *lua.LState, what string) {
	if !sc.loading() {
		L.RaiseError("%s belongs at the top level of the script, not inside a function that runs later", what)
	}
}

// mustBeRunning raises an error while the script is loading. It is for functions that read the
// engine, which runs on another goroutine while a set loads.
func (sc *script) mustBeRunning(L *lua.LState, what string) {
	if sc.loading() {
		L.RaiseError(`%s cannot be used while the script loads; call it from digi.on("start", ...)`, what)
	}
}
