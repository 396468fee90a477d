package addons_test

import (
	"strings"
	"testing"
	"time"
)

func TestScheduledPacketsOfAddonsOutlastFloods(t *testing.T) {
	const flood = `digi.every(1, function() digi.beacon() digi.beacon() digi.send(">flood") digi.send(">") end)`
	for name, c := range map[string]struct{ tables, part string }{
		"ned":    {"[addons.ned]\ntimed = [{ time = 1, send = 'text.ini', ports = '1' }, { time = 0, beacon = 'asked.ini' }]", ">timed"},
		"script": {"[addons.mine]", ">mine"},
		"listed": {"[[beacons]]\ntext = '>listed'\ninterval = '1m'\nports = ['1']", ">listed"},
	} {
		s := newSite(t, c.tables+"\n[addons.flood]", "addons/flood.lua", flood, "text.ini", ">timed", "asked.ini", ">asked",
			"addons/mine.lua", `digi.every(60, function() digi.send(">mine", { ports = "1", beacon = true }) end)`)
		s.wait(2 * time.Minute)
		for minute := range 10 {
			s.sent = nil
			s.wait(time.Minute)
			if !strings.Contains(strings.Join(s.sent, "\n"), c.part) {
				t.Errorf("%s: no beacon in minute %d of the flood", name, minute)
			}
		}
	}
}
