package e2e

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"digid/internal/driver/kiss"
	"digid/internal/test/fake"
	"digid/internal/test/testenv"
)

func serverTable(server *fake.APRSIS) string {
	return fmt.Sprintf("[ports.is]\ntype = 'aprs-is'\naddress = %q\npasscode = %d\n", server.Address, fake.Passcode)
}

// awaitAll waits for each text, in any order.
func (p *process) awaitAll(texts ...string) {
	p.t.Helper()
	for _, text := range texts {
		p.seen = 0
		p.await(text)
	}
}

func TestIGateBothWays(t *testing.T) {
	t.Parallel()
	server := fake.NewAPRSIS(t)
	d, r := startWithTNC(t, serverTable(server)+"[addons.igate]\ntransmit = 'vhf'\n", nil)
	d.awaitAll("is: up")
	r.hear("N0ABC-7>APRS:>first<0xff><0x0d><0x0a>#filter r/0/0/9999")
	server.Expect("N0ABC-7>APRS,qAR,N0DIG-1:>first\xff")
	server.Send("N0FAR>APRS,TCPIP*,qAC,T2TEST::N0ABC-7  :hello{1")
	r.expect("N0DIG-1>APZDGD:}N0FAR>APRS,TCPIP,N0DIG-1*::N0ABC-7  :hello{1")
	server.Send("N0FAR>APRS,TCPIP*,qAC,T2TEST::N0DIG-1  :?IGATE?")
	server.Expect("N0DIG-1>APZDGD,TCPIP*:<IGATE,MSG_CNT=1,LOC_CNT=1")

	server.Unplug()
	d.await("is: down")
	r.repeats("stale")
	server.Plug()
	d.await("is: up")
	r.hear("N0ABC-7>APRS:>fresh")
	server.Expect("N0ABC-7>APRS,qAR,N0DIG-1:>fresh")
}

func TestAnIGateThatOnlyReceivesSaysSo(t *testing.T) {
	t.Parallel()
	server := fake.NewAPRSIS(t)
	d, r := startWithTNC(t, serverTable(server), nil)
	d.awaitAll("is: up")
	r.hear("N0GATE>APRS:}N0ABC-AB>APRS,LORA*:>wrapped")
	server.Expect("N0ABC-AB>APRS,LORA*,qAO,N0DIG-1:>wrapped")
}

func TestKissutilSharesTheRadio(t *testing.T) {
	t.Parallel()
	address := fake.FreeAddress(t)
	d, r := startWithTNC(t, fmt.Sprintf("[clients.kiss]\ntype = 'kiss-tcp'\nlisten = %q\n", address), nil)
	d.awaitAll("kiss: up")
	host, port, _ := net.SplitHostPort(address)
	client := fake.Start(t, d.dir, testenv.Program(t, "stdbuf", "coreutils"), "-oL", testenv.Program(t, "kissutil", "direwolf"), "-h", host, "-p", port)
	fake.Eventually(t, "the client, which connects in its own time, to hear a packet", func() bool {
		r.hear("N0DEF>APRS:>for the client")
		return strings.Contains(client.Output(), ">for the client")
	})
	if _, err := fmt.Fprintln(client.Stdin, "N0ABC-5>APRS,WIDE2-2:>from the client"); err != nil {
		t.Fatal(err)
	}
	r.expect("N0ABC-5>APRS,WIDE2-2:>from the client")
	r.hear("N0ABC-5>APRS,N0ONE*,WIDE2-1:>from the client") // its echo is not repeated
	r.repeats("next")
}

func TestDPRSToTheInternetAndTheRadio(t *testing.T) {
	t.Parallel()
	server, dstar := fake.NewAPRSIS(t), fake.NewTCPPeer(t, func(c io.ReadWriter) { _, _ = io.Copy(io.Discard, c) })
	d, r := startWithTNC(t, serverTable(server)+fmt.Sprintf("[ports.dstar]\ntype = 'dprs'\naddress = %q\n", dstar.Address), map[string]string{
		"rules.lua": `digi.on("heard", function(p)
  if p.port == "dstar" then require("digi.gate").to_radio(p, { port = "vhf", network = "DSTAR" }) end
end)`,
	})
	d.awaitAll("is: up", "dstar: up")
	dstar.Write([]byte("$$CRCAEBE,N0ABC-A>API282,DSTAR*:!4903.50N/07201.75W>\r"))
	server.Expect("N0ABC-A>API282,DSTAR*,qAO,N0DIG-1:!4903.50N/07201.75W>")
	r.expect("N0DIG-1>APZDGD:}N0ABC-A>API282,DSTAR,N0DIG-1*:!4903.50N/07201.75W>")
}

func dialClient(t *testing.T, address string) net.Conn {
	t.Helper()
	conn, err := net.Dial("tcp", address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(fake.Patience))
	return conn
}

func awaitText(t *testing.T, in *bufio.Reader, end byte, want string) {
	t.Helper()
	for text, err := "", error(nil); !strings.Contains(text, want); text, err = in.ReadString(end) {
		if err != nil {
			t.Fatalf("waiting for %q: %v", want, err)
		}
	}
}

