package scripted_test

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/config"
	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
	"digid/internal/text/textfile"
	"digid/ports"
	"digid/rules"
)

func configure(t *testing.T, keys, script string) (*config.Config, error) {
	return config.Load(stationtest.Folder(t, map[string]string{
		"digid.toml": "callsign = 'N0DIG-1'\n[ports.p]\n" + keys, "ports/own.lua": script,
	}), textfile.Read)
}

func open(t *testing.T, keys, script string) *fake.Station {
	c, err := configure(t, keys, script)
	if err != nil {
		t.Fatal(err)
	}
	s := fake.NewStation(t, c.Ports...)
	s.Await(ports.EventUp, "")
	return s
}

func lineReader(lines chan<- string) func(io.ReadWriter) {
	return func(conn io.ReadWriter) {
		for scanner := bufio.NewScanner(conn); scanner.Scan(); {
			lines <- scanner.Text()
		}
	}
}

func TestLoRaLinesOverTCPWithAReconnection(t *testing.T) {
	const prefix = "<\xff\x01"
	lines := make(chan string, 16)
	peer := fake.NewTCPPeer(t, lineReader(lines))
	s := open(t, fmt.Sprintf("type = 'text'\naddress = %q\nlora = true\ninit = 'HELL<0x4f>'", peer.Address), "")
	for range 2 {
		peer.Write([]byte("booting\r\n" + prefix + "N0ABC-7>APLRT1,WIDE1-1:>one\r\n"))
		s.ExpectHeard("p", "N0ABC-7>APLRT1,WIDE1-1:>one")
		s.Queue("p", core.OriginRepeat, "N0BAD>APRS:>x<0x0d>N0FAKE>APRS:>injected")
		s.Queue("p", core.OriginRepeat, "N0ABC>APRS,N0DIG-1*:>two<0x0d>")
		s.Await(ports.EventDropped, "a line end inside it")
		for _, want := range []string{"HELLO", prefix + "N0ABC>APRS,N0DIG-1*:>two"} {
			if got := fake.Receive(t, lines, want); got != want {
				t.Fatalf("got %q", got)
			}
		}
		peer.Unplug()
		peer.Plug()
		s.Await(ports.EventUp, "")
	}
}

func TestMonitorLinesOnASerialLine(t *testing.T) {
	peer := fake.NewSerialPeer(t, lineReader(make(chan string, 16)))
	s := open(t, fmt.Sprintf("type = 'text'\ndevice = %q\nmonitor = true", peer.Path), "")
	peer.Write([]byte("cmd:MON was OFF\rcmd:N0ABC>APRS,WIDE1-1 <UI R>:>one <UI>: [1]\r" +
		"N0ABC>N0BBS <I S0 R1>:\rN0FAKE is no packet\rN0ABC>N0BBS <<C>>:\r" +
		"N0DEF-9>APRS,N0ONE*,WIDE2-1 [03/14/26 12:00:00]: <UI>:\r\n>two\r\nN0GHI>APRS:\r>three\r"))
	for _, want := range []string{"N0ABC>APRS,WIDE1-1:>one <UI>: [1]", "N0DEF-9>APRS,N0ONE*,WIDE2-1:>two", "N0GHI>APRS:>three"} {
		s.ExpectHeard("p", want)
	}
	if err := s.Send(core.Transmission{Port: "p", Frame: fake.Frame(t, "N0ABC>APRS:>x")}); err == nil {
		t.Error("a monitor takes a frame")
	}
}

func TestAnOwnTypeOnAProgramOutlastsItsMistakes(t *testing.T) {
	s := open(t, "type = 'own'\ncommand = 'cat'\nmark = 126", `local mark, rest = string.char(digi.options { mark = 0 }.mark), ""
return {
  send = function(p, frame) while p.info == ">loop" do end return p.info ~= ">slip" and frame .. mark or p.sorce end,
  receive = function(bytes)
    local frames = {}
    rest = (rest .. bytes):gsub("(.-)" .. mark, function(frame) frames[#frames + 1] = { frame = frame } return "" end)
    return frames
  end,
}`)
	s.Queue("p", core.OriginRepeat, "N0ABC>APRS:>slip")
	s.Await(ports.EventDropped, `ports/own.lua:3: a packet has no "sorce"`)
	s.Queue("p", core.OriginRepeat, "N0ABC>APRS:>loop")
	s.Await(ports.EventDown, "ports/own.lua:3: the script ran for more than")
	s.Await(ports.EventUp, "")
	s.Queue("p", core.OriginRepeat, "N0ABC>APRS:>echo")
	s.ExpectHeard("p", "N0ABC>APRS:>echo")

	open(t, "type = 'text'\ncommand = 'echo no radio >&2; exit 3'", "").Await(ports.EventDown, "(exit status 3) no radio")
}

func TestMistakesAreFoundBeforeThePortOpens(t *testing.T) {
	const own = "type = 'own'\ncommand = 'cat'\n"
	for want, c := range map[string][2]string{
		`digid.toml:5: port type text: unknown option "lorra"; did you mean "lora"`: {"type = 'text'\ncommand = 'cat'\nlorra = true"},
		"needs one of address, device and command":                                  {"type = 'text'\ncommand = 'cat'\naddress = '127.0.0.1:1'"},
		`did you mean "text"`:                                  {"type = 'txet'"},
		"ports/own.lua: a type of port must return a table":    {own},
		`has no option "recieve"`:                              {own, "return { recieve = print }"},
		"ports/own.lua:1: a type of port cannot use digi.send": {own, "digi.send('>x')"},
	} {
		if _, err := configure(t, c[0], c[1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func textCodec(t testing.TB, options map[string]any) *rules.PortCodec {
	codec, err := (&rules.PortScript{Type: "text", Options: options}).Load(nil, nil, func(core.Level, string) {})
	if err != nil {
		t.Fatal(err)
	}
	return codec
}

func TestAPacketIsSentWholeOrNotAtAll(t *testing.T) {
	codec, frame := textCodec(t, map[string]any{"lora": true}), fake.Frame(t, "N0ABC-9>APRS,N0DIG-1*,WIDE2-1:x")
	rapid.Check(t, func(t *rapid.T) {
		info := string(rapid.SliceOfN(rapid.Byte(), 1, 256).Draw(t, "info")) + "."
		sent := ax25.NewUI(frame.Source, frame.Dest, frame.Path, info)
		line, err := codec.Send(core.Transmission{Frame: sent})
		if refusable := strings.ContainsAny(info, "\r\n") || len(info) > 222; (err != nil) != refusable {
			t.Fatalf("got %v", err)
		} else if refusable {
			return
		}
		if heard, _, err := codec.Receive(strings.TrimSuffix(string(line), "\r\n")); err != nil || ax25.Format(heard[0].Data) != sent.String() {
			t.Fatalf("got %v, %v", heard, err)
		}
	})
}

func FuzzMonitor(f *testing.F) {
	f.Add("cmd:[1]N0ABC>APRS,WIDE1-1/1 [12:00]: <<UI>>:>x")
	codec := textCodec(f, map[string]any{"monitor": true})
	f.Fuzz(func(t *testing.T, line string) {
		if heard, _, err := codec.Receive(line[:min(len(line), 4096)]); len(heard) > 1 || err != nil && strings.Contains(err.Error(), "text.lua") {
			t.Errorf("got %v, %v", heard, err)
		}
	})
}
