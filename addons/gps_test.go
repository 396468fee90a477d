package addons_test

import (
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

const mobile = stationtest.OnePort + `
[messages]
retries = []
[addons.queries]
general_delay = 0
[addons.gps]
gpsd = "127.0.0.1:2947"
`

// drive runs the add-on with a receiver that reports, each second, what a Lua function of the time t returns.
func drive(t *testing.T, options, receiver string) *stationtest.Session {
	return stationtest.Start(t, stationtest.Folder(t, map[string]string{
		"digid.toml": mobile + options,
		"addons/gps.lua": `
			local function fix(speed, course) return { latitude = 48.5, longitude = -16.25, speed_kmh = speed, course = course } end
			local function at(t) ` + receiver + ` end
			digi.gps = function(_, fn) digi.every(1, function() fn(at(digi.uptime()), "no fix") end) end
		` + fileText(t, "gps.lua"),
	}), "2026-06-01T12:00:00Z")
}

func TestSmartBeaconing(t *testing.T) {
	for name, c := range map[string]struct {
		receiver string
		seconds  float64
		sent     []string
	}{
		"at rest, the course wandering": {"return fix(1, t * 77 % 360)", 3700, []string{"3 =4830.00N/01615.00W#", "1803 =", "3603 ="}},
		"fast":                          {"return fix(120, 0)", 400, []string{"3 W#360/065", "183 =", "363 ="}},
		"half as fast":                  {"return fix(45, 90)", 800, []string{"3 W#090/024", "363 =", "723 ="}},
		"creeping":                      {"return fix(6, 90)", 1900, []string{"3 =", "1803 ="}},
		"a corner":                      {"return fix(41, t < 100 and 10 or 51)", 300, []string{"3 010/022", "100 051/022"}},
		"a bend":                        {"return fix(41, t < 100 and 10 or 49)", 300, []string{"3 010/022"}},
		"a bend across north":           {"return fix(41, t < 100 and 350 or 10)", 300, []string{"3 350/022"}},
		"a roundabout":                  {"return fix(41, t * 5 % 360)", 70, []string{"3 =", "33 =", "63 ="}},
		"setting off, then a corner":    {"return t < 50 and fix(0, 0) or fix(41, t < 100 and 180 or 270)", 300, []string{"3 /000", "100 270/022"}},
		"a receiver with no speed": {"return { latitude = 48 + t / 3600, longitude = 0 }", 200,
			[]string{"3 =4800.05N/00000.00E#", "183 =4803.05N/00000.00E#360/060"}},
		"a tunnel": {"return (t < 100 or t > 1000) and fix(120, 0) or nil", 1100, []string{"3 =", "1003 ="}},
	} {
		t.Run(name, func(t *testing.T) {
			s := drive(t, "", c.receiver)
			s.RunTo(c.seconds)
			s.ExpectSent(c.sent...)
		})
	}
}

func TestMobileQueriesAndReload(t *testing.T) {
	s := drive(t, `path = "WIDE2-1"`, "return t < 100 and fix(120, 0) or nil")
	s.RunTo(20.5)
	s.ExpectSent("3 N0DIG-1>APZDGD,WIDE2-1:=4830.00N")
	s.Reload()
	askStation(s, "N0ABC", "?gps")
	askStation(s, "N0ABC", "?aprsp")
	s.Hear("1", "N0ABC>APRS:?APRS?")
	s.RunTo(500)
	s.ExpectSent("20 W#360/065", "20 W#360/065", "20 WIDE2-1:=4830.00N/01615.00W#360/065")

	askStation(s, "N0DEF", "?gps")
	askStation(s, "N0DEF", "?aprsp")
	s.Hear("1", "N0DEF>APRS:?APRS?")
	s.RunTo(510)
	s.ExpectSent("500 :No GPS fix", "500 :No position set")
	if status := s.Status("gps"); !strings.Contains(status, `"fix":"no fix"`) {
		t.Errorf("it shows %s", status)
	}
}

func TestPositionGoesWithTheReceiver(t *testing.T) {
	s := drive(t, "ports = []", "return fix(0, 0)")
	s.RunTo(20)
	stationtest.Write(t, s.Dir, "digid.toml", "position = [10, 20]\n"+stationtest.OnePort)
	s.Reload()
	askStation(s, "N0ABC", "?aprsp")
	s.RunTo(21)
	s.ExpectSent("20 :=1000.00N/02000.00E#")
}

func TestGPSMistakes(t *testing.T) {
	head := stationtest.OnePort + "[addons.gps]\n"
	const device = "device = \"tty\"\n"
	expectRefusals(t, t.TempDir(), head, map[string]string{
		"":                              "give either a device",
		`gpsd = "localhost"`:            `"localhost" is not a host and a port`,
		device + `gpsd = "127.0.0.1:1"`: "give only one of",
		device + "speed = 0":            "the speed must be 50 to",
		device + `symbol = "cra"`:       `symbol "cra"`,
		device + `ports = ["uhf"]`:      `no port "uhf"`,
		device + `path = "WIDE2-99"`:    "is not a destination and up to 8 digipeaters",
		device + "fast_interval = 1":    "must be 10 to",
		device + "slow_speed = 100":     "must be 0 to 90 km/h",
		device + `comment = "a\nb"`:     "must be one line",
	})
}
