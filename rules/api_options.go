package rules

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/internal/text/suggest"
	"digid/rules/internal/luavm"
)

// digiOptions merges an add-on's table in the configuration into its defaults, which fix the names
// and the types. A default of nil cannot be written in Lua, so options without a default are listed
// in "optional" and "required".
func digiOptions(sc *script, L *lua.LState) int {
	sc.mustBeLoading(L, "digi.options")
	if sc.addon == nil {
		L.RaiseError("only an add-on has options")
	}
	options := L.CheckTable(1)
	more := readFields(L, "digi.options", L.Get(2), "required", "optional")
	types := map[string]string{}
	sc.options = map[string]string{}
	options.ForEach(func(key, value lua.LValue) {
		types[key.String()], sc.options[key.String()] = value.Type().String(), ""
		if text, ok := value.(lua.LString); ok {
			sc.options[key.String()] = strconv.Quote(string(text))
		} else if value.Type() != lua.LTTable {
			sc.options[key.String()] = luavm.Text(value)
		}
	})
	var problems []error
	for _, group := range []string{"optional", "required"} {
		field(more, group, "a table of names and types", L.NewTable()).ForEach(func(key, kind lua.LValue) {
			types[key.String()], sc.options[key.String()] = kind.String(), ""
			if _, given := sc.addon.Options[key.String()]; !given && group == "required" {
				problems = append(problems, sc.optionError("", "the option %q is missing", key))
			}
		})
	}
	for _, key := range slices.Sorted(maps.Keys(sc.addon.Options)) {
		value, err := sc.option(key, types)
		options.RawSetString(key, value)
		problems = append(problems, err)
	}
	if err := errors.Join(problems...); err != nil {
		L.RaiseError("%s%v", placedMark, err)
	}
	return sc.results(L, options)
}

var typeWords = map[string]string{
	"string": "text in quotes", "number": "a number", "boolean": "true or false", "table": "a list or a table",
}

func (sc *script) option(key string, types map[string]string) (lua.LValue, error) {
	wanted, known := types[key]
	if !known {
		return lua.LNil, sc.optionError(key, "unknown option %q%s", key, suggest.Hint(key, slices.Sorted(maps.Keys(types))))
	}
	value := sc.value(sc.addon.Options[key])
	switch got := value.Type().String(); {
	case got == wanted, wanted == "any":
		return value, nil
	case got == "string" && wanted == "table":
		return sc.value([]lua.LValue{value}), nil
	case got == "string" && wanted == "number":
		if d, err := time.ParseDuration(value.String()); err == nil {
			return sc.value(d), nil
		}
	}
	return lua.LNil, sc.optionError(key, "%s must be %s", key, typeWords[wanted])
}

func (sc *script) optionError(key, format string, args ...any) error {
	what := "add-on"
	if sc.isPort() {
		what = "port type"
	}
	return fmt.Errorf("%s: %s %s: %s", sc.addon.Where(key), what, sc.name, fmt.Sprintf(format, args...))
}

// unaskedOptions returns an error if options were given to an add-on that declares none.
func (sc *script) unaskedOptions() error {
	var problems []error
	for _, key := range slices.Sorted(maps.Keys(sc.addon.Options)) {
		if sc.options == nil {
			problems = append(problems, sc.optionError(key, "unknown option %q; this add-on has none", key))
		}
	}
	return errors.Join(problems...)
}

func digiBadOption(sc *script, L *lua.LState) int {
	if sc.addon == nil {
		L.RaiseError("only an add-on has options")
	}
	key := L.CheckString(1)
	L.RaiseError("%s%v", placedMark, sc.optionError(key, "%s: %s", key, L.CheckString(2)))
	return 0
}

// digiFields lets a library refuse a misspelt name in a table of arguments, as the built-in functions do.
func digiFields(sc *script, L *lua.LState) int {
	known := []string{L.CheckString(3)}
	for i := 4; i <= L.GetTop(); i++ {
		known = append(known, L.CheckString(i))
	}
	if args := readFields(L, L.CheckString(1), L.Get(2), known...); args.table != nil {
		return sc.results(L, args.table)
	}
	return sc.results(L, L.NewTable())
}

// digiSeconds reads a time as the configuration writes it, for the tables inside an option.
func digiSeconds(sc *script, L *lua.LState) int {
	if number, ok := L.Get(1).(lua.LNumber); ok {
		return sc.results(L, number)
	}
	if d, err := time.ParseDuration(L.ToString(1)); err == nil {
		return sc.results(L, d)
	}
	return sc.results(L, nil)
}

// Options loads one add-on, and returns the names of its options with each default that is a simple value.
// They are returned even if the add-on fails after it has declared them.
func (h *Host) Options(sources Sources, addon Addon) (map[string]string, error) {
	if err := luavm.Check(); err != nil {
		return nil, err
	}
	sc, err := (&Set{host: h, sources: sources}).load(origin{name: addon.Name, addon: &addon, now: time.Now()})
	return sc.options, err
}
