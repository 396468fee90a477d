package addons_test

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
	"digid/internal/test/testenv"
)

var terminalColours = regexp.MustCompile(`\x1b\[[0-9;]*[A-Za-z]`)

// expectDecoded has decode_aprs read the last packet of a session. Its output must match a pattern for each line,
// so any complaint fails.
func expectDecoded(t *testing.T, s *stationtest.Session, lines ...string) {
	t.Helper()
	packet := strings.SplitN(s.Sent[len(s.Sent)-1], " ", 4)[3]
	cmd := exec.Command(testenv.Program(t, "decode_aprs", "direwolf"))
	cmd.Stdin = strings.NewReader(packet + "\n")
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatal(err)
	}
	_, decoded, _ := strings.Cut(terminalColours.ReplaceAllString(string(output), ""), packet+"\n")
	if want := `^\s*` + strings.Join(lines, `.*\n`) + `.*\s*$`; !regexp.MustCompile(want).MatchString(decoded) {
		t.Errorf("%s was read as:\n%s\nwant:\n%s", packet, decoded, strings.Join(lines, "\n"))
	}
}

// The places and frequencies were worked out apart from digid, with python3-sgp4.
func TestDireWolfReadsSatellites(t *testing.T) {
	for _, c := range []struct {
		options, query string
		seconds        float64
		lines          []string
	}{
		{"", "sat pb02", 1, []string{`APRS Message \w+ for "N0ABC"`, `PB02 az 325 el 17, 145.947MHz down, 435.158 up, LOS 12:13z`}},
		{"", "sat pb02", 3, []string{`Object, "PB02", .*Satellite`, `N 59 46\.\d+, W 001 00\.\d+, 145.947 MHz`, ` ?down 435.158 up LOS 12:13z`}},
		{"", "sat hs1", 3, []string{`Object, "HS1", .*Satellite`, `N 50 24\.\d+, E 059 48\.\d+`, `AOS 13:34z`}},
		{"frequencies.pk03 = { uplink = 435.1, downlink = 10489.75 }", "sat pk03", 3,
			[]string{`Object, "PK03"`, `N 00 04\.\d+, E 015 01\.\d+, 435.100 MHz`, ` ?up 10489.750 down`}},
		{"track_duration = 20", "trk hs1", 30, []string{`Killed Object, "HS1"`, `N 50 `, `AOS 13:34z`}},
		{"legacy = true", "sat pb02", 0.5, []string{`APRS Message \w+ for "N0ABC"`, `PB02 is     in range!`}},
		{"legacy = true", "trk pb02", 25,
			[]string{`Object, "PB02    E", .*Satellite`, `N 60 20\.\d+, W 001 22\.\d+, 620 MPH, course 342, 435.158 MHz`, ` ?145.948 up PB02 LOW`}},
		{"legacy = true", "trk hs1", 25, []string{`Object, "HS1_    E"`, `N 50 3\d\.\d+, E 060 4\d\.\d+, 620 MPH, course 7\d`, ` ?AOS@01-06 13:34 UTC`}},
	} {
		s := stationtest.Start(t, satelliteFolder(t, c.options, ""), "2026-06-01T12:10:00Z")
		askStation(s, "N0ABC", c.query)
		s.RunTo(c.seconds)
		expectDecoded(t, s, c.lines...)
	}
}

func TestDireWolfReadsMobilePositions(t *testing.T) {
	const moving = "local f = fix(100, 88); f.altitude = 250; return f"
	for _, c := range []struct {
		options, receiver string
		lines             []string
	}{
		{`comment = " on tour"`, moving, []string{`Position, DIGI`, `N 48 30.0000, W 016 15.0000, 62 MPH, course 88, alt 820 ft`, ` ?on tour`}},
		{"compressed = true\nsymbol = \"/>\"", moving, []string{`Position, normal car`, `N 48 30.000\d, W 016 15.000\d, 6[1-4] MPH, course 88, alt 820 ft`}},
		{"ambiguity = 2", "return fix()", []string{`Position`, `N 48 30.\d+, W 016 15.\d+`}},
		{"", "local f = fix(0, 0); f.altitude = -30; return f", []string{`Position`, `N 48 30.0000, W 016 15.0000, 0 MPH, course 360`}},
	} {
		s := drive(t, c.options, c.receiver)
		s.RunTo(5)
		expectDecoded(t, s, c.lines...)
	}
}

func TestDireWolfReadsSerialLines(t *testing.T) {
	const sentence = `{ "$GPRMC,120000,A,4830.000,N,01615.000,W,20.0,90.0,010626,,*08" }`
	for _, legacy := range []string{"false", "true"} {
		s := feedLines(t, stationtest.OnePort+"[addons.serial]\ninputs = [{ device = \"tty\" }]\nlegacy = "+legacy, sentence)
		s.RunTo(20)
		expectDecoded(t, s, `Raw GPS data`, `N 48 30.0000, W 016 15.0000, 23 MPH, course 90`)
	}
}

func TestDireWolfReadsAnnouncements(t *testing.T) {
	for notice, lines := range map[string][]string{
		fairObject + "symbol = \"/;\"\ncomment = \"All welcome\"": {`Object, "FAIR", Portable`, `N 48 12.0000, W 016 18.0000`, `All welcome`},
		fairObject + "expires = 2026-06-01T12:00:20Z":             {`Killed Object, "FAIR"`, `N 48 12.0000, W 016 18.0000`},

		newsItem + "line = 3\ngroup = \"wx\"": {`.*"BLN3WX"`, `News`},
	} {
		s := startAnnouncer(t, notice)
		s.RunTo(30)
		expectDecoded(t, s, lines...)
	}
}
