package core_test

import (
	"fmt"
	"log"
	"time"

	"digid/core"
	"digid/core/ax25"
)

// fillIn repeats what asks for WIDE1-1 and nothing else.
type fillIn struct {
	core.BasePolicy
	call ax25.Address
}

func (f fillIn) Route(p *core.Packet) []core.Verdict {
	if len(p.Frame.Path) != 1 || p.Frame.Used() > 0 || p.Frame.Path[0].String() != "WIDE1-1" {
		return nil
	}
	frame := p.Frame
	frame.Path = []ax25.Address{{Call: f.call.Call, SSID: f.call.SSID, Marked: true}}
	return []core.Verdict{{Outputs: []core.Output{{Port: p.Port, Frame: frame, Reason: "fill-in"}}}}
}

// An engine with a policy of one rule. The engine itself drops the second copy.
func Example() {
	call, start := ax25.Address{Call: "N0DIG", SSID: 1}, time.Now()
	engine := core.New(core.Environment{
		Clock: start.Add,
		Transmit: func(t core.Transmission) error {
			fmt.Println("tx", t.Frame)
			return nil
		},
		Observe: func(e core.Event) {
			if e.Decision != nil {
				fate, by := e.Decision.Headline()
				fmt.Printf("%s: %s\n", fate, by.Reason)
			}
		},
	})
	settings := core.DefaultSettings()
	settings.Call, settings.Ports = call, []core.Port{{Name: "vhf", Call: call, Baud: 1200}}
	engine.Configure(settings, fillIn{call: call})

	data, err := ax25.ParseText("N0ABC-9>APRS,WIDE1-1:>hello")
	if err != nil {
		log.Fatal(err)
	}
	for _, uptime := range []time.Duration{0, 5 * time.Second} {
		engine.Advance(uptime)
		engine.Hear(core.Reception{Port: "vhf", Data: data})
	}
	// Output:
	// tx N0ABC-9>APRS,N0DIG-1*:>hello
	// repeated: fill-in
	// dropped: a copy was handled 5 s ago
}
