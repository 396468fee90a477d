package aprsis

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/driver/stream"
	"digid/internal/test/fake"
	"digid/internal/version"
	"digid/ports"
)

func portAt(address string) Port {
	return Port{Server: stream.Endpoint{Address: address, Distant: true}, Login: "N0DIG-10", Passcode: fake.Passcode}
}

func start(t *testing.T, p Port) *fake.Station {
	return fake.NewStation(t, ports.Spec{Name: "is", Driver: p, Internet: true})
}

func TestBothDirections(t *testing.T) {
	server := fake.NewAPRSIS(t)
	p := portAt(server.Address)
	p.Filter = "m/50 b/N0ABC*"
	s := start(t, p)
	s.Queue("is", core.OriginRepeat, "N0ABC>APRS,N0XYZ*,WIDE2-1:><0x00><0xff> <0x0d>#filter r/0/0/9999")
	s.Queue("is", core.OriginRepeat, "N0ABC>APRS:<0x0a>user N0BAD")
	s.Queue("is", core.OriginStation, "N0DIG>APZDGD,WIDE2-1:>own")
	want := "user N0DIG-10 pass 12345 vers digid " + version.Number + " filter m/50 b/N0ABC*"
	if got := fake.Receive(t, server.Logins, "the login"); got != want {
		t.Errorf("login %q, want %q", got, want)
	}
	server.Expect("N0ABC>APRS,N0XYZ*,WIDE2-1,qAR,N0DIG-10:>\x00\xff ")
	server.Expect("N0DIG>APZDGD,TCPIP*:>own")
	s.Await(ports.EventDropped, "the information field is empty")

	server.Send("# keep-alive\r\n\r\nN0BIG>APRS:" + strings.Repeat("x", 600))
	server.Send("N0ABC-AB>APRS,TCPIP*,qAC,T2TEST:>caf\xe9 \rN0BAD>APRS:forged")
	s.ExpectHeard("is", "N0ABC-AB>APRS,TCPIP*,qAC,T2TEST:>caf\xe9 ")
	fake.Eventually(t, "the count of frames sent", func() bool { return s.Status()[0].Sent == 2 })
	if got := s.Status()[0]; got.Heard != 1 || got.Garbage != 1 || got.Dropped != 1 {
		t.Errorf("status %+v", got)
	}
}

func TestLine(t *testing.T) {
	p := Port{Login: "N0DIG", OneWay: true}
	for text, want := range map[string]string{
		"N0ABC-A>API51,DSTAR*:>hi":               "N0ABC-A>API51,DSTAR*,qAO,N0DIG:>hi\r\n",
		"#filter>APRS:x":                         "an address is not valid",
		"N0ABCDEF-10>APRS:x":                     "an address is not valid",
		"N0ABC>APRS,qAR,N0XYZ:x":                 "on APRS-IS already",
		"N0ABC>APRS:" + strings.Repeat("x", 489): "x\r\n",
		"N0ABC>APRS:" + strings.Repeat("x", 490): "512 bytes",
	} {
		frame, err := ax25.ParseInternet(text)
		if err != nil {
			t.Fatal(err)
		}
		got, err := p.line(core.Transmission{Frame: frame})
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%.30s gave %q, want %q", text, got, want)
		}
	}
}

func FuzzLine(f *testing.F) {
	f.Add("N0ABC", "WIDE1", "\x03\xf0>hi\r\n#filter t/p")
	f.Add("user X", "A\nB", "\x03\xf0x")
	f.Add("N0ABC", "WIDE1", "\x3f")
	f.Fuzz(func(t *testing.T, source, via, body string) {
		frame := ax25.Frame{Source: ax25.Address{Call: source}, Dest: ax25.Address{Call: "APRS"}, Path: []ax25.Address{{Call: via}}, Body: body}
		line, err := Port{Login: "N0DIG"}.line(core.Transmission{Frame: frame})
		if err != nil {
			return
		}
		back, err := ax25.ParseInternet(strings.TrimSuffix(line, "\r\n"))
		if err != nil || strings.IndexAny(line, "\r\n") != len(line)-2 || line[0] == '#' ||
			back.Source.String() != source || len(back.Path) != 3 || !strings.HasPrefix(frame.Info(), back.Info()) {
			t.Errorf("line %q: %v", line, err)
		}
	})
}

