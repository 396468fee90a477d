package rules

import (
	"errors"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/internal/text/wildcard"
	"digid/rules/internal/luavm"
)

// querySize is the memory that a query takes, in bytes, with the record of its message.
const querySize = 320

type queryHandler struct {
	hook
	patterns []string
	priority float64
	help     string
}

// queryValue is a query on its way through the handlers.
type queryValue struct {
	*core.Query
	raw   string
	owner bool
	next  int // the first handler that has not seen it
}

func newQueryValue(q *core.Query) *queryValue {
	return &queryValue{Query: q, raw: q.Text, owner: q.Owner || q.Asker != core.AskerRadio}
}

// Holds reports the memory that the value takes. See [luavm.Holder].
func (q *queryValue) Holds() (int, lua.LValue) {
	return querySize + len(q.raw) + packetSize(q.Packet), nil
}

func (sc *script) newQuery(q *queryValue) lua.LValue { return sc.wrap(queryClass, q) }

// bare removes the spaces around a query or pattern, and its leading question mark.
func bare(text string) string {
	return strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(text), "?"))
}

func (q *queryValue) args() string {
	_, args, _ := strings.Cut(bare(q.raw), " ")
	return strings.TrimSpace(args)
}

// Query gives a message to the first handler whose pattern matches.
func (s *Set) Query(q *core.Query) { s.dispatch(*newQueryValue(q)) }

func (s *Set) dispatch(q queryValue) {
	text := bare(q.raw)
	for _, h := range s.queries[min(q.next, len(s.queries)):] {
		q.next++
		if !h.script.suspended() && slices.ContainsFunc(h.patterns, func(p string) bool { return wildcard.Text(p, text) }) {
			q.Handler, q.Pending = h.rule, false
			reply := func(result lua.LValue) error {
				q.Pending = len(h.script.effects.actions)+len(h.script.effects.changes) > 0
				return h.script.replyWith(&q, result)
			}
			_ = h.call(urgent, reply, h.script.newQuery(&q)) // call has reported a failure
			return
		}
	}
	q.Pending = false
}

// replyWith sends what a handler returned. It goes through a protected call, because a bad reply raises an error.
func (sc *script) replyWith(q *queryValue, result lua.LValue) error {
	if lua.LVIsFalse(result) {
		return nil
	}
	_, err := sc.vm.Call(sc.function(queryReply), sc.newQuery(q), result)
	return withoutPlace(err)
}

var queryClass = &class{name: "a query"}

// The method pass makes queries and so refers to the class. Setting it here avoids an
// initialization cycle.
func init() {
	queryClass.fields = map[string]func(*script, *lua.LState, any) lua.LValue{
		"from":        getter(func(_ *script, q *queryValue) any { return q.From }),
		"to":          getter(func(_ *script, q *queryValue) any { return q.To }),
		"text":        getter(func(_ *script, q *queryValue) any { return bare(q.raw) }),
		"args":        getter(func(_ *script, q *queryValue) any { return q.args() }),
		"raw":         getter(func(_ *script, q *queryValue) any { return q.raw }),
		"id":          getter(func(_ *script, q *queryValue) any { return orNil(q.ID) }),
		"port":        getter(func(_ *script, q *queryValue) any { return q.Port }),
		"asker":       getter(func(_ *script, q *queryValue) any { return q.Asker }),
		"owner":       getter(func(_ *script, q *queryValue) any { return q.owner }),
		"third_party": getter(func(_ *script, q *queryValue) any { return q.ThirdParty }),
		"replies":     getter((*script).replies),
		"packet": getter(func(sc *script, q *queryValue) any {
			if q.Packet == nil {
				return nil
			}
			return sc.newPacket(heardPacket(q.Packet))
		}),
	}
	queryClass.methods = map[string]function{
		"reply":    queryReply,
		"pass":     queryPass,
		"withhold": queryAction((*core.Query).Withhold),
		"ack":      queryAction((*core.Query).Ack),
		"fail":     queryAction((*core.Query).Fail),
		"reject":   queryAction((*core.Query).Reject),
	}
}

func orNil(text string) any {
	if text == "" {
		return nil
	}
	return text
}

