package core

import (
	"strings"
	"testing"
	"time"
)

func TestAHeldRepeatIsAccountedForAtTheEnd(t *testing.T) {
	b := newBench(t, nil)
	b.route = func(p *Packet) []Output {
		return []Output{{Port: p.Port, Frame: p.Frame, Delay: 5 * time.Second, Viscous: true}}
	}
	b.hear(0, "1", "N0ABC>APRS,WIDE1-1:>held")
	b.End()
	b.expect()
	if fate, by := b.last.Headline(); !b.last.Resumed || fate != FateDropped || !strings.Contains(by.Reason, "the station stopped") {
		t.Errorf("the packet was %s: %+v", fate, by)
	}
}
