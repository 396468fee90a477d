package kiss_test

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/driver/kiss"
	"digid/internal/driver/stream"
	"digid/internal/test/fake"
	"digid/ports"
)

func portOn(peer *fake.Peer) kiss.Port {
	return kiss.Port{Endpoint: stream.Endpoint{Address: peer.Address, Path: peer.Path, Speed: 9600}}
}

func spec(name string, peer *fake.Peer, channel int) ports.Spec {
	p := portOn(peer)
	p.Channel = channel
	return ports.Spec{Name: name, Driver: p}
}

func onBothLines(t *testing.T, test func(*testing.T, *fake.TNC)) {
	t.Parallel()
	t.Run("tcp", func(t *testing.T) { test(t, fake.NewTCPTNC(t)) })
	t.Run("serial", func(t *testing.T) { test(t, fake.NewSerialTNC(t)) })
}

func TestTwoChannelsCarryEveryByte(t *testing.T) {
	onBothLines(t, func(t *testing.T, tnc *fake.TNC) {
		var info [256]byte
		for i := range info {
			info[i] = byte(i)
		}
		packet := "N0ABC>APRS,WIDE2-2:" + ax25.Escape(string(info[:]))
		s := fake.NewStation(t, spec("vhf", tnc.Peer, 0), spec("uhf", tnc.Peer, 12))
		for port, channel := range map[string]int{"vhf": 0, "uhf": 12} {
			s.Queue(port, core.OriginRepeat, packet)
			if first := fake.Receive(t, tnc.Frames, "a frame"); first.Command != kiss.Data || first.Channel != channel || ax25.Format(first.Data) != packet {
				t.Fatalf("port %s sent %v", port, first)
			}
			tnc.Hear(channel, packet)
			s.ExpectHeard(port, packet)
		}
		tnc.Hear(3, packet)
		s.Await(ports.EventWarning, "channel 3, which no port uses")
	})
}

func TestGarbageIsCounted(t *testing.T) {
	onBothLines(t, func(t *testing.T, tnc *fake.TNC) {
		s := fake.NewStation(t, spec("1", tnc.Peer, 0))
		s.Await(ports.EventUp, "")
		tnc.Write([]byte("cmd:\r\n\xc0\x00\xc0\x00\xdbx\xc0\x06battery\xc0\x00" + strings.Repeat("x", 100_000)))
		tnc.Hear(0, "N0ABC>APRS:after")
		s.ExpectHeard("1", "N0ABC>APRS:after")
		if got := s.Status()[0]; got.Garbage != 4 || got.Heard != 1 || got.Opened != 1 {
			t.Errorf("status %+v", got)
		}
	})
}

func TestLostTNCComesBack(t *testing.T) {
	onBothLines(t, func(t *testing.T, tnc *fake.TNC) {
		tnc.Unplug()
		s := fake.NewStation(t, spec("1", tnc.Peer, 0))
		for _, reason := range []string{"cannot open", "lost"} {
			s.Await(ports.EventDown, reason)
			s.Queue("1", core.OriginRepeat, "N0ABC>APRS:"+reason)
			tnc.Plug()
			tnc.Expect(0, "N0ABC>APRS:"+reason)
			tnc.Hear(0, "N0XYZ>APRS:back")
			s.ExpectHeard("1", "N0XYZ>APRS:back")
			tnc.Unplug()
		}
	})
}

func TestInitParametersAndExit(t *testing.T) {
	const want = "KISS ON\r\xc0\x11\x1e\xc0\xc0\x12\x3f\xc0\xc0\xff\xc0"
	written := make(chan string, 1)
	peer := fake.NewSerialPeer(t, func(line io.ReadWriter) {
		data := make([]byte, len(want))
		n, _ := io.ReadFull(line, data)
		written <- string(data[:n])
	})
	p := portOn(peer)
	p.Channel, p.Init, p.Exit = 1, []string{"KISS ON\r"}, []string{"\xc0\xff\xc0"}
	p.Parameters = []kiss.Parameter{{Command: kiss.TXDelay, Value: 30}, {Command: kiss.Persistence, Value: 63}}
	s := fake.NewStation(t, spec("0", peer, 0), ports.Spec{Name: "1", Driver: p})
	s.Await(ports.EventUp, "")
	s.Close()
	if got := fake.Receive(t, written, "the exit string"); got != want {
		t.Errorf("the TNC got %q, want %q", got, want)
	}
}

