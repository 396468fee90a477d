package core

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestStuckSendersGetFewAcksAndLeaveSomeForOthers(t *testing.T) {
	b := newMessageBench(t, func(s *Settings) { s.Messages.RepeatWindow = time.Hour })
	for second := range 3000 {
		b.hear(float64(second), "1", fmt.Sprintf("N%dBAD>APRS%s?help{1", second%10, toStation))
	}
	if acks := b.countSent(":ack1"); acks < 60 || acks > 160 {
		t.Errorf("%d acks", acks)
	}
	if b.hear(3000, "1", "N0ABC>APRS"+toStation+"hi{7"); b.countSent("re hi") != 1 {
		t.Error("a new sender got no answer")
	}
}

func TestTheInternetCannotUseUpTheAllowanceOfTheAir(t *testing.T) {
	for port, head := range map[string]string{"2": "N0SYS>APRS", "1": "N0GATE>APRS:}N0SYS>APRS,TCPIP,N0GATE*"} {
		b := newMessageBench(t, func(s *Settings) { s.Ports[1].Medium, s.Messages.Overall = Internet, 20 })
		for n := range 30 {
			b.hear(0, port, fmt.Sprintf("%s%s?x{%d", head, toStation, n))
		}
		if b.hear(1, "1", "N0SYS>APRS"+toStation+"hi{99"); b.countSent(":ack") != 21 || b.countSent("re hi") != 1 {
			t.Errorf("sent %q", b.sent)
		}
	}
}

func TestAnswersToAnswersComeToAnEnd(t *testing.T) {
	same := func(int, string) string { return "Hello" }
	counting := func(n int, _ string) string { return fmt.Sprint("Number ", n) }
	for name, c := range map[string]struct {
		dest    string
		pause   float64
		acks    bool
		text    func(n int, reply string) string
		answers int
	}{
		"a slow twin":           {"APZDGD", 60, false, counting, 3},
		"a robot that acks":     {"APRS", 3, true, counting, 4},
		"a robot with one text": {"APRS", 3, false, same, 4},
		"a robot that quotes":   {"APRS", 3, false, func(_ int, reply string) string { return "Got " + reply }, 4},
		"a person":              {"APRS", 20, true, same, 10},
		"quick questions":       {"APRS", 3, true, func(int, string) string { return "?wx" }, 10},
		"a twin that polls":     {"APZDGD", 300, true, same, 10},
	} {
		b, answers, reply := newMessageBench(t, nil), 0, "start"
		for n := range 10 {
			second, head := float64(n)*c.pause, "N0ABC>"+c.dest+toStation
			b.sent = nil
			b.hear(second, "1", fmt.Sprintf("%s%s{%d", head, c.text(n, reply), n))
			_, last, _ := strings.Cut(b.sent[len(b.sent)-1], "N0ABC    :")
			text, id, answered := strings.Cut(last, "{")
			if !answered {
				break
			}
			if answers, reply = answers+1, text; c.acks {
				b.hear(second+1, "1", head+"ack"+id)
			}
		}
		if answers != c.answers {
			t.Errorf("%s got %d answers, want %d", name, answers, c.answers)
		}
	}
}
