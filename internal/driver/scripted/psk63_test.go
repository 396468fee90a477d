package scripted_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/test/fake"
	"digid/rules"
)

func psk63Codec(t interface{ Fatal(...any) }) *rules.PortCodec {
	codec, err := (&rules.PortScript{Type: "psk63"}).Load(nil, nil, func(core.Level, string) {})
	if err != nil {
		t.Fatal(err)
	}
	return codec
}

// framed is a packet as APRS Messenger sends it.
func framed(packet string) string {
	crc := uint16(0xFFFF)
	for _, b := range []byte(packet) {
		crc ^= uint16(b)
		for range 8 {
			crc = crc>>1 ^ crc&1*0xA001
		}
	}
	return fmt.Sprintf(".....~%s%04X~", packet, crc)
}

func asHeard(r core.Reception) string {
	if r.Text {
		return string(r.Data)
	}
	return ax25.Unescape(ax25.Format(r.Data))
}

func TestPSK63SendsAFrameOrSaysWhyNot(t *testing.T) {
	if got := framed("123456789"); got != ".....~1234567894B37~" { // the check value of CRC-16/MODBUS
		t.Fatalf("the test's own checksum gives %s", got)
	}
	for info, want := range map[string]string{
		">hello":                       framed("N0ABC>APSK63,GATE:>hello"),
		">hello<0x0d>":                 framed("N0ABC>APSK63,GATE:>hello"),
		"`(_f<0x1c><0x7f><0xb0>":       framed("N0ABC>APSK63,GATE:`(_f\x1c\x7f\xb0"),
		">a~b":                         "has a ~",
		">a<0x0d>b":                    "control character",
		">a<0x00>b":                    "control character",
		"><CMD><mode>PTTTUNE 99":       "for a command",
		">" + strings.Repeat("x", 256): "too long",
	} {
		data, err := psk63Codec(t).Send(core.Transmission{Frame: fake.Frame(t, "N0ABC>APSK63,GATE:"+info)})
		if string(data) != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s: got %q, %v; want %q", info, data, err, want)
		}
	}
}

func TestPSK63RefusesFramesPastItsLimits(t *testing.T) {
	const good = "N0ABC-63>APSK63,A,B,C,D,E,F,G*,H:>next"
	for input, want := range map[string]string{
		strings.Replace(framed("N0ABC>APSK63:>one"), "one", "ome", 1): "wrong checksum",
		framed("N0ABC>APSK63"):                             "no information",
		framed("N0ABCDEFGH>APSK63:>x"):                     "no callsign",
		framed("N0ABC>APSK63,<b>:>x"):                      "no callsign",
		framed("N0ABC>APSK63,,GATE:>x"):                    "no callsign",
		framed("N0ABC>APSK63,A,B,C,D,E,F,G,H,I:>x"):        "over 8 addresses",
		framed("N0ABC>APSK63:" + strings.Repeat("x", 257)): "over 256 bytes",
		framed("N0ABC>APSK63:" + strings.Repeat("x", 400)): "",
		framed("N0ABC>APSK63:>~~~~~"):                      "",
		strings.Repeat("~A>B:0000", 12):                    "wrong checksum",
	} {
		heard, _, err := psk63Codec(t).Receive(input + framed(good))
		if len(heard) != 1 || asHeard(heard[0]) != good || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q: heard %v, %v; want %q", input, heard, err, want)
		}
	}
}

func TestPSK63FindsEachPacketInNoiseHoweverItIsCut(t *testing.T) {
	noise := rapid.OneOf(rapid.StringMatching(`[~.a-f0-9 >:N]{0,30}`), rapid.StringN(0, 500, 500))
	packet := rapid.StringMatching(`N0ABC(-9|-63)?>APSK63(,GATE)?:>([ -}\x1c\x7fé]{1,20}~?){0,4}x`)
	rapid.Check(t, func(t *rapid.T) {
		codec, want := psk63Codec(t), rapid.SliceOfN(packet, 1, 4).Draw(t, "packets")
		var air string
		var got []string
		for _, p := range want {
			air += noise.Draw(t, "noise") + framed(p)[rapid.IntRange(0, 5).Draw(t, "lost dots"):]
		}
		for air != "" {
			n := min(len(air), rapid.IntRange(1, 200).Draw(t, "bytes"))
			heard, _, _ := codec.Receive(air[:n] + rapid.SampledFrom([]string{"", "\x00", "\x06"}).Draw(t, "fldigi's own"))
			for _, r := range heard {
				got = append(got, asHeard(r))
			}
			air = air[n:]
		}
		if strings.Join(got, "\n") != strings.Join(want, "\n") {
			t.Fatalf("heard %q", got)
		}
	})
}

func FuzzPSK63(f *testing.F) {
	f.Add("e t" + framed("N0ABC-63>APSK63,GATE:>a~b") + "~ kt")
	f.Fuzz(func(t *testing.T, noise string) {
		const packet = "N0DEF-63>APSK63:>after it"
		codec := psk63Codec(t)
		if _, _, err := codec.Receive(noise[:min(len(noise), 1024)]); err != nil && strings.Contains(err.Error(), "psk63.lua") {
			t.Fatal(err)
		}
		if heard, _, err := codec.Receive(framed(packet)); len(heard) == 0 || asHeard(heard[len(heard)-1]) != packet {
			t.Errorf("heard %v, %v", heard, err)
		}
	})
}

func TestPSK63StopsSendingToAnFldigiThatDoesNotAnswer(t *testing.T) {
	codec, packet := psk63Codec(t), core.Transmission{Frame: fake.Frame(t, "N0ABC>APSK63:>x")}
	_, first := codec.Send(packet)
	_, second := codec.Send(packet)
	_, _, _ = codec.Receive("\x06")
	if _, third := codec.Send(packet); first != nil || second == nil || third != nil {
		t.Errorf("got %v, then %v, then %v", first, second, third)
	}
}

func TestASlowPortKeepsFramesInItsQueueWhileOneIsOnTheAir(t *testing.T) {
	lines := make(chan string, 4)
	peer := fake.NewTCPPeer(t, lineReader(lines))
	s := open(t, fmt.Sprintf("type = 'own'\naddress = %q", peer.Address), `local bits = {}
for i = 1, 256 do bits[i] = 10 end
return { receive = print, send = function(p) return p.info .. "\n" end, text_mode = { baud = 1000, bits = bits, extra_bits = 100 } }`)
	began := time.Now()
	s.Queue("p", core.OriginStation, "N0ABC>APRS:>12345678") // 300 bits
	s.Queue("p", core.OriginStation, "N0ABC>APRS:>second")
	fake.Receive(t, lines, "the first")
	if fake.Receive(t, lines, "the second"); time.Since(began) < 1300*time.Millisecond {
		t.Errorf("the second came after %v", time.Since(began))
	}
}

func TestMistakesInATextMode(t *testing.T) {
	const own = "type = 'own'\ncommand = 'cat'\n"
	for want, c := range map[string][2]string{
		"digid.toml:5: a port of type psk63 has a speed of its own": {"type = 'psk63'\ncommand = 'cat'\nbaud = 63"},
		"baud must be a number from 10":                             {own, "return { receive = print, text_mode = { baud = 0 } }"},
		"each of the 256 bits must be":                              {own, "return { receive = print, text_mode = { baud = 50, extra_bits = 0, bits = { 8 } } }"},
	} {
		if _, err := configure(t, c[0], c[1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