func TestUnverifiedLoginOnlyReceives(t *testing.T) {
	server := fake.NewAPRSIS(t)
	p := portAt(server.Address)
	p.Passcode++
	s := start(t, p)
	s.Await(ports.EventDown, "login N0DIG-10 is unverified")
	if got := s.Status()[0]; got.Up || !strings.Contains(got.LastError, "# logresp N0DIG-10 unverified") {
		t.Errorf("status %+v", got)
	}
	server.Send("N0XYZ>APRS:>in")
	s.ExpectHeard("is", "N0XYZ>APRS:>in")
}

func TestRefusalIsQuotedWithoutThePasscode(t *testing.T) {
	server := fake.NewTCPPeer(t, func(conn io.ReadWriter) {
		login, _ := bufio.NewReader(conn).ReadString('\n')
		_, _ = fmt.Fprint(conn, "# \x1b[2Jrefused: ", login)
		_ = conn.(io.Closer).Close()
	})
	p := portAt(server.Address)
	s := start(t, p)
	e := s.Await(ports.EventDown, "it said: # <0x1b>[2Jrefused: user N0DIG-10 pass ***** vers")
	p.Server.Address = "" // its port number may have the same digits
	if shown := fmt.Sprintf("%v %+v %#v %d", p, p, p, p.Passcode); strings.Contains(shown, "12345") {
		t.Errorf("the passcode shows in %s after %s", shown, e.Text)
	}
}

func TestSilentServerIsLeft(t *testing.T) {
	server := fake.NewAPRSIS(t)
	p := portAt(server.Address)
	p.Server.Silence = 200 * time.Millisecond
	start(t, p).Await(ports.EventDown, "was silent")
	for range 2 {
		fake.Receive(t, server.Logins, "a login")
	}
}

// saying returns the address of a server that answers any login with these lines, and stays on.
func saying(t *testing.T, lines string) string {
	return fake.NewTCPPeer(t, func(conn io.ReadWriter) {
		_, _ = fmt.Fprint(conn, "# test 1.0\r\n", lines)
		_, _ = io.Copy(io.Discard, conn)
	}).Address
}

func TestTheNextServerTakesOver(t *testing.T) {
	good := fake.NewAPRSIS(t)
	p := portAt(saying(t, "# logresp N0DIG-10 refused, port full\r\n"))
	p.Spares = []string{good.Address}
	s := start(t, p)
	s.Await(ports.EventDown, "refused the login. It said: # logresp N0DIG-10 refused, port full")
	s.Await(ports.EventUp, "server "+good.Address+" as")
	s.Queue("is", core.OriginRepeat, "N0ABC>APRS:>hi")
	good.Expect("N0ABC>APRS,qAR,N0DIG-10:>hi")
}

func TestUnansweredLoginIsNotUp(t *testing.T) {
	t.Parallel()
	s := start(t, portAt(saying(t, "# Login not allowed\r\n")))
	s.Await(ports.EventNote, "says: # Login not allowed")
	s.Await(ports.EventDown, "has not answered the login, after it said: # Login not allowed")
	if s.Status()[0].Up {
		t.Error("the port is up")
	}
}

func TestKeepAlivesAreNoNews(t *testing.T) {
	var c client
	var news []string
	for _, line := range []string{"# test 1.0", "# logresp A verified", "# test 1.0 and more", "# x 1 Jan 2030 10:00:00 GMT",
		"#", "# Parse errors on filter spec: 'x/'", "# Parse errors on filter spec: 'x/'", "# going down"} {
		if c.isNews(line) {
			news = append(news, line)
		}
	}
	if got := strings.Join(news, "|"); got != "# logresp A verified|# Parse errors on filter spec: 'x/'|# going down" {
		t.Errorf("logged %s", got)
	}
}
