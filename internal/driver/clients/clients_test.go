package clients

import (
	"bytes"
	"errors"
	"io"
	"net"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"digid/core/ax25"
	"digid/internal/driver/agwpe"
	"digid/internal/driver/kiss"
	"digid/internal/test/fake"
	"digid/ports"
)

// rig is one server on the ports vhf and uhf.
type rig struct {
	*Set
	t         *testing.T
	spec      Spec
	submitted chan string
	events    chan ports.Event
}

func newRig(t *testing.T, kind string, change ...func(*Spec)) *rig {
	r := &rig{t: t, submitted: make(chan string, 64), events: make(chan ports.Event, 256), spec: Spec{
		Name: "test", Type: kind, Listen: fake.FreeAddress(t), Transmit: true, MaxClients: 2,
		Radios: []Radio{{Port: "vhf", Baud: 1200}, {Port: "uhf", Baud: 9600, TXDelay: 200 * time.Millisecond}},
	}}
	for _, apply := range change {
		apply(&r.spec)
	}
	r.Set = NewSet(r, func(e ports.Event) { r.events <- e })
	t.Cleanup(r.Close)
	r.Apply([]Spec{r.spec})
	return r
}

func (r *rig) Send(port string, f ax25.Frame) { r.submitted <- port + " " + f.String() }
func (r *rig) Gate(port string, f ax25.Frame) { r.Send("gate "+port, f) }

func (r *rig) awaitClients(n int) {
	r.t.Helper()
	fake.Eventually(r.t, "the number of clients", func() bool { s := r.Status()[0]; return s.Up && s.Clients == n })
}

// connect returns the nth client.
func (r *rig) connect(n int) net.Conn {
	r.t.Helper()
	r.awaitClients(n - 1)
	conn, err := net.Dial("tcp", r.spec.Listen)
	if err != nil {
		r.t.Fatal(err)
	}
	r.t.Cleanup(func() { _ = conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(fake.Patience))
	r.awaitClients(min(n, r.spec.MaxClients))
	return conn
}

func (r *rig) offer(port, packet string, sent bool) { r.Offer(port, fake.Frame(r.t, packet), sent) }

func (r *rig) write(to io.Writer, data []byte) {
	r.t.Helper()
	if _, err := to.Write(data); err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) kiss(channel int, packet string) []byte {
	return kiss.Frame{Channel: channel, Data: fake.Frame(r.t, packet).Bytes()}.Append(nil)
}

func (r *rig) expectKISS(from io.Reader, channel int, packet string) {
	r.t.Helper()
	want := r.kiss(channel, packet)
	got := make([]byte, len(want))
	if _, err := io.ReadFull(from, got); err != nil || !bytes.Equal(got, want) {
		r.t.Fatalf("the client got %.60q (%v), want %.60s", got, err, packet)
	}
}

func (r *rig) expectSubmitted(want string) {
	r.t.Helper()
	if got := fake.Receive(r.t, r.submitted, want); got != want {
		r.t.Fatalf("submitted %s, want %s", got, want)
	}
}

func (r *rig) expectWarning(part string) {
	r.t.Helper()
	fake.AwaitEvent(r.t, r.events, ports.EventWarning, part)
}

func (r *rig) expectHungUp(conn net.Conn) {
	r.t.Helper()
	if _, err := io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
		r.t.Fatal("the client is still connected")
	}
}

func TestKISS(t *testing.T) {
	r := newRig(t, KISSTCP)
	a, b := r.connect(1), r.connect(2)
	r.expectHungUp(r.connect(3))
	r.expectWarning("max_clients")

	r.Apply([]Spec{r.spec})
	r.offer("vhf", "N0DIG>APRS:sent", true)
	r.offer("hf", "N0ABC>APRS:elsewhere", false)
	r.offer("uhf", "N0ABC>APRS:<0xc0>", false)
	r.expectKISS(a, 1, "N0ABC>APRS:<0xc0>")
	r.expectKISS(b, 1, "N0ABC>APRS:<0xc0>")

	r.write(a, []byte("\xc0\x01\x1e\xc0\x00short\xc0"))
	r.write(a, r.kiss(2, "N0ABC>APRS:no such channel"))
	r.write(a, r.kiss(1, "N0ABC>APRS,WIDE1-1:out"))
	r.expectSubmitted("uhf N0ABC>APRS,WIDE1-1:out")
	r.write(a, make([]byte, ax25.MaxFrame+2))
	r.expectHungUp(a)
	r.expectWarning("it sent a KISS frame of over")
	r.awaitClients(1)
	if s := r.Status()[0]; s.Received != 1 || s.Garbage != 2 || s.Dropped != 2 {
		t.Errorf("status %+v", s)
	}
	r.Apply(nil)
	r.expectHungUp(b)
}

func TestListenOnlyAndShowSent(t *testing.T) {
	r := newRig(t, KISSTCP, func(s *Spec) { s.Transmit, s.ShowSent = false, true })
	conn := r.connect(1)
	r.offer("vhf", "N0DIG>APRS:sent", true)
	r.expectKISS(conn, 0, "N0DIG>APRS:sent")
	r.write(conn, r.kiss(0, "N0ABC>APRS:out"))
	r.expectWarning("transmit = false")
	if len(r.submitted) > 0 {
		t.Error(<-r.submitted)
	}
}

