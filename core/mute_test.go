package core

import (
	"testing"
	"time"
)

func TestNothingFromBeforeAMuteGoesOutAfterIt(t *testing.T) {
	b := newMessageBench(t, func(s *Settings) { s.Messages.AckDelay, s.Messages.ReplyDelay = 5*time.Second, 5*time.Second })
	b.hear(0, "1", "N0ABC>APRS"+toStation+"hi{7")
	b.route = func(p *Packet) []Output {
		return []Output{{Port: "1", Frame: p.Frame, Delay: 5 * time.Second, Viscous: true}, {Port: "2", Frame: p.Frame, Delay: 5 * time.Second}}
	}
	b.hear(0, "1", "N0ABC>APRS:>held")
	var end Delivery
	if err := b.SendMessage("1", Message{To: "N0DEF", Text: "news", Done: func(d Delivery) { end = d }}); err != nil {
		t.Fatal(err)
	}
	b.Mute("1", true)
	b.Mute("1", false)
	b.Resend("N0DEF")
	b.RunUntil(time.Second)
	if b.expectDrop(GuardMuted); end != DeliveryExpired {
		t.Errorf("the message ended as %q", end)
	}
	b.RunUntil(time.Hour)
	b.expect("5 2 N0ABC>APRS:>held")
}

func TestAMuteSparesOnlyTheAnswerToItsQuery(t *testing.T) {
	b := newMessageBench(t, nil)
	var queue []Transmission
	var last *Query
	b.onSent = func(e Event) { queue = append(queue, *e.Sent) }
	b.onQuery = func(q *Query) { last, _ = q, q.Reply(Message{Text: "re " + q.Text, NoID: true}) }
	b.env.Recall = func(port string, spare func(Transmission) bool) {
		b.sent = nil
		for _, queued := range queue {
			if spare(queued) {
				b.sent = append(b.sent, port+" "+queued.Frame.Info())
			}
		}
	}
	b.hear(0, "1", "N0SYS>APRS"+toStation+"hi{1")
	b.hear(1, "1", "N0SYS>APRS"+toStation+"off{2")
	b.MuteFor("1", last)
	b.expect("1 :N0SYS    :ack2", "1 :N0SYS    :re off")
}

func TestAMessageThatIsAnsweredLaterCountsAsAnswered(t *testing.T) {
	b := newMessageBench(t, nil)
	var last *Query
	b.route = func(*Packet) []Output { return nil }
	b.onQuery = func(q *Query) {
		last, q.Pending = q, true
		q.Withhold()
	}
	b.Mute("1", true)
	b.hear(0, "1", "N0SYS>APRS"+toStation+"never answered{1")
	b.hear(1, "1", "N0SYS>APRS"+toStation+"tx on{2")
	last.Ack()
	b.Mute("1", false)
	if err := last.Reply(Message{Text: "on", NoID: true}); err != nil {
		t.Fatal(err)
	}
	b.RunUntil(time.Hour)
	port, _ := b.Port("1")
	for fate, count := range port.Headlines.All {
		if want := map[Fate]uint64{FateAnswered: 1, FateHeld: 1}[fate]; count != want {
			t.Errorf("%d are %s, want %d", count, fate, want)
		}
	}
}
