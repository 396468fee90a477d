package addons_test

import (
	"fmt"
	"strings"
	"testing"

	"digid/internal/station"
	"digid/internal/test/stationtest"
)

func beaconStation(t *testing.T, beacon string) string {
	return stationtest.Folder(t, map[string]string{
		"digid.toml": "position = \"49 03.50N 72 01.75W\"\n" + stationtest.OnePort + "[[beacons]]\n" + beacon,
	})
}

func TestBeaconForms(t *testing.T) {
	for beacon, want := range map[string]string{
		"symbol = 'Weather Station'\naltitude = 100":                   "=4903.50N/07201.75W_/A=000328",
		"symbol = 'igate'\noverlay = 'R'\nposition = 'JN88ed'":         "=4808.75NR01622.50E&",
		"position = [49.5, -72.75]\nsymbol = 'car'\ncompressed = true": "=/5L!!<*e7> sT",
		"comment = 'T '\ncomment_command = 'echo 21; echo C'":          "=4903.50N/07201.75W#T 21 C",
		"comment = 'T'\ncomment_command = 'echo 21; exit 1'":           "=4903.50N/07201.75W#T",
		"text = '>'\ntext_command = 'echo up'":                         ">up",
	} {
		stationtest.Expect(t, beaconStation(t, beacon), "15 tx 1 N0DIG-1>APZDGD:"+want+"\n20 end")
	}
	for _, command := range []string{"echo '>x'; exit 1", "true", "seq 200"} {
		stationtest.Expect(t, beaconStation(t, `text_command = "`+command+`"`), "20 end")
	}
}

func TestABeaconKeepsItsSlot(t *testing.T) {
	stationtest.Expect(t, beaconStation(t, "text = '>x'\nslot = '90s'\ninterval = '10m'"),
		"start 2026-03-14T12:05:00Z\n390 tx 1 N0DIG-1>APZDGD:>x\n990 tx 1 N0DIG-1>APZDGD:>x\n1000 end")
}

func TestABeaconsFileIsReadEachTime(t *testing.T) {
	dir := beaconStation(t, "text_file = 'now.txt'\ninterval = '10m'")
	s := stationtest.Start(t, dir, "2026-03-14T12:00:00Z")
	s.RunTo(20)
	s.ExpectSent()
	if s.Noticed("is not sent") != 1 {
		t.Error("the missing file drew no warning")
	}
	for i, text := range []string{">one", ">two"} {
		stationtest.Write(t, dir, "now.txt", "\ufeff"+text+" \r\nmore\r\n")
		s.RunTo(float64(620 + 600*i))
		s.ExpectSent(fmt.Sprint(615+600*i, " N0DIG-1>APZDGD:", text))
	}
}

func TestBeaconMistakes(t *testing.T) {
	for beacon, want := range map[string]string{
		"symbol = 'hous'":                        `did you mean "house"`,
		"overlay = 'XY'":                         "one letter or digit",
		"compressed = true\nphg = '5130'":        "no PHG",
		"slot = 10\ninterval = '7m'":             "must divide a day",
		"slot = 10\noffset = 5":                  "remove one of the two",
		"text_file = 'a'\ntext_command = 'true'": "one file or one command",
		"text = '>'\ncomment_file = 'a'":         "for a position beacon",
	} {
		if _, _, err := station.Check(beaconStation(t, beacon)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", beacon, err, want)
		}
	}
}
