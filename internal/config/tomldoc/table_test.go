package tomldoc

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"
)

const station = `callsign = "N0DIG-1"
position = [48.15, 16]
ports.uhf = { type = "KISS-TCP", address = "localhost:8001" }

[ports.vhf]
type = "sound"
tx_delay = 0x20
gain = 2
vox = true

[[beacon]]
every = "1h 30 min"
path = "WIDE2-1"
[[beacon]]
every = 90.5
path = [
  "A", # first
  'B',
]
`

// read asks for keys as a station would, and returns what it got.
func read(doc *Document) string {
	root := doc.Root()
	root.Require("callsign", `"N0ABC-1"`)
	call := root.String("callsign", "")
	if !strings.HasPrefix(call, "N0") {
		root.Errorf("callsign", "%q is no callsign", call)
	}
	got := fmt.Sprintln(call, root.Floats("position"), root.Table("web").String("listen", "off"), root.Table("web").Exists())
	for _, name := range root.Table("ports").Keys() {
		port := root.Table("ports").Table(name)
		port.Require("type", `type = "sound"`)
		switch port.Choice("type", "", "sound", "kiss-tcp") {
		case "sound":
			got += fmt.Sprintln(port.Name(), port.Int("tx_delay", 30, 0, 255), port.Float("gain", 1, 0, 10), port.Bool("vox", false))
		case "kiss-tcp":
			got += fmt.Sprintln(port.Name(), port.String("address", ""), port.Line("address"))
		default:
			port.IgnoreUnknown()
		}
	}
	for _, beacon := range root.Tables("beacon") {
		got += fmt.Sprintln(beacon.Duration("every", time.Hour, time.Minute, 24*time.Hour), beacon.Strings("path"), beacon.Line("path"))
	}
	return got
}

func TestValuesInAnyFormOfFile(t *testing.T) {
	const want = "N0DIG-1 [48.15 16] off false\nports.uhf localhost:8001 3\nports.vhf 32 2 true\n1h30m0s [WIDE2-1] 13\n1m30.5s [A B] 16\n"
	for _, text := range []string{station, "\ufeff" + strings.ReplaceAll(station, "\n", "\r\n") + "\x1a", station + "# K\xf6ln"} {
		doc := Parse("f", text)
		if got := read(doc); got != want || doc.Err() != nil {
			t.Errorf("got\n%s%v", got, doc.Err())
		}
	}
}

func TestOneEditGivesOneMessage(t *testing.T) {
	for _, c := range [][3]string{
		{`callsign = "N0DIG-1"`, ``, `1: callsign is missing; add a line like callsign = "N0ABC-1"`},
		{`callsign`, `calsign`, `1: unknown key "calsign"; did you mean "callsign"?`},
		{`"N0DIG-1"`, `5`, `1: callsign must be text, not 5; put it in quotes`},
		{`"N0DIG-1"`, `"X"`, `1: "X" is no callsign`},
		{`"N0DIG-1"`, ``, `1: there is no value after the =; add one on the same line, or remove the line`},
		{`48.15, 16`, `48,15, 16,35`, `2: ` + commaCause + `; write position = [48.15, 16.35]`},
		{`48.15`, `nan`, `2: position must be a number, not nan; write it like 12 or 48.15`},
		{`position = [48.15, 16]`, `listen = ":80"`, `2: unknown key "listen"; it belongs in [web]`},
		{`position = [48.15, 16]`, `web = true`, `2: web must be a table, not true; write [web] with its keys below it`},
		{`type = "sound"`, ``, `5: [ports.vhf] has no type; add a line like type = "sound"`},
		{`"sound"`, `"suond"`, `6: type cannot be "suond"; did you mean "sound"?`},
		{`"sound"`, `true`, `6: type cannot be true; the choices are "sound" and "kiss-tcp"`},
		{`"sound"`, `sound`, `6: text needs quotes; write type = "sound"`},
		{`[ports.vhf]`, `[ports.vhf`, `5: a table's name is words joined by dots, between brackets; write [ports.vhf]`},
		{`[ports.vhf]`, `[port.vhf]`, `5: unknown table [port]; did you mean "ports"?`},
		{`0x20`, `300`, `7: tx_delay = 300 is out of range; use 0 to 255`},
		{`0x20`, `"30"`, `7: tx_delay must be a whole number, not the text "30"; write 30 without quotes`},
		{`gain = 2`, `gain = 10.5`, `8: gain = 10.5 is out of range; use 0 to 10`},
		{`vox = true`, `vox = 1`, `9: vox must be true or false, not 1; write vox = true or vox = false`},
		{`vox = true`, `position = [1, 2]`, `9: unknown key "position" in [ports.vhf]; it belongs above the first [table]`},
		{`vox = true`, `"a\u001b" = 1`, `9: unknown key "a\x1b" in [ports.vhf]; the keys here are "type", "tx_delay", "gain" and "vox"`},
		{`vox = true`, `[[web]]`, `9: there can be only one web; write [web], with single brackets`},
		{`90.5`, `10`, `15: every = 10 is out of range; use "1m" to "24h" (a bare number is seconds)`},
		{`90.5`, `1e300`, `15: every = 1e300 is out of range; use "1m" to "24h" (a bare number is seconds)`},
		{`90.5`, `"1h30"`, `15: every must be a length of time, not the text "1h30"; write seconds, or a text like "10m" or "1h30m"`},
		{`'B'`, `2`, `16: path must be text, not 2; put it in quotes`},
	} {
		doc := Parse("f", strings.Replace(station, c[0], c[1], 1))
		read(doc)
		if got := messages(doc); got != "f:"+c[2] {
			t.Errorf("%s\n got %s\nwant f:%s", c[1], got, c[2])
		}
	}
}

func TestAllErrorsAtOnceInOrder(t *testing.T) {
	doc := Parse("f", "; mine\n[beacon]\nevery = 1\n[ports.a]\ntype: sound\ngain = 1,5\ncallsign = \"N0DIG\"\n")
	read(doc)
	want := `f:1: a comment starts with #; write # mine
f:3: every = 1 is out of range; use "1m" to "24h" (a bare number is seconds)
f:5: a key and its value are joined by =, and text needs quotes; write type = "sound"
f:6: decimals take a point, not a comma; write gain = 1.5
f:7: unknown key "callsign" in [ports.a]; it belongs above the first [table]`
	for range 2 {
		if got := messages(doc); got != want {
			t.Errorf("got\n%s", got)
		}
	}
}

func TestValue(t *testing.T) {
	doc := Parse("f", "[a]\nb.c = [1, 2.5, {d = true}]\nat = 07:30:00\n[[a.e]]\nf = 'g'")
	want := map[string]any{
		"b":  map[string]any{"c": []any{int64(1), 2.5, map[string]any{"d": true}}},
		"at": "07:30:00",
		"e":  []any{map[string]any{"f": "g"}},
	}
	if got := doc.Root().Value("a"); !reflect.DeepEqual(got, want) || doc.Root().Value("z") != nil || doc.Err() != nil {
		t.Errorf("got %v, %v", got, doc.Err())
	}
}
