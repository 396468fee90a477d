package mail

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/store"
)

func TestTheStateIsWhatHappened(t *testing.T) {
	for want, happen := range map[string]func(r *rig, number string){
		"waiting 2":                     func(r *rig, _ string) { r.pass(time.Minute) },
		"acked 1":                       func(r *rig, n string) { r.tell("N0ABC", "ack"+n); r.pass(time.Hour) },
		"rejected 1":                    func(r *rig, n string) { r.tell("N0ABC", "rej"+n) },
		"expired 3":                     func(r *rig, n string) { r.tell("N0BAD", "ack"+n); r.pass(5 * time.Minute); r.tell("N0BAD", "ack"+n) },
		"acked 3":                       func(r *rig, n string) { r.pass(10 * time.Minute); r.tell("N0ABC", "ack"+n) },
		"expired 1 port vhf is muted":   func(r *rig, _ string) { r.engine.Mute("vhf", true); r.pass(0) },
		"waiting 1 port vhf is down":    func(r *rig, _ string) { r.engine.SetUp("vhf", false); r.pass(time.Minute) },
		"expired 1 a script is against": func(r *rig, _ string) { r.veto = "a script is against"; r.pass(time.Hour) },
	} {
		r := newRig(t, store.Memory(), nil)
		happen(r, r.send("n0abc", " hi "))
		r.expect("hi: " + want)
	}
}

func TestWhatNeverLeftIsNotSentAndABulletinWantsNoAck(t *testing.T) {
	r := newRig(t, store.Memory(), nil)
	r.veto = "quiet hours"
	r.send("N0ABC", "hi")
	r.send("BLN1", "first")
	r.pass(time.Hour)
	r.veto = ""
	r.send("BLN1", "second")
	r.pass(time.Hour)
	r.expect("hi: not sent 0 quiet hours", "first: not sent 0 quiet hours", "second: announced 1")
	if !slices.Equal(r.sent, []string{"vhf :BLN1     :second"}) {
		t.Errorf("sent %q", r.sent)
	}
}

func TestItGoesWhereTheAddresseeWasHeard(t *testing.T) {
	r := newRig(t, store.Memory(), nil)
	r.hear("uhf", "N0ABC>APRS:>here")
	if number := r.send("n0abc", "Grüße"); !slices.Equal(r.sent, []string{"uhf :N0ABC    :Grüße{" + number}) || r.List()[0].Port != "uhf" {
		t.Errorf("sent %q as %+v", r.sent, r.List())
	}
}

func TestAWaitingMessageEndsWithARestartButNotWithAnEditOfTheState(t *testing.T) {
	s := store.Memory()
	r := newRig(t, s, nil)
	r.tell("N0ABC", "old")
	number := r.send("N0ABC", "hi")
	r.Restore()
	r.expect("N0ABC>N0DIG-1 old", "hi: waiting 1")
	s.Clear([]string{bucket})
	r.Restore()
	r.expect("hi: waiting 1")

	r = newRig(t, s, nil)
	r.pass(10 * time.Minute)
	if r.expect("hi: expired 1 the station stopped while it waited"); len(r.sent) > 0 {
		t.Errorf("sent %q", r.sent)
	}
	r.tell("N0ABC", "ack"+number)
	newRig(t, s, nil).expect("hi: acked 1")
}

func TestWhatCannotGoOutIsRefused(t *testing.T) {
	refused := func(r *rig, d Draft, want string) {
		t.Helper()
		before := len(r.List())
		if _, err := r.Send(d); err == nil || !strings.Contains(err.Error(), want) || len(r.List()) != before {
			t.Errorf("%+v gave %v, want %q", d, err, want)
		}
	}
	r := newRig(t, store.Memory(), func(s *core.Settings) { s.Ports[1].ReceiveOnly, s.Ports[2].MessagePaths = true, [][]ax25.Address{} })
	refused(r, Draft{"N0ABC", "hi", "vfh"}, `no port "vfh"`)
	refused(r, Draft{"N0ABC", "hi", "uhf"}, "uhf does not transmit")
	refused(r, Draft{"N0ABC", "hi", "is"}, "sends no messages")
	refused(r, Draft{"n0dig-1", "hi", ""}, "is this station")
	r.engine.SetUp("vhf", false)
	refused(r, Draft{"N0ABC", "hi", ""}, "vhf is down")
	r.engine.Mute("vhf", true)
	refused(r, Draft{"N0ABC", "hi", ""}, "vhf is muted")
	refused(newRig(t, store.Memory(), func(s *core.Settings) { s.Messages.Enabled = false }), Draft{"N0ABC", "hi", ""}, "enabled = false")
	refused(newRig(t, store.Memory(), func(s *core.Settings) { s.Ports = []core.Port{{Name: "sdr", ReceiveOnly: true}} }), Draft{"N0ABC", "hi", ""}, "no port of")
	r = newRig(t, store.Memory(), nil)
	for i := range maxWaiting {
		r.send("N0ABC", fmt.Sprint(i))
	}
	refused(r, Draft{"N0ABC", "hi", ""}, "10 messages wait")
}
