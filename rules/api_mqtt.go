package rules

import (
	"cmp"
	"fmt"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/rules/internal/mqtt"
)

const maxSubscriptions = 64

// broker is a script's connection. Without the client's feed running, it is never connected.
type broker struct {
	client *mqtt.Client
	feed   *feed
}

var brokerClass = &class{name: "a broker", methods: map[string]function{
	"publish": brokerPublish,
	"stop": func(sc *script, L *lua.LState) int {
		sc.letGo(receiver[*broker](L).feed)
		return 0
	},
}}

func digiMQTT(sc *script, L *lua.LState) int {
	args := readFields(L, "digi.mqtt", L.CheckTable(1), "url", "username", "password", "client_id", "subscribe", "will", "state")
	options := mqtt.Options{Username: args.text("username", ""), Password: args.text("password", ""), ClientID: args.text("client_id", "")}
	var err error
	options.URL, err = mqtt.ParseURL(args.text("url", ""))
	if args.has("subscribe") {
		options.Subscriptions = toList(L, "subscribe", args.get("subscribe"))
	}
	for _, filter := range options.Subscriptions {
		err = cmp.Or(err, mqtt.CheckTopic(filter, true))
	}
	if args.has("will") {
		will := readFields(L, "will", args.get("will"), "topic", "payload", "retain")
		options.Will = mqtt.Message{Topic: will.text("topic", ""), Payload: will.text("payload", ""), Retain: will.flag("retain", false)}
		err = cmp.Or(err, mqtt.CheckTopic(options.Will.Topic, false))
	}
	if len(options.Subscriptions) > maxSubscriptions {
		err = fmt.Errorf("at most %d topics can be subscribed", maxSubscriptions)
	}
	if err != nil {
		L.RaiseError("digi.mqtt: %v", err)
	}
	b, state, receive := &broker{client: mqtt.New(options)}, sc.keep(args.function("state")), sc.keep(L.OptFunction(2, nil))
	b.feed = sc.newFeed(L, "the broker "+options.URL.Host, func(f *feed) {
		b.client.Run(f.ctx,
			func(err error) { f.call(state, err == nil, err) },
			func(m mqtt.Message) { f.call(receive, m.Topic, m.Payload, m.Retain) },
			func(lost int) {
				sc.set.host.post(func() {
					sc.log(core.LevelWarning, fmt.Sprintf("%d messages from %s were too large or came too fast, and are lost", lost, f.place))
				})
			})
	})
	return sc.results(L, sc.wrap(brokerClass, b))
}

// brokerPublish refuses a bad topic without raising an error, since it may be made of text from the air.
func brokerPublish(sc *script, L *lua.LState) int {
	b := receiver[*broker](L)
	m := mqtt.Message{Topic: L.CheckString(2), Retain: readFields(L, "publish", L.Get(4), "retain").flag("retain", false)}
	if L.Get(3).Type() == lua.LTTable {
		m.Payload = sc.encodeJSON(L, L.Get(3))
	} else {
		m.Payload = L.CheckString(3)
	}
	before, _ := noted[int](sc.effects, b)
	err := cmp.Or(mqtt.CheckTopic(m.Topic, false), b.client.Ready(before))
	if len(m.Payload) > mqtt.MaxPayload {
		err = fmt.Errorf("a message may have %d bytes", mqtt.MaxPayload)
	}
	if err != nil {
		return sc.results(L, nil, err)
	}
	sc.reserve(len(m.Topic) + len(m.Payload))
	sc.effects.note(b, before+1)
	sc.change(func() { b.client.Publish(m) })
	return sc.results(L, true)
}
