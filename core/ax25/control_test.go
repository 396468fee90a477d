package ax25

import (
	"strings"
	"testing"
)

func TestControl(t *testing.T) {
	for body, want := range map[string]Control{
		"":                 {Sent: -1, Received: -1},
		"\x7f":             {Sent: -1, Received: -1, PollFinal: true},
		"\x03\xf0\xf0":     {Sent: -1, Received: -1, PID: 0xf0, HasPID: true, Info: "\xf0"},
		"\xb1":             {Sent: -1, Received: 5, PollFinal: true},
		"\x01\xc9":         {Extended: true, Sent: -1, Received: 100, PollFinal: true},
		"\x0d\x04\x08":     {Extended: true, Sent: -1, Received: 2, Info: "\x08"},
		"\x54\xf0hi":       {Sent: 2, Received: 2, PollFinal: true, PID: 0xf0, HasPID: true, Info: "hi"},
		"\x00\xf0📻":        {PID: 0xf0, HasPID: true, Info: "📻"},
		"\x00\xf0\xcf\x80": {PID: 0xf0, HasPID: true, Info: "π"},
		"\x00\x08\x01ab":   {PID: 0x08, HasPID: true, Info: "\x01ab"},
		"\x14\x08\xcfab":   {Extended: true, Sent: 10, Received: 4, PID: 0xcf, HasPID: true, Info: "ab"},
	} {
		if got := (Frame{Body: body}).Control(); got != want {
			t.Errorf("%q gave %+v, want %+v", body, got, want)
		}
	}
}

func TestEveryCountOfATextFrameIsRead(t *testing.T) {
	for n := range 1 << 15 {
		want := Control{Extended: true, Sent: n >> 8, Received: n >> 1 & 127, PollFinal: n&1 == 1, PID: 0xf0, HasPID: true, Info: "hi"}
		if got := (Frame{Body: string([]byte{byte(n >> 8 << 1), byte(n)}) + "\xf0hi"}).Control(); got != want {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	}
}

func FuzzControl(f *testing.F) {
	f.Add("\x14\x08\xf0hi")
	f.Add("\x01\x02")
	f.Add("\x00")
	f.Fuzz(func(t *testing.T, body string) {
		c := Frame{Body: body}.Control()
		if !strings.HasSuffix(body, c.Info) || !c.Extended && max(c.Sent, c.Received) > 7 {
			t.Errorf("%q gave %+v", body, c)
		}
	})
}
