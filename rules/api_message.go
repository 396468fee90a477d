package rules

import (
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/core/ax25"
)

const (
	maxRepeats   = 16
	maxReplySlot = 1000
)

func (sc *script) toMessage(args fields) core.Message {
	L := args.L
	if args.has("text") == args.has("info") {
		L.RaiseError("%s needs either text or info", args.what)
	}
	m := core.Message{
		To:   args.text("to", ""),
		Text: args.text("text", args.text("info", "")),
		Raw:  args.has("info"),
		NoID: !args.flag("id", true),
		Now:  args.flag("now", false),
		Turn: int(max(0, min(args.number("turn", 0), maxReplySlot))),
	}
	sc.reserve(len(m.To) + len(m.Text))
	if args.has("path") {
		m.Paths = [][]ax25.Address{toPath(L, args.get("path"))}
	}
	if repeats := field[*lua.LTable](args, "repeats", "a list of seconds", nil); repeats != nil {
		m.Repeats = toRepeats(L, repeats)
	}
	if done := args.function("done"); done != nil {
		tell := sc.keep(done).deferred()
		m.Done = func(d core.Delivery) { tell(d) }
	}
	return m
}

func toRepeats(L *lua.LState, list *lua.LTable) []time.Duration {
	repeats, last := []time.Duration{}, time.Duration(0)
	for i := 1; i <= list.Len(); i++ {
		at := toDuration(L, "a repeat", float64(lua.LVAsNumber(list.RawGetInt(i))))
		if at < last+time.Second || i > maxRepeats {
			L.RaiseError("repeats must be up to %d rising times in seconds, such as { 30, 90 }", maxRepeats)
		}
		repeats, last = append(repeats, at), at
	}
	return repeats
}

func digiMessage(sc *script, L *lua.LState) int {
	args := readFields(L, "digi.message", L.CheckTable(1), "to", "text", "info", "port", "id", "repeats", "path", "done")
	m, port, place := sc.toMessage(args), sc.optPort(L, args.get("port")), sc.here("")
	sc.action(func() {
		if err := sc.engine().SendMessage(port, m); err != nil {
			sc.log(core.LevelError, place.String()+": "+err.Error())
		}
	})
	return 0
}

func digiResend(sc *script, L *lua.LState) int {
	to := L.CheckString(1)
	sc.reserve(len(to))
	sc.action(func() { sc.engine().Resend(to) })
	return 0
}
