package ned_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

// The passes are those of the satellite add-on's own tests: PB02 is up from 11:58:49 to 12:13:48, and HS1_ rises at 13:34:04.
const (
	satellitePlace = "digi_pos: 4809.00N 01621.00E\n"
	satelliteLines = satellitePlace + "satellite_file: C:\\DIGI\\SATS.SAT\n"
)

func satelliteStation(t *testing.T, lines string, more map[string]string) (dir, report string) {
	t.Helper()
	files := map[string]string{"digi_ned.ini": importtest.NedHead + "message_path: all\n" + lines}
	for name, source := range map[string]string{"sats.sat": "invented.sat", "new.tle": "newer.tle"} {
		data, err := os.ReadFile("../../../addons/testdata/" + source)
		if err != nil {
			t.Fatal(err)
		}
		files[name] = string(data)
	}
	for name, text := range more {
		files[name] = text
	}
	return importtest.Station(t, 1, files)
}

// firstTries runs a station to a second, and leaves out the retries of messages from what it sent.
func firstTries(s *stationtest.Session, seconds float64) {
	s.RunTo(seconds)
	var first []string
	seen := map[string]bool{}
	for _, line := range s.Sent {
		_, packet, _ := strings.Cut(line, " ")
		if !seen[packet] || !strings.Contains(packet, "{") {
			first = append(first, line)
		}
		seen[packet] = true
	}
	s.Sent = first
}

func TestSatelliteAnswers(t *testing.T) {
	const invalid = " :Invalid sat! ex:sat ao40{"
	for _, c := range []struct {
		lines, from, query string
		sent               []string
	}{
		{satelliteLines, "N0ABC", "?sats", []string{"10 :HS1_ PB02   PK03 EQ04{"}},
		{satelliteLines, "N0ABC", "sat hs1,pb02xx pk03 eq04 zz", []string{
			"10 :;HS1_    E*011210z5024.13N\\05948.03ES075/539 AOS@01-06 13:34 UTC<0x0d>", "10 :HS1_ AOS@01-06 13:34 UTC{",
			"10 :;PB02    E*011210z5946.08N\\00100.54WS342/539 435.157MHz 145.948 up PB02 LOW<0x0d>",
			"20 :PB02 is     in range!{", "30" + invalid, "40" + invalid, "50" + invalid}},
		{satelliteLines + "sat_obj_format: 1\ndx_metric: mi", "N0ABC", "sat now", []string{"10 ;PB02 152E*011210z5946.08N\\00100.54WS342/999 ", "10 in range"}},
		{satelliteLines + "sat_obj_format: 2", "N0ABC", "sat now", []string{"10 ;PB02 0106*", "10 in range"}},
		{satelliteLines + "sat_obj_format: 3\ndigi_use_local: 1", "N0ABC", "sat hs1", []string{"10 ;HS1_ 0601*", "10  LOC{"}},
		{satelliteLines, "N0ABC", "sat", []string{"10 :No messages specified{"}},
		{satelliteLines, "N0ABC", "utle", []string{"10 :upd request is ignored{"}},
		{satelliteLines, "N0OWN", "utle", []string{"10 :Invalid name of TLE file{"}},
		{satelliteLines + "update_tle_file: none.tle", "N0OWN", "utle", []string{"10 :Can't open  TLE file{"}},
		{satelliteLines + "update_tle_file: digi_ned.ini", "N0OWN", "utle", []string{"10 :Upd complete TLE read{"}},
		{satellitePlace, "N0ABC", "sat hs1", []string{"10 :Sattracker  not active{"}},
		{"satellite_file: sats.sat", "N0ABC", "sats", []string{"10 :Sattracker  not active{"}},
		{satellitePlace + "satellite_file: none.sat", "N0ABC", "sat list", []string{"10 :Found no    satellites{"}},
	} {
		t.Run(c.query, func(t *testing.T) {
			dir, _ := satelliteStation(t, c.lines, nil)
			s := stationtest.Start(t, dir, "2026-06-01T12:10:00Z")
			s.Hear("1", c.from+">APRS::N0DIG-1  :"+c.query)
			firstTries(s, 200)
			s.ExpectSent(c.sent...)
		})
	}
}

func TestSatelliteListOfMoreThan24(t *testing.T) {
	data, err := os.ReadFile("../../../addons/testdata/invented.sat")
	if err != nil {
		t.Fatal(err)
	}
	var file strings.Builder
	for n := range 25 {
		fmt.Fprintf(&file, "%-24sT%03d 145.900 435.250 VU\n%s\n", "TRANSPONDER", n, strings.Join(strings.Split(string(data), "\n")[1:3], "\n"))
	}
	dir, _ := satelliteStation(t, satelliteLines, map[string]string{"sats.sat": file.String()})
	s := stationtest.Start(t, dir, "2026-06-01T12:10:00Z")
	s.Hear("1", "N0ABC>APRS::N0DIG-1  :sats")
	firstTries(s, 50)
	s.ExpectSent("10 :T000 T001   T002 T003   T004 T005   T006 T007{", "20 :T008 T009   ", "30 :T016 ", "40 :T024{")
}

func TestSatelliteTracking(t *testing.T) {
	dir, _ := satelliteStation(t, satelliteLines+"track_duration: 25\nsat_in_range_interval: 4\nsat_out_of_range_interval: 3", nil)
	s := stationtest.Start(t, dir, "2026-06-01T13:28:00Z")
	s.Hear("1", "N0ABC>APRS::N0DIG-1  :trk zz hs1")
	s.RunTo(205)
	s.Reload() // between working an object out and sending it
	firstTries(s, 4000)
	s.ExpectSent("10 Invalid", "20 :HS1_ AOS", "30 *011328z", "215 *011331z",
		"374 up HS1_ LOW", "614 up HS1_ HI", "854 up HS1_ LOW", "1094 AOS@01-06 15:10", "1274 *011349z", "1454 *011352z", "1510 *011353z")
}

func TestSatelliteUpdateAndCommand(t *testing.T) {
	dir, _ := satelliteStation(t, satelliteLines+"sat_obj_format: 2\nupdate_tle_file: new.tle\ncommand: sat pb02", nil)
	s := stationtest.Start(t, dir, "2026-06-01T12:10:00Z")
	s.RunTo(20)
	s.Hear("1", "N0OWN>APRS::N0DIG-1  :utle")
	s.RunTo(40)
	s.Hear("1", "N0ABC>APRS::N0DIG-1  :trk hs1 pb02")
	firstTries(s, 75)
	s.ExpectSent("10 ;PB02 0106*", "30 :Upd complete TLE read{", "50 :HS1_ ", "60 :PB02 is", "60 ;HS1_ 0206*", "70 ;PB02 0106*")
}

func TestSatelliteReport(t *testing.T) {
	_, report := satelliteStation(t, "satellite_file: bad.sat\ndigi_utc_offset: +1\nsat_obj_format: 7\ndigi_altitude: 350",
		map[string]string{"bad.sat": "LOST\n1 91001U\n"})
	importtest.Says(t, report, "bad.sat:2: ", "the station has no position", "only under DOS", "the range is 0 to 3", "converted: digi_altitude")
}
