package addons_test

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
	"digid/internal/test/testenv"
)

// expectAllDecoded has one run of decode_aprs read all that was sent, as it needs the definitions for the reports.
// Each line that it writes must match its pattern, so any complaint fails.
func expectAllDecoded(t *testing.T, s *stationtest.Session, lines ...string) {
	t.Helper()
	var input string
	for _, line := range s.Sent {
		input += strings.SplitN(line, " ", 4)[3] + "\n"
	}
	cmd := exec.Command(testenv.Program(t, "decode_aprs", "direwolf"))
	cmd.Stdin = strings.NewReader(input)
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatal(err)
	}
	decoded := regexp.MustCompile(`(?m)^(N0DIG-1>.*)?\n`).ReplaceAllString(terminalColours.ReplaceAllString(string(output), ""), "")
	if !regexp.MustCompile(`^` + strings.Join(lines, `.*\n`) + `.*\s*$`).MatchString(decoded) {
		t.Errorf("%swas read as:\n%s\nwant:\n%s", input, decoded, strings.Join(lines, "\n"))
	}
}

func TestDireWolfReadsTelemetry(t *testing.T) {
	const values = `Seq=0, Battery=12.64 V, Temp=-7.5 C, A3=0, A4=0, A5=0, Mains= ?(on)?0.*, Door= ?(open)?1.*, D3=0`
	expect := func(s *stationtest.Session, lines ...string) {
		t.Helper()
		s.RunTo(60)
		expectAllDecoded(t, s, append([]string{
			"Telemetry Parameter Name", "Telemetry Unit/Label", "Telemetry Equation", "Telemetry Bit Sense",
		}, lines...)...)
	}
	expect(startHilltop(t, ""), "Telemetry,", "Hilltop: "+values)
	expect(startHilltop(t, beaconed), "Position,", `N 49 00.001\d, W 072 00.002\d`, "Hilltop: "+values, "hill")
	expect(sensorStation(t, "[addons.telemetry]"), "Telemetry,", "Seq=0, Heard=0 pkts, Digi=0 pkts, Stns=0 calls, Load=0.9 %")

	s := startHilltop(t, "")
	stationtest.Write(t, s.Dir, "v", "broken")
	expect(s, "Telemetry,", "Hilltop: Seq=0, Temp=-7.5 C, A3=0")

	s = sensorStation(t, oneSource("file = 'x'\n[[addons.telemetry.alarms]]\nsource = 'x'\nbelow = 0\nto = 'N0OWN'"), "x", "-1234.5")
	s.RunTo(60)
	expectAllDecoded(t, s, `APRS Message \w+ for "N0OWN"`, "ALARM x: -1234.5", "Telemetry,", "Seq=0, A1=-1234.5, A2=0")
}

func TestDireWolfReadsWeather(t *testing.T) {
	const place, rest = `N 49 00.0000, W 072 00.0000`, `direction 272, gust 30, temperature 69, rain 0.10 in last hour, ` +
		`rain 0.30 in last 24 hours, rain 0.20 since midnight, humidity 61, barometer 29.9\d, `
	for _, c := range []struct {
		s     *stationtest.Session
		lines []string
	}{
		{sensorStation(t, wxnowAddon, "wxnow.txt", wxnowSample), []string{"Weather Report, WEATHER", place, "wind 23.0 mph, " + rest + `""`}},
		{sensorStation(t, wxnowAddon+"object = 'HILL'\ncomment = 's123'", "wxnow.txt", wxnowSample),
			[]string{`Weather Report with Object, "HILL", WEATHER`, place, "wind 23.0 mph, " + rest + `" s123"`}},
		{weatherSensors(t, "", "temperature -20", "humidity 100", "luminosity 1100", "snow 38"),
			[]string{"Weather Report", place, `, temperature -4, humidity 100, 1100 watts/m\^2, 1.5 snow in 24 hours, ""`}},
	} {
		c.s.RunTo(90)
		expectAllDecoded(t, c.s, c.lines...)
	}
}