func TestSilentTNCIsReopened(t *testing.T) {
	onBothLines(t, func(t *testing.T, tnc *fake.TNC) {
		p := portOn(tnc.Peer)
		p.Silence = 50 * time.Millisecond
		s := fake.NewStation(t, ports.Spec{Name: "1", Driver: p})
		s.Await(ports.EventDown, "was silent for 50ms")
		s.Await(ports.EventUp, "")
	})
}

func TestBlockedWriteLetsThePortClose(t *testing.T) {
	t.Parallel()
	deaf := fake.NewSerialPeer(t, func(io.ReadWriter) {})
	p := portOn(deaf)
	p.Exit = []string{"\xc0\xff\xc0"}
	s := fake.NewStation(t, ports.Spec{Name: "1", Driver: p})
	s.Await(ports.EventUp, "")
	for range 100 {
		s.Queue("1", core.OriginRepeat, "N0ABC>APRS:"+strings.Repeat("x", 2000))
	}
	deaf.Write(kiss.Frame{Data: fake.Frame(t, "N0XYZ>APRS:heard").Bytes()}.Append(nil))
	s.ExpectHeard("1", "N0XYZ>APRS:heard")
	s.Close()
	s.Await(ports.EventDropped, "the port was closed")
	// The device is locked while it is open, so this shows that it was let go.
	if e := <-fake.NewStation(t, spec("1", deaf, 0)).Events; e.Kind != ports.EventUp {
		t.Errorf("reopening gave %v", e)
	}
}

// The line takes only parts of these frames at a time.
func TestChannelsDoNotMixOnASlowLine(t *testing.T) {
	tnc := fake.NewSerialTNC(t)
	s := fake.NewStation(t, spec("0", tnc.Peer, 0), spec("1", tnc.Peer, 1))
	s.Await(ports.EventUp, "")
	packet := func(i int) string { return fmt.Sprint("N0ABC>APRS:", i, strings.Repeat("<0xc0>", 2000)) }
	const frames = 40
	for i := range frames {
		s.Queue(fmt.Sprint(i%2), core.OriginRepeat, packet(i))
	}
	next := [2]int{0, 1}
	for range frames {
		channel, got := tnc.Next()
		if got != packet(next[channel]) {
			t.Fatalf("frame %d is %.30s, of %d characters", next[channel], got, len(got))
		}
		next[channel] += 2
	}
}

// echoing returns a station that repeats all that it hears.
func echoing(t testing.TB, tnc *fake.TNC) *ports.Set {
	var set *ports.Set
	set = ports.NewSet(func(r core.Reception) {
		frame, _ := ax25.Parse(r.Data)
		_ = set.Send(core.Transmission{Port: r.Port, Frame: frame}) // a refusal shows as a missing frame
	}, func(ports.Event) {})
	t.Cleanup(set.Close)
	set.Apply([]ports.Spec{spec("1", tnc.Peer, 0)})
	fake.Eventually(t, "the port", func() bool { return set.Status()[0].Up })
	return set
}

func TestBurstLosesNothing(t *testing.T) {
	onBothLines(t, func(t *testing.T, tnc *fake.TNC) {
		echoing(t, tnc)
		const frames = 10_000
		var burst []byte
		for i := range frames {
			burst = kiss.Frame{Data: fake.Frame(t, fmt.Sprint("N0ABC>APRS:", i)).Bytes()}.Append(burst)
		}
		tnc.Write(burst)
		for i := range frames {
			tnc.Expect(0, fmt.Sprint("N0ABC>APRS:", i))
		}
	})
}

func BenchmarkRoundTrip(b *testing.B) {
	tnc := fake.NewTCPTNC(b)
	echoing(b, tnc)
	for b.Loop() {
		tnc.Hear(0, "N0ABC>APRS,WIDE2-2:>hello")
		tnc.Next()
	}
}

func TestParametersAreSentAgainWhenTheTNCSpeaks(t *testing.T) {
	onBothLines(t, func(t *testing.T, tnc *fake.TNC) {
		p := portOn(tnc.Peer)
		p.Parameters = []kiss.Parameter{{Command: kiss.TXDelay, Value: 45}}
		fake.NewStation(t, ports.Spec{Name: "1", Driver: p})
		for _, banner := range []string{"", "restarted\r\n", ""} {
			if f := fake.Receive(t, tnc.Frames, "the parameter"); f.Command != kiss.TXDelay || string(f.Data) != "\x2d" {
				t.Fatalf("the TNC got %v", f)
			}
			tnc.Write([]byte(banner))
			tnc.Hear(0, "N0ABC>APRS:here")
		}
	})
}
