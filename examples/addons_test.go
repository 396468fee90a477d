package examples

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"digid/internal/addon/install"
	"digid/internal/station"
	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

// Each add-on installs, with its tests, on a station that is unlike the test station.
func TestAddons(t *testing.T) {
	folders, _ := filepath.Glob("addons/*")
	if len(folders) < 4 {
		t.Fatalf("only %v were found", folders)
	}
	for _, folder := range folders {
		dir := stationtest.Folder(t, map[string]string{"digid.toml": strings.Replace(stationtest.TwoPorts, "N0DIG-1", "N0HILL", 1) + "[[beacons]]\ntext = '>x'\n"})
		var settings []string
		if manifest, _ := os.ReadFile(filepath.Join(folder, "addon.toml")); strings.Contains(string(manifest), "url") {
			settings = []string{"url=http://127.0.0.1:9/"}
		}
		var said strings.Builder
		if err := (install.Station{Config: stationtest.Load(t, dir), Out: &said}).Add(folder, "", settings); err != nil {
			t.Error(err)
		} else if _, warnings, err := station.Check(dir); err != nil || len(warnings) > 0 || strings.Contains(said.String(), "passed: 0") {
			t.Errorf("%s: %v, %q, %s", folder, err, warnings, &said)
		}
	}
}

func TestTheAlarmTellsOnceOfAProblemThatStands(t *testing.T) {
	dir := stationtest.Folder(t, map[string]string{
		"digid.toml": stationtest.OnePort + "[addons.door]\n", "addons/door.lua": `digi.problem("The door is open", "wide")`,
	})
	if err := (install.Station{Config: stationtest.Load(t, dir), Out: io.Discard}).Add("addons/alarm", "", []string{"url=http://127.0.0.1:9/"}); err != nil {
		t.Fatal(err)
	}
	// A second post would get the error, and that would be a problem.
	record, err := stationtest.Play(t, dir, "120 http POST <*>The door is open: wide<*> => 200\n130 http <*> => error twice\n1000 end")
	if err != nil || len(record.Problems) != 1 {
		t.Errorf("%v, %q", err, record.Problems)
	}
	stationtest.Expect(t, dir, "120 http POST <*>The door is open: wide<*> => 200\n121 end")
}

// The formula is that of Semtech's SX127x data sheet, for SF12, 125 kHz, 4/5, a header, a CRC and 8 symbols of preamble.
func TestTheLoRaStationReckonsItsRealAirtime(t *testing.T) {
	const symbol = 32768 * time.Microsecond
	port := stationtest.Load(t, "lora").Settings.Ports[1]
	for _, packet := range []string{
		"N0ABC-7>APLRT1,WIDE1-1:!/5L!!<*e7>7P[",
		"N0ABC-10>APRS,N0DIG-1*,WIDE2-1::N0DEF-7  :" + strings.Repeat("x", 67) + "{12",
		"N0ABC>APRS:>" + strings.Repeat("x", 200),
	} {
		symbols := 8 + 4.25 + 8 + 5*math.Ceil(float64(8*(3+len(packet))-4*12+28+16)/40)
		if ratio := float64(port.Airtime(fake.Frame(t, packet).Len())) / (symbols * float64(symbol)); ratio < 0.97 || ratio > 1.15 {
			t.Errorf("%s is reckoned %.2f times as long as it is", packet, ratio)
		}
	}
}
