package e2e

import (
	"os"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

// TestGuidesUpToTheRadio follows the guides whose "digid run" needs a real device, up to that command.
func TestGuidesUpToTheRadio(t *testing.T) {
	t.Parallel()
	// What each guide asks the reader to bring: the file's name, and the example that stands for it.
	for name, brought := range map[string]map[string]string{
		"guides/announce":           nil,
		"guides/gps":                nil,
		"guides/satellite":          {"hill/amateur.tle": "satellite/elements.tle"},
		"guides/serial":             nil,
		"guides/telemetry":          nil,
		"guides/weather":            nil,
		"moving-over/from-aprx":     {"aprx.conf": "aprx.conf"},
		"moving-over/from-digi_ned": {"digi_ned.ini": "digi_ned.ini", "digi_ned.mes": "digi_ned.mes", "digi_ned.bcn": "digi_ned.bcn"},
		"moving-over/from-direwolf": {"direwolf.conf": "direwolf.conf"},
		"moving-over/from-uidigi":   {"UIDIGI.TXT": "uidigi.txt"},
	} {
		t.Run(name, func(t *testing.T) {
			r := &reader{t: t, dir: t.TempDir()}
			r.command("digid init --callsign N0DIG-1 hill")
			r.save("hill/digid.toml", "position = [48.15, 16.35]\n"+r.file("hill/digid.toml"))
			for file, example := range brought {
				text, err := os.ReadFile("../../../examples/" + example)
				check(t, err)
				stationtest.Write(t, r.dir, file, string(text))
			}
			page, err := os.ReadFile("../../../docs/" + name + ".md")
			check(t, err)
			steps, _, found := strings.Cut(strings.ReplaceAll(string(page), "\r", ""), "```sh\ndigid run ")
			if !found {
				t.Fatal("the guide does not end on the air")
			}
			r.follow(steps)
		})
	}
}
