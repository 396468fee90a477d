package core

import (
	"testing"
	"time"

	"digid/core/ax25"
)

func TestAPacketThatWaitsForAPortIsCountedByItsEnd(t *testing.T) {
	for _, c := range []struct {
		own    bool
		settle func(Transmission)
		want   Fate
	}{
		{false, func(t Transmission) { t.Settle(true) }, FateRepeated},
		{false, func(t Transmission) { t.Settle(false) }, FateDropped},
		{false, func(Transmission) {}, FateHeld},
		{true, func(t Transmission) { t.Settle(true) }, FateAnswered},
		{true, func(t Transmission) { t.Settle(false) }, FateDropped},
	} {
		b := newBench(t, nil)
		var queued Transmission
		b.onSent = func(e Event) { queued = *e.Sent }
		b.route = func(p *Packet) []Output {
			if c.own {
				_ = b.Engine.Send(Transmission{Port: "2", Origin: OriginStation, Frame: ax25.NewUI(ownCall, p.Frame.Dest, nil, ">answer")})
				return nil
			}
			return []Output{{Port: "2", Frame: p.Frame}}
		}
		b.hear(0, "1", "N0ABC>APRS,WIDE1-1:>hello")
		b.RunUntil(5 * time.Second)
		if port, _ := b.Port("1"); port.Headlines != (Tally{}) {
			t.Errorf("counted as %v while it waits", port.Headlines)
		}
		c.settle(queued)
		b.RunUntil(time.Hour)
		port, _ := b.Port("1")
		for fate, count := range port.Headlines.All {
			if (fate == c.want) != (count == 1) || count > 1 {
				t.Errorf("%d were %s, want one %s", count, fate, c.want)
			}
		}
	}
}
