package ports_test

import (
	"testing"
	"testing/synctest"
	"time"

	"digid/core"
	"digid/internal/test/fake"
	"digid/ports"
)

// busyStation has one port, whose channel is busy until the test closes r.busy.
func busyStation(t *testing.T) (*radio, *fake.Station) {
	r := newRadio()
	r.busy = make(chan struct{})
	return r, fake.NewStation(t, r.spec("a"))
}

func send(t *testing.T, s *fake.Station, tx core.Transmission, info string) {
	tx.Port, tx.Frame = "a", fake.Frame(t, "N0ABC>APRS:"+info)
	if info == "connected" {
		tx.Frame.Body = "\x00" + tx.Frame.Body[1:] // an I frame
	}
	if err := s.Send(tx); err != nil {
		t.Fatal(err)
	}
}

func TestTheOrderOfTheClasses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, s := busyStation(t)
		beacon := core.Transmission{Origin: core.OriginStation, Class: core.ClassBeacon}
		send(t, s, beacon, "late beacon")
		send(t, s, core.Transmission{}, "connected")
		queue(s, core.OriginClient, "client")
		queue(s, core.OriginRepeat, "stale")
		time.Sleep(45 * time.Second)
		queue(s, core.OriginStation, "reply")
		send(t, s, core.Transmission{Class: core.ClassLink}, "link")
		send(t, s, beacon, "beacon")
		queue(s, core.OriginRepeat, "repeat")
		close(r.busy)
		r.expectSent(t, "late beacon", "connected", "repeat", "beacon", "reply", "link", "client")
	})
}

func TestAConnectedFrameDoesNotWaitForEver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, s := busyStation(t)
		send(t, s, core.Transmission{}, "connected")
		time.Sleep(121 * time.Second)
		s.Await(ports.EventDropped, "waited over 120 s")
	})
}

func TestRecall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, s := busyStation(t)
		queue(s, core.OriginRepeat, "repeat")
		queue(s, core.OriginClient, "client")
		queue(s, core.OriginStation, "reply", "off")
		s.Recall("a", func(tx core.Transmission) bool { return tx.Frame.Info() == "off" })
		s.Await(ports.EventDropped, "the transmitter was muted: N0ABC>APRS:repeat")
		close(r.busy)
		r.expectSent(t, "off")
	})
}
