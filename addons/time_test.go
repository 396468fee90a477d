package addons_test

import (
	"testing"

	"digid/internal/test/stationtest"
)

func TestTime(t *testing.T) {
	const utc = "23:30 UTC Sat 2026-03-28"
	for _, c := range []struct{ options, start, query, want string }{
		{"", "2026-03-28T23:30:00Z", "?time", utc},
		{"", "2026-03-29T01:30:00+02:00", "TIME?", utc},
		{"zone = 'Europe/Vienna'", "2026-03-28T23:30:00Z", "?time", utc + ", 00:30 CET Sun 2026-03-29"},
		{"zone = 'europe/vienna'", "2026-03-29T01:00:00Z", "?date", "01:00 UTC Sun 2026-03-29, 03:00 CEST Sun 2026-03-29"},
		{"", "2026-03-28T23:30:00Z", "?time NEW YORK", utc + ", 19:30 EDT Sat 2026-03-28"},
		{"", "2026-03-28T23:30:00Z", "?time kathmandu", utc + ", 05:15 UTC+0545 Sun 2026-03-29"},
		{"", "2026-03-28T23:30:00Z", "?time ../../etc/passwd", utc + "; no such zone, try ?time tokyo"},
		{"", "1970-01-01T00:05:00Z", "?time", "The station's clock is not set"},
	} {
		stationtest.Expect(t, stationtest.Folder(t, map[string]string{"digid.toml": stationtest.OnePort + "[addons.time]\n" + c.options}),
			"start "+c.start+"\n0 rx 1 N0ASK>APRS::N0DIG-1  :"+c.query+"\n0 tx 1 N0DIG-1>APZDGD::N0ASK    :"+c.want+"{<*>")
	}
	expectMistake(t, "[addons.time]\nzone = 'Europe/Wien'", "", `digid.toml:6: add-on time: zone: there is no time zone "Europe/Wien"`)
}
