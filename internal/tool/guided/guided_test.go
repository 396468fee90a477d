package guided

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"digid/internal/config"
	"digid/internal/hardware/audio"
	"digid/internal/hardware/devices"
	"digid/internal/hardware/gpio"
	"digid/internal/station"
	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

type screen struct {
	sync.Mutex
	text strings.Builder
}

func (s *screen) Write(p []byte) (int, error) {
	s.Lock()
	defer s.Unlock()
	return s.text.Write(p)
}

// typed makes a line of each answer between bars.
func typed(answers string) io.Reader {
	return strings.NewReader(strings.ReplaceAll(answers, "|", "\n") + "\n")
}

func converse(t *testing.T, o Options) (Result, string, error) {
	out := &screen{}
	o.Out = out
	if o.Scan == nil {
		o.Scan = func(context.Context) (devices.Inventory, error) { return devices.Inventory{}, nil }
	}
	result, err := Run(t.Context(), o)
	out.Lock()
	defer out.Unlock()
	return result, out.text.String(), err
}

func checked(t *testing.T, dir string) *config.Config {
	t.Helper()
	c, _, err := station.Check(dir)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func sends(c *config.Config) (names string) {
	for _, p := range c.Settings.Ports {
		if !p.ReceiveOnly {
			names += p.Name
		}
	}
	return names
}

func TestEachRoleSendsOnlyWhereItWasAllowed(t *testing.T) {
	tnc, server := fake.NewTCPTNC(t).Address, fake.NewAPRSIS(t).Address
	for _, c := range []struct {
		call, place, rest, sends string
		beacons                  int
	}{
		{"n0abc-1", "jn88ed|", "fill-in||YES|", "vhf", 1},
		{"NØABC - 1", "none", "2.||y|", "vhf", 0},
		{"n0abc-1", "jn88ed|", "2|||", "", 0},
		{"n0abc-1", "jn88ed|", "igate|" + server + "|99999|12345||yes|", "is", 1},
		{"n0abc-1", "jn88ed|", "3|" + server + "|12345||no|", "", 0},
		{"n0abc-1", "jn88ed|", "4||", "", 0},
		{"n0call", "jn88ed|", "|", "", 0},
	} {
		dir := t.TempDir()
		result, out, err := converse(t, Options{Dir: dir, In: typed(c.call + "|" + c.place + "|1|" + tnc + "|" + c.rest)})
		if err != nil || !result.Start || strings.Contains(out, "warning") != (c.call == "n0call") {
			t.Fatalf("%v: %v, %v\n%s", c, result, err, out)
		}
		got := checked(t, dir)
		if sends(got) != c.sends || len(got.Settings.Beacons) != c.beacons || !strings.HasPrefix(got.Web.Listen, "127.0.0.1:") {
			t.Errorf("%v: sends on %q, has %d beacons and a page at %s", c, sends(got), len(got.Settings.Beacons), got.Web.Listen)
		}
		if info, _ := os.Stat(got.Path); len(got.Ports) == 2 && info.Mode().Perm()&0o077 != 0 {
			t.Errorf("others can read the passcode: %v", info.Mode())
		}
	}
}

func TestTheEndOfInputAtAnyQuestionLeavesNothingThatSends(t *testing.T) {
	answers := []string{"N0ABC", "48.15 16.35", "yes", "1", fake.NewTCPTNC(t).Address, "1", ""}
	for n := range len(answers) + 1 {
		dir := filepath.Join(t.TempDir(), "hill")
		// The last word has no Enter.
		_, _, err := converse(t, Options{Dir: dir, In: strings.NewReader(strings.Join(append(answers[:n:n], "yes"), "\n"))})
		if _, missing := os.Stat(dir); err == nil || (missing != nil) != (n < 6) || strings.Contains(err.Error(), "nothing was written") != (n < 6) {
			t.Fatalf("after %d answers: %v, and the folder: %v", n, err, missing)
		}
		if n >= 6 && sends(checked(t, dir)) != "" {
			t.Errorf("after %d answers the station may send", n)
		}
	}
}

func TestWrongAnswersAreExplainedAndAskedAgain(t *testing.T) {
	old, dir := stationtest.Folder(t, map[string]string{"digid.toml": "mine"}), t.TempDir()
	_, out, err := converse(t, Options{Dir: old, In: typed(filepath.Join(old, "digid.toml") + "|" + dir +
		"||N0ABC-16|N0\x1b[A|" + strings.Repeat("A", 5000) + "|N0ABC|Vienna|95.0 16.0|40,7 74,0|no|40,7 -74,0|maybe||" +
		"|9|tnc|5|1|127.0.0.1:99999|" + fake.NewTCPTNC(t).Address + "|4|r|1|" + fake.NewTCPTNC(t).Address + "|1||yes|no")})
	for _, want := range []string{
		"digid.toml is there already", "cannot be the station's folder", "1 to 6 letters", "0 to 15", "arrow key", "at most 300", "latitude first",
		"over 90", "74.0000 degrees east", "minus sign", "74.0000 degrees west", "type yes or no", "found no sound card", "from 1 to 5", "1 to 65535",
	} {
		if !strings.Contains(out, want) {
			t.Errorf("no %q", want)
		}
	}
	if kept, _ := os.ReadFile(filepath.Join(old, "digid.toml")); err != nil || t.Failed() || string(kept) != "mine" || strings.Contains(out, "\x1b") {
		t.Fatalf("%v, %q\n%s", err, kept, out)
	}
	if c := checked(t, dir); c.Settings.Position.Longitude != -74 || sends(c) != "vhf" {
		t.Errorf("%v, sends on %q", c.Settings.Position, sends(c))
	}
}

type step func()

func (s step) Read([]byte) (int, error) { s(); return 0, io.EOF }

func TestAnEditWhileListeningIsKept(t *testing.T) {
	dir := t.TempDir()
	edit := step(func() { stationtest.Write(t, dir, "digid.toml", "mine") })
	_, _, err := converse(t, Options{Dir: dir, In: io.MultiReader(typed("N0ABC|none|1|"+fake.NewTCPTNC(t).Address+"|1"), edit, typed("|yes|yes"))})
	if kept, _ := os.ReadFile(filepath.Join(dir, "digid.toml")); err == nil || !strings.Contains(err.Error(), "was changed") || string(kept) != "mine" {
		t.Errorf("%v, and the file has %q", err, kept)
	}
}

func TestOldConfigurationsAreOffered(t *testing.T) {
	place := stationtest.Folder(t, map[string]string{"direwolf.conf": "nonsense", "aprx.conf": "mycall N0ABC", "DIGI_NED.INI": "digi_call: N0ABC-1\n"})
	dir := t.TempDir()
	result, out, err := converse(t, Options{Dir: place, Places: []string{place, place}, In: typed("yes||yes|" + dir)})
	if err != nil || result.Dir != dir || filepath.Base(result.Import) != "DIGI_NED.INI" || !strings.Contains(out, "cannot import") {
		t.Errorf("%v, %v\n%s", result, err, out)
	}
}

func TestFoundDevicesGiveTheirLines(t *testing.T) {
	found := devices.Inventory{
		Cards: audio.Cards{
			{ID: "Headphones", Name: "Headphones", Capture: -1},
			{Number: 1, ID: "a", Name: "Mobile", Hidraw: "/dev/hidraw0", USB: "0d8c:013c"},
			{Number: 2, ID: "b", Name: "Lite", Hidraw: "/dev/hidraw1", USB: "0d8c:0012"},
			{Number: 3, ID: "c", Name: "Unknown \"one\""},
			{Number: 4, ID: "d", Name: "Microphone", Playback: -1},
		},
		Serial: []string{"/dev/ttyS0", "/dev/ttyUSB0"}, Beside: map[int]string{1: "/dev/ttyUSB0"},
		Chips: []gpio.Chip{{Name: "gpiochip4"}}, Dongles: []devices.Dongle{{Name: "stick", Command: "rtl_sdr -f {center} -s {rate} -"}},
	}
	for answers, want := range map[string]string{
		"1|":            `device = "Mobile"; ptt = "rts"; ptt_device = "/dev/ttyUSB0"`,
		"2|":            `device = "Lite"; ptt = "cm108"`,
		"3||gpio|x|17":  `device = "Unknown \"one\""; ptt = "gpio"; ptt_device = "gpiochip4"; ptt_pin = 17`,
		"4":             `input = "Microphone"`,
		"5|9,600|57600": `device = "/dev/ttyS0"; speed = 57600`,
		"6|0|144,8":     `-"; frequency = "144.8 MHz"`,
		"7|tnc.example": `"kiss-tcp"; address = "tnc.example:8001"`,
		"agwpe|8010":    `"agwpe"; address = "127.0.0.1:8010"`,
		"9||144.39":     `address = "127.0.0.1:1234"; frequency = "144.39 MHz"`,
		"10||/dev/x|":   `device = "/dev/x"; speed = 9600`,
	} {
		d := newDialog(t.Context(), typed(answers), io.Discard)
		r := d.radio(func() (devices.Inventory, error) { return found, nil })
		if got := strings.Join(r.port, "; "); d.err != nil || !strings.HasSuffix(got, want) || r.check() != nil {
			t.Errorf("%s gives %s (%v, %v), want %s", answers, got, d.err, r.check(), want)
		}
		if r.onlyHears != (strings.Contains(want, "frequency") || strings.Contains(want, "input")) {
			t.Errorf("%s: onlyHears is %v", answers, r.onlyHears)
		}
	}
}
