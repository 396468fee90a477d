package rules

import (
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/internal/text/suggest"
	"digid/internal/text/wildcard"
)

// maxEmitDepth ends events that set one another off.
const maxEmitDepth = 8

type dropValue struct {
	reason   string
	rule     *core.Rule
	remember bool
}

var (
	dropClass = &class{name: "a drop", fields: map[string]func(*script, *lua.LState, any) lua.LValue{
		"reason": getter(func(_ *script, d *dropValue) any { return d.reason }),
	}}
	ruleClass     = &class{name: "a rule", text: func(self any) string { return self.(*core.Rule).String() }}
	patternsClass = &class{name: "a list of patterns", methods: map[string]function{
		"match": func(sc *script, L *lua.LState) int {
			if found := receiver[*wildcard.Calls](L).Match(L.OptString(2, "")); len(found) > 0 {
				return sc.results(L, found[0]+1)
			}
			return sc.results(L, nil)
		},
		"all": func(sc *script, L *lua.LState) int {
			found := receiver[*wildcard.Calls](L).Match(L.OptString(2, ""))
			for i := range found {
				found[i]++
			}
			return sc.results(L, found)
		},
	}}
)

// here names a rule after the line of the station's own script that is running, if there is one.
func (sc *script) here(name string) core.Rule {
	stack := sc.vm.Stack()
	place, ok := ownPlace(stack)
	if !ok && len(stack) > 0 {
		place = stack[len(stack)-1]
	}
	return core.Rule{Name: name, File: place.File, Line: place.Line}
}

func (sc *script) declare(name string) core.Rule {
	rule := sc.here(name)
	sc.set.rules = append(sc.set.rules, rule)
	return rule
}

func digiRoute(sc *script, L *lua.LState) int {
	sc.mustBeLoading(L, "digi.route")
	name := ""
	if L.GetTop() > 1 {
		name = L.CheckString(1)
	}
	fn, ok := L.Get(-1).(*lua.LFunction)
	if !ok {
		L.RaiseError("digi.route wants a function, as in digi.route(wide.standard()), not %s", L.Get(-1).Type())
	}
	sc.set.routes = append(sc.set.routes, hook{sc, fn, sc.declare(name)})
	return 0
}

// digiByPath returns its function. It is there for the scripts that call it.
func digiByPath(sc *script, L *lua.LState) int { return sc.results(L, L.CheckFunction(1)) }

func digiRule(sc *script, L *lua.LState) int {
	sc.mustBeLoading(L, "digi.rule")
	rule := sc.declare(L.CheckString(1))
	return sc.results(L, sc.wrap(ruleClass, &rule))
}

func optRule(L *lua.LState, value lua.LValue) *core.Rule {
	rule, ok := unwrap[*core.Rule](value)
	if !ok && value != lua.LNil {
		L.RaiseError("a rule is what digi.rule returns, not a %s", value.Type())
	}
	return rule
}

func digiDrop(sc *script, L *lua.LState) int {
	options := readFields(L, "digi.drop", L.Get(2), "rule", "remember")
	return sc.results(L, sc.wrap(dropClass, &dropValue{
		reason:   shorten(L.OptString(1, "no reason given")),
		rule:     optRule(L, options.get("rule")),
		remember: options.flag("remember", false),
	}))
}

func shorten(reason string) string { return reason[:min(len(reason), maxLogText)] }

func digiPatterns(sc *script, L *lua.LState) int {
	if _, ok := unwrap[*wildcard.Calls](L.Get(1)); ok {
		return sc.results(L, L.Get(1))
	}
	return sc.results(L, sc.wrap(patternsClass, wildcard.NewCalls(toList(L, "patterns", L.Get(1)))))
}

func digiOn(sc *script, L *lua.LState) int {
	sc.mustBeLoading(L, "digi.on")
	event, fn := L.CheckString(1), L.CheckFunction(2)
	known := []string{eventHeard, eventSend, eventSent, eventMessage, eventBeacon, eventPort, eventStart, eventStop}
	if !slices.Contains(known, event) && !strings.Contains(event, ".") {
		L.RaiseError("there is no event %q%s", event, suggest.Hint(event, known))
	}
	sc.set.hooks[event] = append(sc.set.hooks[event], hook{sc, fn, sc.here("on " + event)})
	return 0
}

// digiEmit calls the hooks of an event in every script, each with its own copy
// of the data, and returns a copy of the first result that is not nil.
func digiEmit(sc *script, L *lua.LState) int {
	sc.mustBeRunning(L, "digi.emit")
	event := L.CheckString(1)
	if !strings.Contains(event, ".") {
		L.RaiseError("the name of a script's event has a dot, as in %q", sc.name+"."+event)
	}
	if sc.set.depth > maxEmitDepth {
		L.RaiseError("events have set one another off %d times", maxEmitDepth)
	}
	data, err := encodeData(L.Get(2))
	if err != nil {
		L.RaiseError("%v", err)
	}
	var answer []byte
	for _, h := range sc.set.hooks[event] {
		_ = h.script.call(h.fn, func(result lua.LValue) (err error) { // call has reported a failure
			if answer == nil && result != lua.LNil {
				answer, err = encodeData(result)
			}
			return err
		}, decodeData(h.script.vm.L, data))
	}
	return sc.results(L, decodeData(L, answer))
}
