package mail

import (
	"fmt"
	"maps"
	"testing"
	"time"

	"digid/core"
	"digid/internal/store"
	"digid/internal/test/fake"
)

func TestOnlyWhatGetsNoReplyIsKept(t *testing.T) {
	r := newRig(t, store.Memory(), nil)
	r.onQuery = func(q *core.Query) {
		reply := func() { _ = q.Reply(core.Message{Text: "answer", NoID: true}) }
		switch q.Text {
		case "answered":
			reply()
		case "answered late":
			q.Pending = true
			r.engine.After(20*time.Second, reply)
		case "never answered", "cut off":
			q.Pending = true
		case "rejected":
			q.Reject()
		case "acked late":
			q.Withhold()
			r.engine.After(time.Second, q.Ack)
		}
	}
	for i, text := range []string{"answered", "answered late", "never answered", "rejected", "acked late", "hello", "ack7"} {
		r.tell(fmt.Sprint("N0ABC-", i+1), text)
	}
	r.hear("vhf", "N0ABC>APRS::N0DEF    :for another{1")
	r.expect("N0ABC-6>N0DIG-1 hello")
	r.pass(time.Minute)
	r.tell("N0ABC", "cut off{1")
	r.engine.End()
	r.expect("N0ABC-6>N0DIG-1 hello", "N0ABC-3>N0DIG-1 never answered", "N0ABC-5>N0DIG-1 acked late", "N0ABC>N0DIG-1 cut off")
}

func TestARetryIsKeptOnceAlsoAcrossARestart(t *testing.T) {
	s := store.Memory()
	r := newRig(t, s, nil)
	for range 3 {
		r.tell("N0ABC", "caf<0xe9>{1")
		r.pass(15 * time.Minute)
	}
	r = newRig(t, s, nil)
	r.tell("N0ABC", "caf<0xe9>{1")
	r.expect("N0ABC>N0DIG-1 caf\xe9")
	r.tell("N0ABC", "caf<0xe9>{2")
	r.pass(2 * time.Hour)
	r.tell("N0ABC", "caf<0xe9>{1")
	r.expect("N0ABC>N0DIG-1 caf\xe9", "N0ABC>N0DIG-1 caf\xe9", "N0ABC>N0DIG-1 caf\xe9")
}

func TestABulletinReplacesItsLastEdition(t *testing.T) {
	r := newRig(t, store.Memory(), nil)
	r.hear("vhf", "N0CLB>APRS::BLN1     :Monday")
	r.hear("vhf", "N0CLB>APRS::BLN2     :Bring cake")
	r.hear("vhf", "N0CLB>APRS::BLN1     :Tuesday")
	r.hear("is", "N0CLB>APRS::BLN1     :Tuesday")
	r.hear("vhf", "N0GTE>APRS:}N0WX>APRS,TCPIP,N0GTE*::NWS-WARN :Storm")
	r.hear("vhf", "N0DIG-1>APRS,N0FAR*::BLN1     :an echo of our own")
	r.expect("N0CLB>BLN2 Bring cake", "N0CLB>BLN1 Tuesday", "N0WX>NWS-WARN Storm")
	if list := r.List(); list[1].Internet || list[1].Port != "vhf" || !list[2].Internet || len(r.sent) > 0 {
		t.Errorf("%+v, and %q was sent", list, r.sent)
	}
}

func TestAFloodPushesOutOnlyItsOwnSort(t *testing.T) {
	s := store.Memory()
	r := newRig(t, s, nil)
	r.tell("N0OLD", "keep me")
	r.send("N0OLD", "and me")
	for i := range 400 {
		r.tell("N0BAD", fmt.Sprint("again ", i))
		r.hear("is", "N%dX>APRS::N0DIG-1  :spam", i)
		r.hear("is", "N%dX>APRS::BLN1     :spam", i)
		r.hear("vhf", "N%dY>APRS::BLN1     :spam", i)
	}
	if list := r.List(); list[0].Text != "keep me" || list[1].Text != "and me" || len(list) != 2+50+100+50+50 {
		t.Fatalf("%d messages, starting with %+v", len(list), list[:2])
	}
	for i := range 400 {
		r.tell(fmt.Sprintf("N%dZ", i), "hello")
		r.pass(time.Hour)
		r.send(fmt.Sprintf("N%dZ", i), "hello")
	}
	held := map[share]int{}
	for _, m := range r.List() {
		held[m.share()]++
	}
	if !maps.Equal(held, room) || len(s.Keys(bucket)) != 500 {
		t.Errorf("the box holds %v, and the store %d", held, len(s.Keys(bucket)))
	}
}

func TestOnlyTheFirstMessageInFiveMinutesCausesAWrite(t *testing.T) {
	dir := t.TempDir()
	s, err := store.Open(dir, store.Options{Interval: time.Hour})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = s.Close() }()
	onDisk := func() int {
		disk, err := store.Read(dir)
		if err != nil {
			return 0
		}
		return len(disk.Keys(bucket))
	}
	r := newRig(t, s, nil)
	r.tell("N0ABC", "first")
	fake.Eventually(t, "the first to be on disk", func() bool { return onDisk() == 1 })
	for i := range 20 {
		r.pass(10 * time.Second)
		r.tell("N0ABC", fmt.Sprint("more ", i))
		if count := onDisk(); count != 1 {
			t.Fatalf("%d are on disk", count)
		}
	}
	r.pass(2 * time.Minute)
	r.tell("N0ABC", "last")
	fake.Eventually(t, "all to be on disk", func() bool { return onDisk() == 22 })
}
