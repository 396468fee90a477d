package uidigi

import (
	"fmt"
	"slices"
	"strings"

	"digid/core/ax25"
	"digid/internal/importer/draft"
)

// The bits of LoopSuppression.
const (
	dropOwnSource = 1
	dropOwnPath   = 2
)

// rule adds a call of digi.uidigi to rules.lua, below the comments of the lines that it comes from.
func (f *file) rule(function string, args []string, from ...*line) {
	var lines []*draft.Line
	for _, l := range from {
		f.Rules.Comment(l.TakeComments()...)
		lines = append(lines, l.Line)
	}
	f.AddRule("uidigi."+function+"("+strings.Join(args, ", ")+")", lines...)
}

func option(name string, value any) string { return fmt.Sprint(name, " = ", value) }

func table(options ...string) string { return "{ " + strings.Join(options, ", ") + " }" }

func (f *file) duplicateWindow() (int, *line) { return f.number("DuplicateSuppression", 28, 0, 250) }

func (f *file) convertRouting() {
	window, l := f.duplicateWindow()
	f.Root.Table("duplicates").Set("window", window, l.Line)
	f.Root.Table("duplicates").Explain("key", "exact", "a trailing space or CR makes another packet")
	if window == 0 {
		l.Warn("nothing is remembered, so every copy of a packet is repeated")
	}
	loops, l := f.number("LoopSuppression", 3, 0, 3)
	f.Root.Table("loops").Set("allow_own_source", loops&dropOwnSource == 0, l.Line)
	f.Root.Table("loops").Set("allow_own_path", loops&dropOwnPath == 0)
	if loops != dropOwnSource|dropOwnPath {
		l.Warn("the station may repeat a packet that it has sent itself; 3 prevents that")
	}

	uiOnly, onlyLine := f.flag("UIOnly", 0)
	pid, pidLine := f.number("UIPID", 240, 0, 255)
	f.rule("frames", []string{table(option("ui_only", uiOnly), option("pid", pid))}, onlyLine, pidLine)
	if calls, l := f.addresses("BudList", ax25.MaxPath); len(calls) > 0 {
		f.rule("budlist", []string{draft.LuaList(calls...)}, l)
	}
	f.convertNames(loops&dropOwnSource != 0)
	f.convertPrefix("trace", "UITraceCall", "UITRACEOptions", 2, "accept_zero", "mark", "replace")
	f.convertPrefix("flood", "UIFloodCall", "UIFLOODOptions", 4, "accept_zero", "insert", "mark", "replace")
	f.convertSSIDRouting()
	f.convertPreemption()
}

func (f *file) convertNames(dropSource bool) {
	substitute, substitution := f.flag("UIDIGICallSubstitution", 1)
	if !substitute {
		substitution.Warn("a repeat through the alias or UIDigiCall leaves no trace of the own call, so only the duplicate check stops a loop")
	}
	if alias, l := f.name("DigipeaterAlias"); alias != "" {
		l.WarnObsolete(alias)
		f.rule("alias", []string{draft.LuaList(alias), table(option("substitute", substitute), option("drop_source", dropSource))}, l, substitution)
	}
	if calls, l := f.addresses("UIDigiCall", ax25.MaxPath); len(calls) > 0 {
		l.WarnObsolete(calls...)
		f.rule("generic", []string{draft.LuaList(calls...), table(option("substitute", substitute))}, l, substitution)
	}
}

// convertPrefix converts trace or flood. The bits of the options have these names, lowest first.
func (f *file) convertPrefix(function, key, optionsKey string, fallback int, bits ...string) {
	prefix, l := f.name(key)
	value, optionsLine := f.number(optionsKey, fallback, 0, 1<<len(bits)-1)
	switch {
	case prefix == "":
		optionsLine.Note("without %s it has no effect", key)
		return
	case len(prefix) == 6:
		l.Skip("with six characters there is no room for the digit, so no address can match")
		return
	}
	var options []string
	on := map[string]bool{}
	for i, name := range bits {
		on[name] = value>>i&1 == 1
		options = append(options, option(name, on[name]))
	}
	f.rule(function, []string{draft.LuaList(prefix), table(options...)}, l, optionsLine)

	if prefix != "WIDE" {
		l.WarnObsolete(prefix)
	} else if trapped, _ := f.addresses("UIDigiCall", ax25.MaxPath); !slices.Contains(trapped, "WIDE7-7") {
		l.Warn("WIDE7-7 is passed on for all its hops, which floods a whole region; as a generic address it gets one last hop")
	}
	if function == "flood" && !on["insert"] {
		l.Warn("flooding leaves no trace of the own call, so only the duplicate check stops a loop")
	}
	if on["accept_zero"] {
		optionsLine.Warn("option 1 is read as \"repeat an unused %s2\", as in version 1.9; older manuals give it the meaning of replace", prefix)
	}
	if !on["mark"] && !on["replace"] {
		optionsLine.Warn("a %s2 with no hops left stays unused, and blocks the rest of the path", prefix)
	}
}

func (f *file) convertSSIDRouting() {
	enabled, l := f.flag("HandleUISSID", 1)
	uiView, viewLine := f.flag("UIMessage", 1)
	from := []*line{l, viewLine}
	var options []string
	for _, direction := range []string{"North", "South", "East", "West"} {
		path, l := f.addresses(direction+"Path", ax25.MaxPath)
		from = append(from, l)
		if len(path) > 0 {
			l.WarnPath(path...)
			options = append(options, option(strings.ToLower(direction), draft.LuaList(path...)))
		}
	}
	if enabled {
		f.rule("ssid_routing", []string{table(append(options, option("ui_view", uiView))...)}, from...)
		return
	}
	for _, l := range from[1:] {
		l.Note("with HandleUISSID = 0 it has no effect")
	}
}

func (f *file) convertPreemption() {
	mode, l := f.number("PreemptedDigipeat", 0, 0, 3)
	calls, callsLine := f.addresses("PreemptCalls", ax25.MaxPath)
	add, addLine := f.addresses("PreemptAdd", ax25.MaxPath)
	if mode == 0 {
		callsLine.Note("with PreemptedDigipeat = 0 it has no effect")
		addLine.Note("with PreemptedDigipeat = 0 it has no effect")
		return
	}
	addLine.WarnPath(add...)
	options := []string{option("own_call", mode&1 == 1)}
	if len(add) > 0 {
		options = append(options, option("add", draft.LuaList(add...)))
	}
	f.rule("preempt", []string{draft.LuaList(calls...), table(options...)}, l, callsLine, addLine)
}
