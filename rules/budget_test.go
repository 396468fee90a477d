package rules_test

import (
	"testing"

	"digid/internal/test/stationtest"
)

const (
	internetPort = "[ports.is]\ntype = 'aprs-is'\naddress = '127.0.0.1:14580'\npasscode = 12345\n"
	// A search of a long string counts as many steps, and is quick. This one is 7 ms on a virtual clock.
	longText = `local text = ("x"):rep(3.2e6) `
	work     = ` text:find("y", 1, true) `
)

func TestARuleThatLoopsOnTheInternetStillRepeatsTheRadio(t *testing.T) {
	t.Parallel()
	s := stationtest.Start(t, station(t, `local standard = require("digi.wide").standard()
digi.route(function(p) if p.medium == "internet" then print("asked") while true do end end return standard(p) end)`, "digid.toml", internetPort), noon)
	s.MayFail = true
	for n := range 20 {
		s.RunTo(float64(n))
		s.Hear("is", position(n))
		s.Hear("1", position(100+n))
	}
	if s.Noticed("asked") != 3 || s.Noticed("rules.lua:2: the function is paused for 10 minutes") != 1 || count(s.Sent, " tx 1 ") != 20 {
		t.Errorf("%d repeats, and %q", count(s.Sent, " tx 1 "), s.Notices)
	}
	s.RunTo(603)
	if s.Hear("is", position(0)); s.Noticed("asked") != 4 {
		t.Error("the rest did not end")
	}
}

func TestARuleThatRestsIsStillAskedAboutTheRadio(t *testing.T) {
	t.Parallel()
	s := stationtest.Start(t, station(t, `local standard = require("digi.wide").standard()
digi.route(function(p) while p.source == "N0BAD" do end return standard(p) end)`), noon)
	s.MayFail = true
	for range 50 {
		s.Hear("1", "N0BAD>APRS,WIDE1-1:>x")
	}
	s.Hear("1", "N0ABC>APRS,WIDE1-1:>x")
	if s.ExpectSent("0 N0ABC>"); s.Noticed("ran for more than") != 3 || s.Noticed("is paused for") != 1 {
		t.Errorf("got %q", s.Notices)
	}
}

func TestManyShortCallsRestAndTheRestOfTheScriptGoesOn(t *testing.T) {
	t.Parallel()
	for script, noun := range map[string]string{
		`local function again()` + work + `digi.after(0, again) end again()`:                                  "timer",
		`digi.on("heard", function(p) if p.medium == "internet" then for _ = 1, 4 do` + work + `end end end)`: "function",
	} {
		s := stationtest.Start(t, station(t, "", "digid.toml", internetPort+"[addons.slow]",
			"addons/slow.lua", longText+script+"\ndigi.every(1, function() print('tick') end)"), noon)
		s.MayFail = true
		for n := range 601 {
			s.RunTo(float64(n) / 10)
			s.Hear("is", position(n))
		}
		if s.Noticed("slow.lua:1: the "+noun+" is paused for 60 s") != 1 || s.Noticed("tick") != 60 || s.Noticed("suspended") > 0 {
			t.Errorf("%s: %q", script, s.Notices)
		}
	}
}

func TestALoopDoesNotSuspendTheRestOfItsAddon(t *testing.T) {
	t.Parallel()
	s := stationtest.Start(t, station(t, "", "digid.toml", "[addons.slow]",
		"addons/slow.lua", `digi.every(1, function() while true do end end)
digi.query("hello", function() return { text = "hi", id = false } end)`), noon)
	s.MayFail = true
	s.RunTo(10)
	s.Hear("1", "N0ABC>APRS::N0DIG-1  :hello")
	s.ExpectSent("10 :hi")
}

func TestAListenerThatLoopsDoesNotEndTheCallThatToldIt(t *testing.T) {
	t.Parallel()
	s := stationtest.Start(t, station(t, `digi.after(1, function() digi.emit("club.door") digi.send(">after", { ports = "1" }) end)`,
		"digid.toml", "[addons.slow]", "addons/slow.lua", `digi.on("club.door", function() digi.send(">loop") while true do end end)`), noon)
	s.MayFail = true
	s.RunTo(2)
	s.ExpectSent("1 >after")
}

func TestNoFloodMakesAnOrdinaryRuleRest(t *testing.T) {
	t.Parallel()
	s := stationtest.Start(t, station(t, `local text = ("x"):rep(32 * 4000) digi.route(function()`+work+`end) `+standard), noon)
	for n := range 16000 { // in no time, and as many steps as 4 s
		s.Hear("1", position(n))
	}
	if len(s.Sent) != 16000 {
		t.Errorf("%d repeats", len(s.Sent))
	}
}
