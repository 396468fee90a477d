package core

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"digid/core/ax25"
)

// newSharedBench has the slow port 1 with a beacon a minute, the fast port 2, and an internet port. All is repeated on 1.
func newSharedBench(t *testing.T, airtimeCap float64) *bench {
	b := newMessageBench(t, func(s *Settings) {
		slow := &s.Ports[0]
		slow.KeyUp, slow.AirtimeCap = 300*time.Millisecond, airtimeCap
		slow.OwnAirtimeCap, slow.BeaconAirtimeCap, slow.LinkAirtimeCap = 0.2, 0.05, 0.5
		s.Ports[1].Baud = 9600
		s.Ports = append(s.Ports, Port{Name: "is", Call: ownCall, Medium: Internet})
		s.Beacons = []Beacon{{Ports: []string{"1"}, Dest: s.Dest, Info: ">hill", Interval: time.Minute, Offset: 30 * time.Second}}
	})
	b.route = func(p *Packet) []Output { return []Output{{Port: "1", Frame: p.Frame}} }
	return b
}

func (b *bench) offer(origin Origin, class Class) error {
	return b.Engine.Send(Transmission{Port: "1", Frame: ax25.NewUI(ownCall, ownCall, nil, ">flood"), Origin: origin, Class: class})
}

func (b *bench) countSent(part string) (n int) {
	for _, line := range b.sent {
		if strings.Contains(line, part) {
			n++
		}
	}
	return n
}

func TestNoClassExceedsItsShareAndEveryBeaconGoesOut(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 1))
		b := newSharedBench(t, []float64{0, 0.1, 0.6}[seed%3])
		port, scheduled := b.settings.Ports[0], 0
		var window []Event
		b.onSent = func(e Event) {
			if e.Sent.Port != "1" {
				return
			} else if e.Sent.Class == ClassBeacon && e.Sent.Frame.Info() == ">hill" {
				scheduled++
			}
			for window = append(window, e); window[0].Uptime <= e.Uptime-5*time.Minute; {
				window = window[1:]
			}
			var all, class time.Duration
			for _, old := range window {
				airtime := port.Airtime(old.Sent.Frame.Len())
				if all += airtime; old.Sent.Class == e.Sent.Class {
					class += airtime
				}
			}
			if limit := port.Limit(e.Sent.Class); limit > 0 && share(class) > limit || port.AirtimeCap > 0 && share(all) > port.AirtimeCap {
				t.Fatalf("seed %d, at %s: %s has %s and the port %s", seed, e.Uptime, e.Sent.Class, class, all)
			}
		}
		for n, second := 0, 0.0; second < 1200; second += 8 * random.Float64() {
			kind := random.IntN(8)
			for range random.IntN(40) {
				n++
				switch b.RunUntil(time.Duration(second * float64(time.Second))); kind {
				case 0, 1, 2:
					b.hear(second, b.settings.Ports[kind].Name, fmt.Sprintf("N0ABC>APRS:>%d", n))
				case 3:
					b.hear(second, "1", fmt.Sprintf("N%d>APRS%s?%d{%d", n%50, toStation, n, n%9))
				case 4:
					b.BeaconNow("")
				case 5:
					_ = b.offer(OriginClient, ClassBeacon)
				default:
					_ = b.offer(OriginStation, []Class{ClassRepeat, ClassBeacon}[kind%2])
				}
			}
		}
		if b.RunUntil(1200 * time.Second); scheduled != 20 {
			t.Errorf("seed %d: %d of 20 beacons", seed, scheduled)
		}
	}
}

func TestARepeatsClassGoesByWhereItCameFrom(t *testing.T) {
	for from, want := range map[string]Class{"1": ClassRepeat, "2": ClassLink, "is": ClassOwn} {
		b, got := newSharedBench(t, 0), Class(-1)
		b.onSent = func(e Event) { got = e.Sent.Class }
		if b.hear(0, from, "N0ABC>APRS:>x"); got != want {
			t.Errorf("from port %s: class %d, want %s", from, got, want)
		}
	}
}

func TestNoFloodUsesUpTheAcks(t *testing.T) {
	for _, airtimeCap := range []float64{0, 0.1} {
		b := newSharedBench(t, airtimeCap)
		b.route = func(*Packet) []Output { return nil }
		for range 500 {
			_, _ = b.offer(OriginClient, 0), b.offer(OriginStation, 0)
		}
		if b.hear(1, "1", "N0ABC>APRS"+toStation+"hi{7"); b.countSent(":ack7") != 1 {
			t.Errorf("no ack under a cap of %g", airtimeCap)
		}
	}
}

func TestAShareThatIsUsedUpShowsUntilItIsFreeAgain(t *testing.T) {
	b := newSharedBench(t, 0)
	for b.offer(OriginClient, 0) == nil {
		continue
	}
	b.RunUntil(time.Second)
	p, _ := b.Port("1")
	for _, s := range p.Shares {
		if s.UsedUp != (s.Class == ClassClient) || s.UsedUp && (s.Used < 0.19 || s.Limit != 0.2) {
			t.Errorf("%+v", s)
		}
	}
	if list := b.Problems(); len(list) != 1 || !strings.Contains(list[0].Text, "client_airtime_cap") {
		t.Errorf("problems: %+v", list)
	}
	b.RunUntil(6 * time.Minute)
	if p, _ = b.Port("1"); p.Shares[ClassClient].UsedUp || len(b.Problems()) > 0 {
		t.Errorf("later: %+v, %+v", p.Shares, b.Problems())
	}
}

func TestBeaconsBeyondTheirShareCountAsOwnTraffic(t *testing.T) {
	b, sent := newSharedBench(t, 0), map[Class]int{}
	b.onSent = func(e Event) { sent[e.Sent.Class]++ }
	for b.offer(OriginStation, ClassBeacon) == nil {
		continue
	}
	if p, _ := b.Port("1"); sent[ClassBeacon] == 0 || sent[ClassOwn] == 0 || !p.Shares[ClassBeacon].UsedUp {
		t.Errorf("sent %v, shares %+v", sent, p.Shares)
	}
}

func TestALinkLeavesRoomForLocalRepeatsUnderACap(t *testing.T) {
	b := newSharedBench(t, 0.3)
	for i := range 1200 {
		b.hear(float64(i)/4, "2", fmt.Sprintf("N0ABC>APRS:>flood %d", i))
		if i%80 == 0 {
			b.hear(float64(i)/4, "1", fmt.Sprintf("N0DEF>APRS:>local %d", i))
		}
	}
	if local, flood := b.countSent(">local"), b.countSent(">flood"); local != 15 || flood == 0 {
		t.Errorf("%d of 15 local repeats, and %d from the link", local, flood)
	}
}
