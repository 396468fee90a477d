package rules_test

import (
	"os"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

func TestOrbitAPI(t *testing.T) {
	elements, err := os.ReadFile("../addons/testdata/invented.sat")
	if err != nil {
		t.Fatal(err)
	}
	const head = `local c = digi.orbit.read("a.sat"); local s = c:get(1); local here = { latitude = 48.15, longitude = 16.35 }
		local function later(fn) digi.after(1, function() print(select(2, pcall(fn))) end) end `
	for script, want := range map[string]string{
		`print(c.count, c:get(0), c:get(5), c:find("polarbird").index, s.designator, s.uplink)`: "4 nil nil 2 HS1_ 145.9",

		`print(("%.1f"):format(s:look { from = here }.elevation))`: "2.5",
		`print(s:look())`:                 "nil the station has no position",
		`print(digi.orbit.passes({ s }))`: "nil the station has no position",
		`print(#digi.orbit.passes({ s }, { from = here, limit = 1e9 })[1].passes)`:              "16",
		`print(digi.orbit.passes({ s }, { from = here, horizon = 95 })[1].error)`:               "a horizon of 95 degrees",
		`print(digi.orbit.read("../a.sat"))`:                                                    "outside the station's folder",
		`later(function() c:find("hs1") end)`:                                                   "it needs a function to call",
		`later(function() digi.orbit.passes({ s }, { from = here }) end)`:                       "it needs a function to call",
		`later(function() digi.orbit.passes({ c }, nil, print) end)`:                            "item 1 must be a satellite",
		`later(function() s:look { at = 0 / 0 } end)`:                                           "at must be a time",
		`later(function() c:merge(s, print) end)`:                                               "merge wants a catalog",
		`print(pcall(digi.orbit.fetch, { url = "http://127.0.0.1/", file = "digid.toml" }))`:    "not for scripts",
		`print(digi.seconds("1h30m"), digi.seconds(5), digi.seconds("soon"), digi.seconds({}))`: "5400 5 nil nil",
	} {
		r, err := stationtest.Play(t, stationtest.Folder(t, map[string]string{
			"digid.toml": "rules = \"rules.lua\"\n" + stationtest.OnePort, "rules.lua": head + script, "a.sat": string(elements),
		}), "start 2026-06-01T12:00:00Z\n2 end")
		if err != nil || !strings.Contains(strings.Join(r.Notices, "\n"), want) {
			t.Errorf("%s: %q, %v; want %q", script, r.Notices, err, want)
		}
	}
}