func queryAction(action func(*core.Query)) function {
	return func(sc *script, L *lua.LState) int {
		q := receiver[*queryValue](L).Query
		sc.change(func() { action(q) })
		return 0
	}
}

func queryReply(sc *script, L *lua.LState) int {
	q, replies := receiver[*queryValue](L), []lua.LValue{L.Get(2)}
	if list, ok := L.Get(2).(*lua.LTable); ok {
		if first, _ := list.Next(lua.LNil); first.Type() != lua.LTString {
			replies = nil
			for i := 1; i <= list.Len(); i++ {
				replies = append(replies, list.RawGetInt(i))
			}
		}
	}
	for _, reply := range replies {
		m := sc.toReply(L, reply)
		packets, err := q.Check(m)
		if err != nil {
			L.RaiseError("%v", err)
		}
		if m.Turn == 0 {
			sc.effects.note(q.Query, sc.replies(q).(int)+packets)
		}
		sc.change(func() { _ = q.Reply(m) }) // it has been checked
	}
	return 0
}

// replies counts the packets of an answer, with those that this call has asked for.
func (sc *script) replies(q *queryValue) any {
	if count, ok := noted[int](sc.effects, q.Query); ok {
		return count
	}
	return q.Replies()
}

func (sc *script) toReply(L *lua.LState, reply lua.LValue) core.Message {
	switch reply.Type() {
	case lua.LTString, lua.LTNumber:
		text := luavm.Text(reply)
		sc.reserve(len(text))
		return core.Message{Text: text}
	case lua.LTTable:
		return sc.toMessage(readFields(L, "a reply", reply, "text", "info", "to", "id", "now", "turn", "repeats", "path", "done"))
	}
	L.RaiseError("a reply is text, a table or a list of those, not a %s", reply.Type())
	return core.Message{}
}

func queryPass(sc *script, L *lua.LState) int {
	q := *receiver[*queryValue](L)
	args := readFields(L, "pass", L.Get(2), "text", "owner")
	q.raw, q.owner = args.text("text", q.raw), args.flag("owner", q.owner)
	sc.reserve(len(q.raw))
	sc.action(func() { sc.set.dispatch(q) })
	return 0
}

func digiQuery(sc *script, L *lua.LState) int {
	sc.mustBeLoading(L, "digi.query")
	pattern, fn := L.CheckString(1), L.CheckFunction(2)
	args := readFields(L, "digi.query", L.Get(3), "help", "priority")
	h := queryHandler{hook: sc.register(fn, sc.here(pattern)), priority: args.number("priority", 0)}
	for alternative := range strings.SplitSeq(pattern, "|") {
		h.patterns = append(h.patterns, bare(alternative))
	}
	if args.get("help") != lua.LFalse {
		h.help = args.text("help", strings.Trim(h.patterns[0], "* "))
	}
	sc.queries = append(sc.queries, h)
	return 0
}

func digiQueries(sc *script, L *lua.LState) int {
	if sc.loading() {
		return sc.results(L, addHelp(slices.Clone(sc.origin.help), sc.queries))
	}
	return sc.results(L, sc.set.help())
}

func (s *Set) help() []string { return addHelp(nil, s.queries) }

func addHelp(list []string, queries []queryHandler) []string {
	for _, h := range queries {
		if h.help != "" && !h.script.suspended() && !slices.Contains(list, h.help) {
			list = append(list, h.help)
		}
	}
	return list
}

func digiAsk(sc *script, L *lua.LState) int {
	text := L.CheckString(1)
	args := readFields(L, "digi.ask", L.Get(2), "port", "console", "show")
	port, show, asker := sc.optPort(L, args.get("port")), sc.keep(args.function("show")).deferred(), core.AskerStation
	if port == "" {
		port = sc.settings().Ports[0].Name
	}
	if args.flag("console", false) {
		asker = core.AskerConsole
	}
	sc.reserve(len(text))
	sc.action(func() {
		sc.engine().Ask(asker, port, text, func(reply string) { show(reply) })
	})
	return 0
}

func withoutPlace(err error) error {
	if failure, ok := errors.AsType[*luavm.Error](err); ok {
		bare := *failure
		bare.File = ""
		return &bare
	}
	return err
}
