package addons_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"digid/internal/test/stationtest"
)

// The passes of the invented satellites at this place, on 1 June 2026:
// HS1 11:59:09 to 12:07:30 and 13:34:04 to 13:44:47, PB02 11:58:49 to 12:13:48. PK03 is always up, and EQ04 never.
const groundStation = "position = [48.15, 16.35]\nrules = \"rules.lua\"\n" + stationtest.OnePort + `
[messages]
retries = []
[addons.sysop]
trust = ["N0OWN"]
commands = false
[addons.satellite]
file = "invented.sat"
`

// passRules puts the events on the air, where a test sees their times.
const passRules = `
digi.on("satellite.rise", function(p) digi.send(">rise " .. p.name .. (p.resumed and " again" or "") .. ".") end)
digi.on("satellite.set", function(p) digi.send(">set " .. p.name) end)`

func fileText(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func satelliteFolder(t *testing.T, options, rules string) string {
	return stationtest.Folder(t, map[string]string{
		"digid.toml": groundStation + options, "rules.lua": rules,
		"invented.sat": fileText(t, "testdata/invented.sat"), "newer.tle": fileText(t, "testdata/newer.tle"),
	})
}

func askStation(s *stationtest.Session, from, text string) {
	s.Hear("1", from+">APRS::N0DIG-1  :"+text)
}

func TestSatelliteQueries(t *testing.T) {
	dir := satelliteFolder(t, "", "")
	for query, answers := range map[string][]string{
		"?sats":          {"0 :HS1, PB02, PK03, EQ04{"},
		"SAT LIST":       {"0 :HS1, PB02, PK03, EQ04{"},
		"sat":            {"0 :Next: HS1 13:34z el 50, PB02 13:44z el 3, HS1 15:10z el 52{"},
		"sat hillsat 1":  {"0 :HS1 AOS 13:34z in 1h25 SW, max el 50, LOS 13:44z E{", "2 :;HS1      *011210z"},
		"sat 91002":      {"0 :PB02 az 325 el 17, 145.947MHz down, 435.158 up, LOS 12:13z{", "2 S145.947MHz down 435.158 up LOS 12:13z"},
		"sat eq04 pk03":  {"0 :EQ04 never rises here{", "2 ;EQ04 ", "4 :PK03 az 182 el 35, 435.500MHz down{", "6 ;PK03 "},
		"sat now":        {"0 :PB02 az", "2 ;PB02 ", "4 :PK03 az", "6 ;PK03 "},
		"sat %s%1":       {"0 :No single satellite is named %s%1; try ?sats{"},
		"sat a b c d ee": {"0 named a;", "2 named b;", "4 named c;", "6 named d;"},
		"sat ,":          {"0 :Ask like this: ?sat NAME{"},
		"trk":            {"0 :Ask like this: ?trk NAME"},
		"trk off":        {"0 :Tracks ended: 0{"},
		"utle":           {"0 :Only the sysop may update the elements{"},
	} {
		t.Run(query, func(t *testing.T) {
			s := stationtest.Start(t, dir, "2026-06-01T12:10:00Z")
			askStation(s, "N0ABC", query)
			s.RunTo(60)
			s.ExpectSent(answers...)
		})
	}
}

func TestNoSatelliteIsUp(t *testing.T) {
	s := stationtest.Start(t, satelliteFolder(t, `satellites = ["eq04"]`, ""), "2026-06-01T12:10:00Z")
	askStation(s, "N0ABC", "sat now")
	askStation(s, "N0DEF", "sat hs1") // known, though not followed
	s.RunTo(1)
	s.ExpectSent("0 :None is up. No passes in the next 2 days{", "0 :HS1 AOS 13:34z")
}

func TestSatSaysWhatItDoesNotKnow(t *testing.T) {
	for _, c := range []struct{ options, start, want string }{
		{"satellites = []", "2026-06-01T12:10:00Z", "No satellite is followed here"},
		{`satellites = ["eq04"]`, "2026-12-01T12:10:00Z", "No passes in the next 2 days (stale elements){"},
		{`satellites = ["hs1"]`, "2426-06-01T12:10:00Z", "No pass can be predicted"},
	} {
		for _, query := range []string{"sat", "sat now"} {
			s := stationtest.Start(t, satelliteFolder(t, c.options, ""), c.start)
			askStation(s, "N0ABC", query)
			s.RunTo(1)
			s.ExpectSent("0 " + c.want)
		}
	}
}

func TestSatWaitsForTheSearch(t *testing.T) {
	dir := satelliteFolder(t, "", "")
	var elements strings.Builder // more than one batch
	for i := range 40 {
		fmt.Fprintf(&elements, "BIRD%d,2026-06-01T00:00:00,14.2,0.0005,97.8,%d,30,10,%d,0.00002\n", i, 9*i, 91100+i)
	}
	stationtest.Write(t, dir, "invented.sat", "OBJECT_NAME,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,"+
		"ARG_OF_PERICENTER,MEAN_ANOMALY,NORAD_CAT_ID,BSTAR\n"+elements.String())
	s := stationtest.Start(t, dir, "2026-06-01T12:10:00Z")
	askStation(s, "N0ABC", "sat")
	s.RunTo(10)
	askStation(s, "N0DEF", "sat")
	s.RunTo(11)
	s.ExpectSent("0 :The passes are still being worked out", "10 :Next: BIRD")
}

func TestRiseAndSetAcrossReloads(t *testing.T) {
	s := stationtest.Start(t, satelliteFolder(t, `satellites = ["hs1"]`, passRules), "2026-06-01T13:30:00Z")
	s.RunTo(100)
	s.Reload()
	s.RunTo(400)
	s.ExpectSent("244 >rise HS1.")
	s.Reload()
	s.ExpectSent("400 >rise HS1 again.")
	s.RunTo(6100)
	s.ExpectSent("887 >set HS1", "6047 >rise HS1.")

	stationtest.Write(t, s.Dir, "digid.toml", groundStation+`satellites = ["eq04"]`)
	s.Reload()
	s.RunTo(20000)
	s.ExpectSent("6100 >set HS1")
}

func TestEveryPassOfThreeDaysIsToldOnce(t *testing.T) {
	s := stationtest.Start(t, satelliteFolder(t, `satellites = ["hs1"]`, passRules), "2026-06-01T13:00:00Z")
	s.RunTo(3 * 86400)
	for i, line := range s.Sent {
		if strings.Contains(line, ">rise") != (i%2 == 0) {
			t.Fatalf("event %d is out of turn:\n%s", i, strings.Join(s.Sent, "\n"))
		}
	}
	if len(s.Sent) < 2*3*6 || len(s.Sent) > 2*3*7 {
		t.Errorf("%d events, but it has 6 or 7 passes a day", len(s.Sent))
	}
}

func TestClockJumpsOfYears(t *testing.T) {
	s := stationtest.Start(t, satelliteFolder(t, `satellites = ["hs1"]`, passRules), "1970-01-01T00:00:00Z")
	s.RunTo(12)
	if s.Noticed("days ahead; is the clock right?") != 1 {
		t.Errorf("no word of the clock in %q", s.Notices)
	}
	s.Sent = nil
	s.SetClock("2026-06-01T13:40:00Z")
	s.RunTo(22)
	s.ExpectSent("15 >rise HS1.")
	s.SetClock("2026-06-01T13:30:00Z")
	s.RunTo(300)
	s.ExpectSent("25 >set HS1", "266 >rise HS1.")

	s.SetClock("2031-06-01T00:00:00Z")
	s.RunTo(310)
	if s.Noticed("the elements of HS1 are stale, up to 1825 days old") != 1 {
		t.Errorf("no word of stale elements in %q", s.Notices)
	}
}

func TestStaleElements(t *testing.T) {
	s := stationtest.Start(t, satelliteFolder(t, "", ""), "2026-06-15T00:00:00Z")
	for _, step := range []struct{ hours, warnings int }{{11, 0}, {25, 1}, {30, 1}, {52, 2}} {
		s.RunTo(float64(step.hours) * 3600)
		s.Reload()
		if n := s.Noticed("HS1, PB02, PK03, EQ04 are stale"); n != step.warnings {
			t.Errorf("after %d hours there are %d warnings, want %d", step.hours, n, step.warnings)
		}
	}
	askStation(s, "N0ABC", "sat eq04")
	s.RunTo(52*3600 + 1)
	s.ExpectSent("187200 :EQ04 never rises here (elements 15d old){")
}

func TestPassesAreShown(t *testing.T) {
	s := stationtest.Start(t, satelliteFolder(t, "", ""), "2026-06-01T12:10:00Z")
	s.RunTo(300) // PB02 has set
	var status struct {
		Passes []struct {
			Name      string
			Rise, Set float64
			Elevation float64 `json:"max_elevation"`
		}
	}
	if err := json.Unmarshal([]byte(s.Status("satellite")), &status); err != nil {
		t.Fatal(err)
	}
	var shown []string
	for _, p := range status.Passes {
		shown = append(shown, fmt.Sprintf("%s %s %.0f", p.Name, time.Unix(int64(p.Rise), 0).UTC().Format("15:04"), p.Elevation))
	}
	if len(shown) != 10 || strings.Join(shown[:4], ", ") != "PK03 00:00 35, HS1 13:34 50, PB02 13:44 3, HS1 15:10 52" {
		t.Errorf("shown: %q", shown)
	}
}

func TestPassesFollowAMovingStation(t *testing.T) {
	moves := `digi.after(22, function() digi.set_position { latitude = -48, longitude = -160 } end)`
	s := stationtest.Start(t, satelliteFolder(t, `satellites = ["pk03"]`, moves+passRules), "2026-06-01T12:00:00Z")
	s.RunTo(60)
	s.ExpectSent("0 >rise PK03.", "25 >set PK03")
}

func TestTrackOutlastsReloadAndClockJump(t *testing.T) {
	options := "satellites = []\ntrack_duration = 200\nmax_tracks = 1"
	s := stationtest.Start(t, satelliteFolder(t, options, ""), "2026-06-01T13:35:00Z")
	askStation(s, "N0ABC", "trk hs1, pb02")
	s.RunTo(70)
	s.ExpectSent("0 :HS1 az", "2 :PB02 AOS", "2 ;HS1      *011335z", "4 :Not tracked: too many", "62 ;HS1      *011336z")
	s.Reload()
	askStation(s, "N0DEF", "trk off")
	s.SetClock("2026-06-02T11:13:00Z")
	s.RunTo(2000)
	s.ExpectSent("70 :Tracks ended: 0", "122 ;HS1      *021113z", "182 ;HS1      *021114z", "200 ;HS1      _021115z")
}

func TestUpdateInAReplayLeavesTheFileAlone(t *testing.T) {
	s := stationtest.Start(t, satelliteFolder(t, `update_file = "newer.tle"`, ""), "2026-06-01T12:10:00Z")
	askStation(s, "N0OWN", "utle")
	s.RunTo(10)
	askStation(s, "N0OWN", "?utle")
	s.RunTo(20)
	s.ExpectSent("0 :Satellites updated: 1{", "10 :Satellites updated: 0{")
	if fileText(t, s.Dir, "invented.sat") != fileText(t, "testdata/invented.sat") {
		t.Error("the file was rewritten")
	}
}

// crowd returns so many copies of the first invented satellite, numbered from 70000.
func crowd(t *testing.T, count int) string {
	lines := strings.Split(fileText(t, "testdata/invented.sat"), "\n")
	var file strings.Builder
	for n := 70000; n < 70000+count; n++ {
		fmt.Fprintf(&file, "CROWD %d\n", n)
		for _, line := range lines[1:3] {
			line = fmt.Sprint(line[:2], n, line[7:68])
			sum := strings.Count(line, "-")
			for _, c := range line {
				if c >= '0' && c <= '9' {
					sum += int(c - '0')
				}
			}
			fmt.Fprintf(&file, "%s%d\n", line, sum%10)
		}
	}
	return file.String()
}

func TestManySatellites(t *testing.T) {
	dir := satelliteFolder(t, "", "")
	stationtest.Write(t, dir, "invented.sat", crowd(t, 60))
	s := stationtest.Start(t, dir, "2026-06-01T13:40:00Z")
	askStation(s, "N0ABC", "sats")
	s.RunTo(10)
	s.ExpectSent("0 :CROWD 70000, ", "2 CROWD", "4 and 47 more{")
	if n := s.Noticed(" rises"); n != 60 {
		t.Errorf("%d of 60 satellites rose", n)
	}

	stationtest.Write(t, dir, "invented.sat", crowd(t, 501))
	s.Reload()
	askStation(s, "N0ABC", "sat crowd 70500")
	s.RunTo(20)
	s.ExpectSent("10 :CROWD 70500 az", "12 ;70500    *")
	if s.Noticed("no passes are followed, as there are 501 satellites") != 1 {
		t.Errorf("no warning in %q", s.Notices)
	}
}

// expectRefusals loads a station with each of these endings of its configuration.
func expectRefusals(t *testing.T, dir, head string, wanted map[string]string) {
	t.Helper()
	for options, want := range wanted {
		stationtest.Write(t, dir, "digid.toml", head+options)
		_, err := stationtest.Play(t, dir, "0 end")
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "digid.toml:") {
			t.Errorf("%s:\ngot %v\nwant its line and %q", options, err, want)
		}
	}
}

func TestSatelliteMistakes(t *testing.T) {
	const file = "file = \"invented.sat\"\n"
	expectRefusals(t, satelliteFolder(t, "", ""), strings.TrimSuffix(groundStation, file), map[string]string{
		"":                                  "name a file of elements",
		`file = "none.tle"`:                 "none.tle: there is no such file",
		`file = "rules.lua"`:                "rules.lua: no orbital elements",
		file + `satellites = ["polarbrd"]`:  `did you mean "POLARBIRD"`,
		file + `horizon = 90`:               "must be -5 to 80 degrees, not 90",
		file + `frequencies = { hs1 = 1 }`:  "write it like hs1 = { uplink",
		file + `frequencies.hs1.uplnk = 1`:  `did you mean "uplink"`,
		file + `frequencies.hs1.uplink=1e8`: "must be a number of MHz",
		`url = "ftp://127.0.0.1/x"`:         "the URL is not of the form",
		file + `refresh = "5m"`:             "must be 7200 to",

		file + "url = \"http://127.0.0.1/x\"\ndownload = \"invented.sat\"": "it would overwrite",
	})
}
