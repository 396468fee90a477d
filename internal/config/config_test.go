package config_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"digid/internal/config"
	"digid/internal/test/stationtest"
)

func load(text string) (*config.Config, error) {
	return config.LoadText("digid.toml", text)
}

func TestAllMistakesAtOnce(t *testing.T) {
	_, err := load(`callsign = "N0DIG-16"
positon = [48, 16]
[ports.vhf]
type = "kiss-tcp"
address = "127.0.0.1:8001"
airtime_cap = 200
[[beacons]]
text = ">x"
symbol = "/#"
ports = "vhff"
path = "WIDE1-1,TOOLONGCALL"
[[beacons]]
phg = "12"
[messages]
retries = [30, 10]`)
	want := []string{
		"1: address", `2: .*did you mean "position"`, "6: .*100", "9: symbol is for a position beacon", `10: .*did you mean "vhf"`,
		"11: address", "12: the beacon has no text", "13: phg is four digits", "15: retries must",
	}
	lines := strings.Split(err.Error(), "\n")
	if !slices.EqualFunc(lines, want, func(line, w string) bool { return regexp.MustCompile("^digid.toml:" + w).MatchString(line) }) {
		t.Errorf("got\n%v", err)
	}
}

func TestPlaceholderMayOnlyListen(t *testing.T) {
	text := strings.Replace(stationtest.OnePort, "N0DIG-1", "n0call-5", 1)
	if _, err := load(text); err == nil || !strings.HasPrefix(err.Error(), "digid.toml:1: N0CALL-5 is a placeholder") {
		t.Errorf("got %v", err)
	}
	if c, err := load(text + "transmit = false"); err != nil || len(c.Warnings) != 1 {
		t.Errorf("got %v", err)
	}
}

const beacons = `position = [48.15, -16.35]
` + stationtest.TwoPorts + `[[beacons]]
symbol = "S#"
power = 25
height = 24
gain = 3
comment = " Höhe"
interval = "10m"
[[beacons]]
text = "` + "`" + `c_<0x1c>"
ports = ["2"]
path = "wide1-1, wide2-1"
destination = "t2qt2t"
interval = 400
offset = 0
`

func TestBeaconsFromAFileAsWindowsSavesIt(t *testing.T) {
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(strings.ReplaceAll(beacons, "\n", "\r\n"))) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, text := range []string{beacons, "\ufeff" + beacons, string(wide)} {
		stationtest.Expect(t, stationtest.Folder(t, map[string]string{"digid.toml": text}), `
0 tx 2 N0DIG-1>T2QT2T,WIDE1-1,WIDE2-1:`+"`"+`c_<0x1c>
15 tx 1 N0DIG-1>APZDGD:=4809.00NS01621.00W#PHG5330 Höhe
15 tx 2 N0DIG-1>APZDGD:=4809.00NS01621.00W#PHG5330 Höhe
400 tx 2 N0DIG-1>T2QT2T,WIDE1-1,WIDE2-1:<*>
615 tx 1 N0DIG-1>APZDGD:=<*>
615 tx 2 N0DIG-1>APZDGD:=<*>
700 end`)
	}
}

func TestAGuessedCodePageIsWarnedOf(t *testing.T) {
	c, err := load(stationtest.OnePort + "description = \"\xcf\xe5\xe2\xf3\"\n")
	if err != nil {
		t.Fatal(err)
	}
	if len(c.Warnings) != 1 || !strings.HasPrefix(c.Warnings[0], "digid.toml:5: this line is not UTF-8") {
		t.Errorf("got %q", c.Warnings)
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(beacons)
	f.Add("ports = 1\naddons = 2\nbeacons = [1]")
	f.Fuzz(func(t *testing.T, text string) {
		if c, err := load(text); err == nil && (!c.Settings.Call.Valid() || len(c.Ports) == 0) {
			t.Errorf("accepted %+v", c.Settings)
		}
	})
}
