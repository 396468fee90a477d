package kiss

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"digid/core"
	"digid/ports"
)

func TestChores(t *testing.T) {
	const frame, banner = "\xc0\x00a frame\xc0", "A TNC\r\nChecksum $00\r\n"
	for name, c := range map[string]struct {
		says map[int]string // by second
		want string
	}{
		"silent":                {nil, "5 parameters, 20 probe, 305 parameters"},
		"speaks late":           {map[int]string{9: frame, 30: frame}, "5 parameters, 9 parameters, 309 parameters"},
		"obeys its init":        {map[int]string{0: "cmd:KISS ON\r\ncmd:RESTART\r\n", 2: banner}, "5 parameters, 20 probe, 305 parameters"},
		"refuses its init":      {map[int]string{0: "?EH\r\ncmd:"}, "5 parameters, 15 prompt, 20 probe, 305 parameters"},
		"answers only a return": {map[int]string{21: "\xc0\r\xc0?EH\r\ncmd: "}, "5 parameters, 20 probe, 36 prompt, 305 parameters"},
		"monitors in text": {
			map[int]string{8: "N0ABC>APRS:>x\r\n", 18: "N0ABC>APRS:>y\r\n", 40: "N0ABC>APRS:>z\r\n"}, "5 parameters, 20 probe, 23 no KISS, 305 parameters",
		},
		"restarts to its prompt": {
			map[int]string{1: frame, 100: banner + "cmd:", 200: frame}, "1 parameters, 5 parameters, 115 prompt, 200 parameters",
		},
		"a prompt inside a slow frame": {map[int]string{9: frame, 30: "\xc0\x00cmd:", 33: "\xc0"}, "5 parameters, 9 parameters, 309 parameters"},
	} {
		var m minder
		var got []string
		m.started(time.Unix(0, 0), true)
		for second := range 320 {
			now := time.Unix(int64(second), 0)
			if m.input(now, []byte(c.says[second])); c.says[second] == frame {
				m.frame(now)
			}
			due := m.due(now)
			for i, is := range []bool{due.parameters, due.probe, due.atPrompt, due.notKISS} {
				if is {
					got = append(got, fmt.Sprint(second, " ", []string{"parameters", "probe", "prompt", "no KISS"}[i]))
				}
			}
		}
		if got := strings.Join(got, ", "); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

// sessionLender is a driver that leaves its session to the test.
type sessionLender struct {
	ports.Driver
	sessions chan *ports.Session
}

func (l sessionLender) Run(ctx context.Context, s *ports.Session) error {
	s.Up()
	l.sessions <- s
	<-ctx.Done()
	return nil
}

func TestAPromptIsAFaultUntilTheNextFrame(t *testing.T) {
	set := ports.NewSet(func(core.Reception) {}, func(ports.Event) {})
	defer set.Close()
	lender := sessionLender{Port{}, make(chan *ports.Session, 1)}
	set.Apply([]ports.Spec{{Name: "vhf", Driver: lender}})
	link := (<-lender.sessions).Links()[0]
	device := &tnc{first: link, links: [Channels]*ports.Link{link}}
	device.minder.started(time.Unix(0, 0), false)
	device.minder.input(time.Unix(0, 0), []byte(prompt))
	for second := range int64(1000) {
		now := time.Unix(second, 0)
		if second == 900 {
			device.minder.frame(now)
		}
		if err := device.do(t.Context(), device.minder.due(now)); err != nil {
			t.Fatal(err)
		}
		if s := set.Status()[0]; !s.Up || s.Opened != 1 || (s.Fault != "") != (second >= 15 && second < 900) {
			t.Fatalf("after %d s: %+v", second, s)
		}
	}
}
