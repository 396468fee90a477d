package scripts_test

import (
	"slices"
	"testing"

	"digid/internal/test/stationtest"
)

func printed(t *testing.T, script, transcript string) []string {
	t.Helper()
	record, err := stationtest.Play(t, stationtest.Folder(t, map[string]string{"digid.toml": stationtest.OnePort + "[addons.a]\n", "addons/a.lua": script}), transcript)
	if err != nil {
		t.Fatal(err)
	}
	return record.Notices
}

func TestPolygonsAndTimesOfDay(t *testing.T) {
	got := printed(t, `local area, clock = require "digi.area", require "digi.clock"
local function at(latitude, longitude) return { latitude = latitude, longitude = longitude } end
local ell = area.polygon { { 0, 0 }, { 0, 4 }, { 2, 4 }, { 2, 2 }, { 4, 2 }, at(4, 0) }
print(ell(at(1, 3)), ell { 3, 1 }, ell(at(2, 1)), ell(at(3, 3)), ell(at(1, -1)), ell({}), ell(nil))
local fiji = area.polygon { { -20, 175 }, { -20, -175 }, { -15, -175 }, { -15, 175 } }
print(fiji(at(-17, 179)), fiji(at(-17, -179)), fiji(at(-17, 0)), fiji(at(-17, -170)))
print((pcall(area.polygon, { { 0, 0 }, { 1, 1 }, { 91, 0 } })), (pcall(clock.between, "25:00", "1:00")))
print(clock.local_time("Europe/Vienna").hour, clock.between("22:00", "6:00", "Europe/Vienna"), clock.between("22:00", "6:00", "UTC"),
  clock.between("21:30", "24:00", "UTC"))`, "start 2026-07-01T21:30:00Z\n0 end")
	if want := []string{"true true true false false false false", "true true false false", "false false", "23 true false true"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestAPlaceAndASymbolAsPeopleWriteThem(t *testing.T) {
	got := printed(t, `print(digi.encode_position("49 03.50N 72 01.75W", { symbol = "house" }))`, "0 end")
	if !slices.Equal(got, []string{"4903.50N/07201.75W-"}) {
		t.Errorf("got %q", got)
	}
}

func TestADialogueBelongsToOneSenderAndEnds(t *testing.T) {
	got := printed(t, `local dialog = require("digi.dialog").new { timeout = 60 }
digi.query("order", function(q)
  dialog.ask(q, "What?", function(what) dialog.ask(what, "How many?", function(count) print(count.from, count.text, what.text) end) end)
end)`, `0 rx 1 N0ABC>APRS::N0DIG-1  :order
1 rx 1 N0DEF>APRS::N0DIG-1  :coffee
2 rx 1 N0ABC>APRS::N0DIG-1  :tea
3 rx 1 N0ABC>APRS::N0DIG-1  :2
4 rx 1 N0ABC>APRS::N0DIG-1  :3
5 rx 1 N0GHI>APRS::N0DIG-1  :order
6 rx 1 N0GHI>APRS::N0DIG-1  :?aprsm
7 rx 1 N0GHI>APRS::N0DIG-1  :after a query
8 rx 1 N0GHI>APRS::N0DIG-1  :4
9 rx 1 N0JKL>APRS::N0DIG-1  :order
70 rx 1 N0JKL>APRS::N0DIG-1  :too late
71 rx 1 N0JKL>APRS::N0DIG-1  :5`)
	if !slices.Equal(got, []string{"N0ABC 2 tea"}) {
		t.Errorf("got %q", got)
	}
}
