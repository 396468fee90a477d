package explain

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"digid/internal/test/stationtest"
)

var noon = time.Date(2026, 3, 14, 12, 0, 0, 0, time.FixedZone("CET", 3600))

func TestParseTime(t *testing.T) {
	for text, want := range map[string]string{
		"": "03-14 12:00", "22:30": "03-14 22:30", " 7:05 ": "03-14 07:05", "22:30z": "03-14 23:30", "2026-07-01": "07-01 00:00",
		"2026-07-01  22:30": "07-01 22:30", "2026-07-01T22:30:00-05:00": "07-02 04:30",
		"25:00": "", "2026-02-30": "", "tonight": "", "22": "",
	} {
		if got, err := ParseTime(text, noon); (err != nil) != (want == "") || err == nil && got.Format("01-02 15:04") != want {
			t.Errorf("%q: got %v %v, want %q", text, got, err, want)
		}
	}
	for seed := range 200 {
		want := time.Unix(rapid.Int64Range(0, 1<<33).Example(seed), 0)
		if got, err := ParseTime(want.Format(time.RFC3339), noon); err != nil || !got.Equal(want) {
			t.Errorf("%v: got %v %v", want, got, err)
		}
	}
}

func FuzzParseTime(f *testing.F) {
	f.Add("2026-03-14 22:30+01:00")
	f.Fuzz(func(t *testing.T, text string) {
		if got, err := ParseTime(text, noon); err == nil && got.Location() != noon.Location() || err != nil && len(err.Error()) > 600 {
			t.Errorf("got %v %v", got, err)
		}
	})
}

func TestRulesSeeTheGivenTime(t *testing.T) {
	c := stationtest.Load(t, stationtest.Folder(t, map[string]string{
		"digid.toml": "rules = 'rules.lua'\n" + stationtest.OnePort,
		"rules.lua":  `digi.route(function(p) if os.date("*t").hour < 22 then return p:add() end end)`,
	}))
	for hours, want := range map[time.Duration]int{9: 1, 10: 0} {
		if report, err := Packet(c, noon.Add(hours*time.Hour), "", "N0ABC>APRS,WIDE1-1:>x", nil); err != nil || len(report.Sent) != want {
			t.Errorf("%d hours after noon: got %v %v", hours, report, err)
		}
	}
}
