package rules

import (
	"errors"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/internal/text/suggest"
	"digid/internal/text/wildcard"
)

// maxEmitDepth stops events that trigger each other without end.
const maxEmitDepth = 8

type dropValue struct {
	reason   string
	rule     *core.Rule
	remember bool
}

// Holds reports the memory that the value takes. See [luavm.Holder].
func (d *dropValue) Holds() (int, lua.LValue) { return len(d.reason), nil }

type patternsValue struct {
	*wildcard.Calls
	size int
}

// Holds reports the memory that the value takes. See [luavm.Holder].
func (p *patternsValue) Holds() (int, lua.LValue) { return p.size, nil }

var (
	dropClass = &class{name: "a drop", fields: map[string]func(*script, *lua.LState, any) lua.LValue{
		"reason": getter(func(_ *script, d *dropValue) any { return d.reason }),
	}}
	ruleClass     = &class{name: "a rule", text: func(self any) string { return self.(*core.Rule).String() }}
	patternsClass = &class{name: "a list of patterns", methods: map[string]function{
		"match": func(sc *script, L *lua.LState) int {
			if found := receiver[*patternsValue](L).Match(L.OptString(2, "")); len(found) > 0 {
				return sc.results(L, found[0]+1)
			}
			return sc.results(L, nil)
		},
		"all": func(sc *script, L *lua.LState) int {
			found := receiver[*patternsValue](L).Match(L.OptString(2, ""))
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
	rule := core.Rule{Name: name, File: place.File, Line: place.Line}
	if sc.addon != nil {
		rule.Addon = sc.name
	}
	return rule
}

func (sc *script) declare(name string) core.Rule {
	rule := sc.here(name)
	sc.reserve(len(name))
	sc.rules = append(sc.rules, rule)
	return rule
}

// register returns a function that the script declares as it loads.
func (sc *script) register(fn *lua.LFunction, rule core.Rule) hook {
	sc.reserve(len(rule.Name))
	sc.vm.Keep(fn)
	return hook{script: sc, fn: fn, rule: rule, worked: new(bool)}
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
	sc.routes = append(sc.routes, sc.register(fn, sc.declare(name)))
	return 0
}

// digiRouteFirst puts a rule before those that the script has declared already.
func digiRouteFirst(sc *script, L *lua.LState) int {
	digiRoute(sc, L)
	last := len(sc.routes) - 1
	sc.routes = slices.Concat(sc.routes[last:], sc.routes[:last])
	return 0
}

// digiByPath returns its function. It does nothing else, and exists so that scripts that call it
// keep working.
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

type fateValue struct {
	fate   core.Fate
	reason string
}

var fateClass = &class{name: "a fate"}

// digiFate lets a "heard" hook say that it will act on the packet later.
func digiFate(sc *script, L *lua.LState) int {
	fate := core.Fate(L.CheckString(1))
	if fate != core.FateAnswered && fate != core.FateHeld {
		L.RaiseError(`a fate is "answered" or "held", not %q`, fate)
	}
	return sc.results(L, sc.wrap(fateClass, &fateValue{fate, shorten(L.CheckString(2))}))
}

func digiPatterns(sc *script, L *lua.LState) int {
	if _, ok := unwrap[*patternsValue](L.Get(1)); ok {
		return sc.results(L, L.Get(1))
	}
	const nodeSize = 112 // one for each character, at most
	list, size := toList(L, "patterns", L.Get(1)), 0
	for _, pattern := range list {
		size += nodeSize * len(pattern)
	}
	sc.vm.SpendOnBytes(size)
	return sc.results(L, sc.wrap(patternsClass, &patternsValue{wildcard.NewCalls(list), size}))
}

var stationEvents = []string{eventHeard, eventSend, eventSent, eventMessage, eventBeacon, eventPort, eventStart, eventStop, eventProblem, eventClient, eventDecided}

func digiOn(sc *script, L *lua.LState) int {
	sc.mustBeLoading(L, "digi.on")
	event, fn := L.CheckString(1), L.CheckFunction(2)
	if !slices.Contains(stationEvents, event) && !strings.Contains(event, ".") {
		L.RaiseError("there is no event %q%s", event, suggest.Hint(event, stationEvents))
	}
	sc.hooks[event] = append(sc.hooks[event], sc.register(fn, sc.here("on "+event)))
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
		L.RaiseError("events have triggered each other %d times", maxEmitDepth)
	}
	data := sc.encode(L, L.Get(2))
	var answer []byte
	for _, h := range sc.set.hooks[event] {
		if h.script.suspended() {
			continue
		}
		err := h.call(sc.effects.why, func(result lua.LValue) (err error) { // call has reported a failure
			if answer == nil && result != lua.LNil {
				answer, err = encodeData(result)
			}
			return err
		}, decodeData(h.script.vm.L, data))
		sc.reserve(0) // the effects of the hook are now those of this call
		sc.checkActions()
		if h.script.effects == nil && !errors.Is(err, errResting) { // otherwise they have been counted for this call already
			sc.vm.Spend(h.script.vm.Usage().Steps)
		}
	}
	return sc.results(L, sc.decode(answer))
}