func TestClientsWorkThroughTheIGate(t *testing.T) {
	t.Parallel()
	server, tnc, local := fake.NewAPRSIS(t), fake.FreeAddress(t), fake.FreeAddress(t)
	d, r := startWithTNC(t, serverTable(server)+fmt.Sprintf("[addons.igate]\ntransmit = 'vhf'\n"+
		"[clients.tnc]\ntype = 'kiss-tcp'\nlisten = %q\nigate = true\n[clients.lan]\ntype = 'aprs-is'\nlisten = %q\n", tnc, local), nil)
	d.awaitAll("is: up", "tnc: up", "lan: up")

	client := dialClient(t, tnc)
	for _, packet := range []string{"N0CLI>APRS,NOGATE:>air only", "N0CLI>APRS::N0FAR    :hello{1"} {
		_, _ = client.Write(kiss.Frame{Data: fake.Frame(t, packet).Bytes()}.Append(nil))
		r.expect(packet)
	}
	server.Expect("N0CLI>APRS,qAR,N0DIG-1::N0FAR    :hello{1")
	server.Send("N0FAR>APRS,TCPIP*,qAC,T2TEST::N0CLI    :ack1")
	awaitText(t, bufio.NewReader(client), 0xc0, "}N0FAR>APRS,TCPIP,N0DIG-1*::N0CLI    :ack1")

	program := dialClient(t, local)
	lines := bufio.NewReader(program)
	_, _ = fmt.Fprint(program, "user N0ABC pass 16272\r\n")
	awaitText(t, lines, '\n', "N0ABC verified")
	r.hear("N0NEAR>APRS:>here")
	server.Expect("N0NEAR>APRS,qAR,N0DIG-1:>here")
	awaitText(t, lines, '\n', "N0NEAR>APRS,qAR,N0DIG-1:>here")
	_, _ = fmt.Fprint(program, "N0ABC>APRS,TCPIP*::N0NEAR   :hi\r\n")
	server.Expect("N0ABC>APRS,TCPIP*::N0NEAR   :hi")
	r.expect("N0DIG-1>APZDGD:}N0ABC>APRS,TCPIP,N0DIG-1*::N0NEAR   :hi")
	server.Send("N0FAR>APRS,TCPIP*,qAC,T2TEST:>far")
	awaitText(t, lines, '\n', "N0FAR>APRS,TCPIP*,qAC,T2TEST:>far")
}

func TestClientsMessageTheStationAndEachOther(t *testing.T) {
	t.Parallel()
	server, tnc, local := fake.NewAPRSIS(t), fake.FreeAddress(t), fake.FreeAddress(t)
	d, _ := startWithTNC(t, "transmit = false\n"+serverTable(server)+fmt.Sprintf(
		"[clients.tnc]\ntype = 'kiss-tcp'\nlisten = %q\nigate = true\n[clients.lan]\ntype = 'aprs-is'\nlisten = %q\n", tnc, local),
		map[string]string{"rules.lua": `digi.query("hi", function() return "hello" end)`})
	d.awaitAll("is: up", "tnc: up", "lan: up")
	client, program := dialClient(t, tnc), dialClient(t, local)
	frames, lines := bufio.NewReader(client), bufio.NewReader(program)
	send := func(packet string) { _, _ = client.Write(kiss.Frame{Data: fake.Frame(t, packet).Bytes()}.Append(nil)) }

	_, _ = fmt.Fprint(program, "user N0ABC pass 16272\r\nN0ABC-5>APRS,TCPIP*::N0DIG-1  :hi{1\r\n")
	awaitText(t, lines, '\n', "N0DIG-1>APZDGD,TCPIP*,qAC,N0DIG-1::N0ABC-5  :ack1")
	awaitText(t, lines, '\n', ":N0ABC-5  :hello")
	send("N0CLI>APRS::N0DIG-1  :hi{2")
	awaitText(t, frames, 0xc0, "}N0DIG-1>APZDGD,TCPIP,N0DIG-1*::N0CLI    :ack2")
	awaitText(t, frames, 0xc0, ":N0CLI    :hello")
	d.await("from a client, answered (with a reply): N0CLI")
	if log := d.output.String(); strings.Contains(log, "not sent") {
		t.Errorf("a port that only listens was asked to send:\n%s", log)
	}

	server.Unplug()
	d.await("is: down")
	_, _ = fmt.Fprint(program, "N0ABC-5>APRS,TCPIP*::N0CLI    :next door{3\r\n")
	awaitText(t, frames, 0xc0, "}N0ABC-5>APRS,TCPIP,N0DIG-1*::N0CLI    :next door{3")
	send("N0CLI>APRS,WIDE1-1::N0ABC-5  :ack3")
	awaitText(t, lines, '\n', "N0CLI>APRS,TCPIP*,qAC,N0DIG-1::N0ABC-5  :ack3")
}
