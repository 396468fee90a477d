package inspect

import (
	"encoding/json"
	"io"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"digid/core/aprs"
)

func output(t *testing.T, write func(io.Writer, io.Reader, *aprs.Devices) error, log string) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out, strings.NewReader(log), nil); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestJSON(t *testing.T) {
	got := output(t, WriteJSON, "# a comment\n"+
		"2 rx vhf N0ABC>APRS,N0A*:!0000.00N/00130.00W-<0x1b>\u009b\u202e\u00e9\n"+
		"\x1bnoise\n"+
		"N0DIG>APRS:}N0ABC>APRS:[IO91]\n")
	want := `{"line":2,"seconds":2,"port":"vhf","direction":"rx","packet":"N0ABC>APRS,N0A*:!0000.00N/00130.00W-<0x1b><0xc2><0x9b><0xe2><0x80><0xae><0xc3><0xa9>",` +
		`"source":"N0ABC","dest":"APRS","path":["N0A*"],"kind":"position","format":"plain","latitude":0,"longitude":-1.5,"symbol":"/-","comment":"\u001b\u009b\u202eé","problems":[]}
{"line":3,"input":"<0x1b>noise","kind":"unknown","problems":[{"code":"not-a-packet","text":"Line 3 is no packet: expected SOURCE>DEST,PATH:INFORMATION.","fix":"Give one packet a line, such as N0ABC>APRS,WIDE2-1:>hello."}]}
{"line":4,"packet":"N0DIG>APRS:}N0ABC>APRS:[IO91]","source":"N0DIG","dest":"APRS","kind":"third-party","latitude":51.5,"longitude":-1,` +
		`"inner":{"source":"N0ABC","dest":"APRS","kind":"position","format":"grid","latitude":51.5,"longitude":-1,"grid":"IO91"},"problems":[]}
`
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestWords(t *testing.T) {
	got := output(t, WriteWords, "[0H] N0ABC>APRS,N0A*,WIDE2:@092345z4903.5 S107201.75E#PHG5132caf\u00e9<0x07>\nN0DIG>APRS:}N0ABC>APRS::N0XYZ    :ack7\n")
	want := `N0ABC>APRS,N0A*,WIDE2:@092345z4903.5 S107201.75E#PHG5132caf<0xc3><0xa9><0x07>
  Logged: sent, port 0
  Position report from N0ABC, in plain format, takes messages
  Path: came through N0A, still asks for WIDE2
  Position: 49.05917 S 72.02917 E, known only to 0.1 minute
  Symbol: 1# (digipeater marked 1)
  Time: day 09, 23:45 UTC
  Radio: 25 W, antenna 6 m above the terrain with 3 dBi, best towards 90 degrees, range 13 km
  Text: café<0x07>
  Problem (unmarked-hop): WIDE2 has no hops left but is not marked as used, so it blocks the rest of the path.
    Fix: The digipeater that takes the last hop must mark it as used or replace it. A sender must add the count, as in WIDE2-1.

N0DIG>APRS:}N0ABC>APRS::N0XYZ    :ack7
  Third-party packet from N0DIG
  Path: not repeated
    N0ABC acknowledges message 7 of N0XYZ
    Path: not repeated
`
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

var descriptions = map[string]string{
	"N0ABC>APRS:_10090556c220s004g005t077r010h50b09900": "Weather: 25.0 C, humidity 50%, 990.0 hPa\nWind: 6 km/h, from 220 degrees, gusts of 8 km/h\nRain: 2.5 mm in the last hour",
	"N0ABC>APRS:;145.625ab_111111z4903.50N/07201.75Wr":  `Object "145.625ab" from N0ABC, now removed`,
	"N0ABC>APRS:>145.500MHz t088 -060":                  "Frequency: 145.500 MHz, offset -600 kHz, tone 88.5 Hz, narrow",
	`N0ABC>APRS:!4903.50N/07201.75W\088/036/270/729`:    "Motion: 67 km/h, course 88 degrees\nDirection finding: bearing 270 degrees, quality 9 of 9, within 6 km",
	`N0ABC>APRS:/234517h4903.50N/07201.75W\DFS2360`:     "Time: 23:45:17 UTC\nDirection finding: strength S2, antenna 24 m",
	"N0ABC>APRS:T#005,199,,7.5":                         "Telemetry: number 5, A1 = 199, A3 = 7.5",
	"N0ABC>APRS::N0ABC    :EQNS.0,0.5,-32":              "Scales: A1 = 0*x*x +0.5*x -32",
	"N0ABC>APRS::N0DIG    :?APRSD":                      "Asks for: the stations heard direct",
	"N0ABC>APRS::N0DIG    :hi{ab}cd":                    "Message from N0ABC to N0DIG, number ab, acknowledging cd",
	"N0ABC>APRS:?WX? 34.02,-117.15,0200":                "Asks for: the weather, within 322 km of 34.02000 N 117.15000 W",
	"N0ABC>APRS,TCPIP*,qAC,T2TEST:<IGATE,MSG_CNT=4":     "entered APRS-IS at T2TEST\nHas: IGATE, MSG_CNT 4",
	"hex:9c6088928e40e09c6082848640613f":                "AX.25 SABM frame from N0ABC to N0DIG, which is not APRS",
	"hex:9c6088928e40e09c60828486406114c9f06869":        "Control: modulo 128, N(S) 10, N(R) 100, poll or final, PID 0xf0\nData: hi",
	"hex:9c6088928e40e09c60828486406141":                "Control: N(R) 2",
	"N0ABC>APDW17:>hi":                                  "Device: Dire Wolf",
}

func TestDescribe(t *testing.T) {
	for packet, want := range descriptions {
		f, err := readPacket(packet)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(Describe(f, aprs.Decode(f)), "\n"); !strings.Contains(got, want) {
			t.Errorf("%s\n got %s\nwant %s", packet, got, want)
		}
	}
}

// FuzzInspect takes logs of up to twice the longest line.
func FuzzInspect(f *testing.F) {
	for _, c := range logLines {
		f.Add(c.line)
	}
	for packet := range descriptions {
		f.Add(packet)
	}
	for _, packets := range verdicts {
		f.Add(strings.Join(packets, "\n"))
	}
	f.Add("0 rx \x1b[2J hex:36b664944040e036b6649440406103f03a1b5b324a20202020203a9b")
	f.Fuzz(func(t *testing.T, log string) {
		if len(log) > 2*MaxLine {
			t.Skip()
		}
		objects := output(t, WriteJSON, log)
		for line := range strings.Lines(objects) {
			var object struct{ Problems []Problem }
			if err := json.Unmarshal([]byte(line), &object); err != nil || object.Problems == nil {
				t.Fatalf("%s: %v", line, err)
			}
		}
		text := objects + output(t, WriteWords, log)
		if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) }) {
			t.Fatalf("unsafe for a terminal: %q", text)
		}
	})
}
