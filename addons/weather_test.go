package addons_test

import (
	"fmt"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

const (
	wxnowSample = "Mar 14 2026 11:59\n272/023g030t069r010p030P020h61b10150\n"
	wxnowAddon  = "[addons.weather]\nzone = 'UTC'\n"
	wxnowSent   = "272/020g030t069r010p030P020h61b10150"
)

func expectWeather(t *testing.T, s *stationtest.Session, want string) {
	t.Helper()
	if len(s.Sent) == 0 || !strings.HasSuffix(s.Sent[len(s.Sent)-1], ":=4900.00N/07200.00W_"+want) {
		t.Errorf("sent %q, want %s\n%q", s.Sent[max(0, len(s.Sent)-1):], want, s.Notices)
	}
	s.Sent = nil
}

func TestWxnow(t *testing.T) {
	for text, want := range map[string]string{
		wxnowSample: wxnowSent,
		"\ufeff\r\n " + strings.ReplaceAll(wxnowSample, "\n", " \r\n\r\n"): wxnowSent,
		"Mär 14 2026 11:59\n.../...g...t-05h00b.....":                      ".../...g...t-05h00",
		"Mar 14, 2026 12:01 PM\n000/000g000t-012h100L087wDVP":              ".../000g000t-12h00L087",
		"000/010g   t032l012#123s1.5":                                      "360/009g...t032l012s1.5",
		"090/  8g 12t 69h61b10150.Prog":                                    "090/007g012t069h61b10150",
		"999/010g012t255h61":                                               ".../009g012t...h61",
	} {
		s := sensorStation(t, wxnowAddon, "wxnow.txt", text)
		s.RunTo(90)
		expectWeather(t, s, want)
	}
}

func TestABadWxnowIsReportedOnceAndNotSent(t *testing.T) {
	for text, want := range map[string]string{
		"":                                   "it has no line like",
		"Mar 14 2026 11:59\n272/0100":        "it has no line like",
		"272/010g006t069b101":                "b101 should have 5 digits",
		"Mar 14 2026 11:40\n272/010g006t069": "its time is 21 minutes ago",
	} {
		s := sensorStation(t, wxnowAddon, "wxnow.txt", text)
		s.RunTo(1400)
		s.ExpectSent()
		expectNotices(t, s, want, 1)
	}
}

func TestWxnowCaughtWhileItIsWritten(t *testing.T) {
	s := sensorStation(t, wxnowAddon, "wxnow.txt", wxnowSample[:31])
	s.RunTo(91)
	stationtest.Write(t, s.Dir, "wxnow.txt", wxnowSample)
	s.RunTo(95)
	s.ExpectSent("92 " + wxnowSent)
}

func TestWxnowIsInLocalTime(t *testing.T) {
	for written, reports := range map[string]int{"17:20": 1, "17:10": 0} {
		s := sensorStation(t, "[addons.weather]", "wxnow.txt", "Mar 14 2026 "+written+"\n272/010g006t069")
		s.SetClock("2026-03-14T17:30:00+05:30")
		if s.RunTo(90); len(s.Sent) != reports {
			t.Errorf("written at %s: sent %q", written, s.Sent)
		}
	}
}

// weatherSensors starts a station with a file for each "quantity value unit".
func weatherSensors(t *testing.T, options string, sensors ...string) *stationtest.Session {
	tables, files := "[addons.weather]\n"+options+"\n", []string{"wxnow.txt", wxnowSample}
	for _, sensor := range sensors {
		words := strings.Fields(sensor)
		tables += fmt.Sprintf("sources.%s.file = '%[1]s'\n", words[0])
		if len(words) > 2 {
			tables += fmt.Sprintf("sources.%s.unit = '%s'\n", words[0], words[2])
		}
		files = append(files, words[0], words[1])
	}
	return sensorStation(t, tables, files...)
}

func TestWeatherUnits(t *testing.T) {
	for _, c := range []struct{ options, sensors, want string }{
		{"", "wind_direction 0.2,wind_speed 10,gust 10,temperature -20,humidity 100.4", "360/019g022t-04h00"},
		{"wind_field = 'mph'", "wind_speed 100 km/h,gust 100 knots,temperature 300 K,humidity 0.2", ".../062g115t080h01"},
		{"", "temperature -0.3 °F,rain_hour 2.54,rain_24h 2.54 cm,rain_midnight 0.5 in,snow 305", ".../...g...t000r010p100P050s012"},
		{"", "pressure 29.92 inHg,luminosity 999.6", ".../...g...t...b10132l000"},
		{"altitude = 1000", "pressure 89875 Pa", ".../...g...t...b10133"},
		{"", "temperature 23125,pressure 1013", ".../...g...t...b10130"},
		{"file = 'wxnow.txt'\nzone = 'UTC'\ncomment = 's123'", "temperature 0,humidity broken", "272/020g030t032r010p030P020h61b10150 s123"},
	} {
		s := weatherSensors(t, c.options, strings.Split(c.sensors, ",")...)
		s.RunTo(90)
		expectWeather(t, s, c.want)
	}
}

func TestRainFromAGauge(t *testing.T) {
	s := weatherSensors(t, "sources.rain_total.every = 300\nsources.temperature.every = 3000", "rain_total 50.0 in", "temperature 50 F")
	s.SetClock("2026-01-14T22:00:00+01:00")
	step := func(total string, minutes float64, want string) {
		t.Helper()
		stationtest.Write(t, s.Dir, "rain_total", total)
		s.RunTo(minutes*60 + 90)
		expectWeather(t, s, ".../...g...t050"+want)
	}
	step("50.0", 30, "")
	step("50.2", 60, "r020")
	s.Reload()
	step("50.3", 110, "r010")
	step("50.3", 130, "r000P000")
	step("0", 140, "r000P000") // the gauge was reset
	step("0.05", 150, "r005P005")
	step("0.05", 1440, "r000p035P005")
	step("broken", 1450, "")
}

func TestWeatherQueries(t *testing.T) {
	s := sensorStation(t, wxnowAddon+"interval = 0\ngeneral_delay = 0", "wxnow.txt", wxnowSample)
	for _, heard := range []struct {
		at   float64
		info string
	}{
		{1, "?WX? 10.00,10.00,0050"}, {2, "?APRSX?"}, {10, "?WX?"}, {100, "?WX? 49.00,-72.00,0050"},
		{200, ":N0DIG-1  :?WX?"}, {310, "?WX? 49.00,-72.00,0050"}, {1000, "?WX?"}, {1100, ":N0DIG-1  :wx"},
	} {
		s.RunTo(heard.at)
		s.Reload()
		s.Hear("1", "N0ABC>APRS:"+heard.info)
	}
	s.RunTo(1200)
	s.ExpectSent("10 "+wxnowSent, "200 "+wxnowSent, "310 "+wxnowSent, "1100 No weather data")
}

func TestWeatherMistakes(t *testing.T) {
	expectRefusals(t, t.TempDir(), sensorHead+"[addons.weather]\n", map[string]string{
		"sources.temp.file = 'x'":                     "temp is none of gust, humidity",
		"sources.gust = { file = 'x', unit = 'bft' }": "gust: unit must be one of km/h, knots, m/s, mph",
		"zone = 'Moon/Base'":                          "zone: ",
		"interval = 10":                               "must be 60 to",
		"object = 'MUCH TOO LONG'":                    "1 to 9",
		"wind_field = 'm/s'":                          `"knots" or "mph"`,
		"variables = [{ name = '1', kind = 'dhm' }]":  "no digit",
		"variables = [{ name = 'a', kind = 'awg' }]":  "kind must be",
		"variables = [{ name = 'a', kind = 'val' }]":  "it needs the key source",
	})
}