func TestDeafClientStallsNobody(t *testing.T) {
	r := newRig(t, KISSTCP)
	deaf, good := r.connect(1), r.connect(2)
	packet := "N0ABC>APRS:" + strings.Repeat("x", 2000)
	for range 2000 {
		r.offer("vhf", packet, false)
		r.expectKISS(good, 0, packet)
	}
	r.expectWarning(deaf.LocalAddr().String() + ": it stopped reading")
	r.expectHungUp(deaf)
}

func TestBusyAddressIsRetried(t *testing.T) {
	other := fake.NewTCPPeer(t, func(io.ReadWriter) {})
	r := newRig(t, KISSTCP, func(s *Spec) { s.Listen = other.Address })
	fake.AwaitEvent(t, r.events, ports.EventDown, other.Address)
	other.Unplug()
	r.connect(1)
}

var clock = regexp.MustCompile(`\[\d\d:\d\d:\d\d\]`)

func (r *rig) expectAGWPE(from io.Reader, kind byte, port uint8, data string) {
	r.t.Helper()
	m, err := agwpe.Read(from)
	if got := clock.ReplaceAllString(string(m.Data), "[]"); err != nil || m.Kind != kind || m.Port != port || got != data {
		r.t.Fatalf("got %c %d %q (%v), want %c %d %q", m.Kind, m.Port, got, err, kind, port, data)
	}
}

func TestAGWPEQueries(t *testing.T) {
	r := newRig(t, AGWPE)
	conn := r.connect(1)
	for kind, want := range map[byte]string{
		'R': "\xd0\x07\x00\x00\x4e\x00\x00\x00",
		'G': "2;Port1 with vhf;Port2 with uhf;\x00",
		'g': "\x03\xff\x14" + strings.Repeat("\x00", 9),
		'X': "\x01",
		'y': "\x00\x00\x00\x00",
	} {
		r.write(conn, agwpe.Message{Kind: kind, Port: 1}.Append(nil))
		r.expectAGWPE(conn, kind, 1, want)
	}
	r.write(conn, agwpe.Message{Kind: 'C', From: "N0ABC", To: "N0BBS"}.Append(nil))
	r.expectAGWPE(conn, 'd', 0, "*** DISCONNECTED RETRYOUT With N0BBS\r\x00")
	r.write(conn, bytes.Repeat([]byte{0x7f}, 36))
	r.expectHungUp(conn)
	r.expectWarning("it announced")
}

func TestAGWPEFrames(t *testing.T) {
	r := newRig(t, AGWPE)
	conn := r.connect(1)
	toggle := func(kinds string) {
		for _, kind := range []byte(kinds + "X") {
			r.write(conn, agwpe.Message{Kind: kind}.Append(nil))
		}
		r.expectAGWPE(conn, 'X', 0, "\x01")
	}
	const packet = "N0ABC>APRS,N0DIG*,WIDE2-1:>hi"
	const monitored = " 2:Fm N0ABC To APRS Via N0DIG*,WIDE2-1 <UI pid=F0 Len=3 >[]\r>hi\r\x00"
	r.offer("vhf", "N0ABC>APRS:not asked for", false)
	toggle("mk")
	r.offer("uhf", packet, true)
	r.offer("uhf", packet, false)
	r.expectAGWPE(conn, 'T', 1, monitored)
	r.expectAGWPE(conn, 'U', 1, monitored)
	r.expectAGWPE(conn, 'K', 1, "\x10"+string(fake.Frame(t, packet).Bytes()))
	toggle("k")
	frame := fake.Frame(t, "N0ABC>N0BBS:")
	for body, want := range map[string]string{"\x3f": "S<SABM P>[]\r", "\x61": "S<RR R3 >[]\r", "\x42\xf0ok": "I<I R2 S1 pid=F0 Len=2 >[]\rok\r"} {
		frame.Body = body
		r.Offer("vhf", frame, false)
		r.expectAGWPE(conn, want[0], 0, " 1:Fm N0ABC To N0BBS "+want[1:]+"\x00")
	}

	r.write(conn, agwpe.Message{Kind: 'V', From: "N0ABC", To: "APRS", Data: []byte("\x09WIDE")}.Append(nil))
	r.expectWarning("cut short")
	r.write(conn, agwpe.Message{Kind: 'V', From: "n0abc-7", To: "APRS", Data: []byte("\x02WIDE1-1\x00??WIDE2-1\x00\x00\x00>via")}.Append(nil))
	r.expectSubmitted("vhf N0ABC-7>APRS,WIDE1-1,WIDE2-1:>via")
	r.write(conn, agwpe.Message{Kind: 'M', Port: 1, PID: 0xf0, From: "N0ABC", To: "ID", Data: []byte("direct")}.Append(nil))
	r.expectSubmitted("uhf N0ABC>ID:direct")
	r.write(conn, agwpe.Raw(1, fake.Frame(t, packet)).Append(nil))
	r.expectSubmitted("uhf " + packet)
}

func FuzzUnproto(f *testing.F) {
	f.Add("N0ABC", byte(0), []byte("\x01WIDE1*\x00\x00\x00\x00>hi"))
	f.Add("N0ABC*", byte(0xcf), []byte("\xff"))
	f.Fuzz(func(t *testing.T, from string, pid byte, data []byte) {
		frame, err := unproto(agwpe.Message{Kind: 'V', From: from, To: "APRS", PID: pid, Data: data})
		if err == nil && (!frame.IsUI() || len(frame.Path) != int(data[0]) || frame.Info() != string(data[1+10*len(frame.Path):])) {
			t.Errorf("%q gave %s", data, frame)
		}
	})
}
