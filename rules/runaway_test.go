package rules_test

import (
	"slices"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

const standard = `digi.route(require("digi.wide").standard())`

// runAway plays a script with a mistake in its line 2 for five minutes. The mistake must be reported with that
// line, and a packet must be repeated at the start and at the end. It returns how much else was sent.
func runAway(t *testing.T, script string) (record stationtest.Record, own int) {
	t.Helper()
	record, err := stationtest.Play(t, station(t, "\n"+script+"\n"+standard), `
0 rx 1 N0ABC>APRS,WIDE1-1:>first
300 rx 1 N0ABC>APRS,WIDE1-1:>last`)
	repeats := count(record.Sent, " N0ABC>")
	if err != nil || repeats != 2 || !slices.ContainsFunc(record.Problems, func(text string) bool { return strings.HasPrefix(text, "rules.lua:2: ") }) {
		t.Errorf("%s: %v, %d repeats, %q", script, err, repeats, record.Problems[:min(len(record.Problems), 3)])
	}
	return record, len(record.Sent) - repeats
}

func count(lines []string, part string) (n int) {
	for _, line := range lines {
		if strings.Contains(line, part) {
			n++
		}
	}
	return n
}

func TestAMessageForEachTransmissionComesToAnEnd(t *testing.T) {
	for _, script := range []string{
		`digi.on("send", function() digi.message { to = "N0SYS", text = "sent" } end)`,
		`digi.on("sent", function() digi.message { to = "N0SYS", text = "sent" } end)`,
		`digi.query("x", function() return { info = ">x" } end) digi.on("send", function() digi.ask("x") end)`,
	} {
		if _, own := runAway(t, script); own == 0 || own > 20 {
			t.Errorf("%s: %d packets", script, own)
		}
	}
}

func TestACallThatRunsAwaySendsNothing(t *testing.T) {
	for _, script := range []string{
		`digi.route(function() while true do digi.send(">x") end end)`,
		`digi.on("sent", function() digi.send(">x") while true do end end)`,
	} {
		if _, own := runAway(t, script); own > 0 {
			t.Errorf("%s: %d packets", script, own)
		}
	}
}

func TestActionsThatSetOffTheNextEndSoon(t *testing.T) {
	record, _ := runAway(t, `local function poll() print("poll") digi.run({ "true" }, poll) end poll()`)
	if polls := count(record.Notices, "poll"); polls > 40 {
		t.Errorf("the replay waited for %d programs", polls)
	}
	if _, own := runAway(t, `digi.on("sent", function() digi.send(">x", { ports = "1" }) end)`); own > 2*32 {
		t.Errorf("%d packets", own)
	}
}

func TestATimerThatKeepsFailingRests(t *testing.T) {
	for _, script := range []string{
		`digi.every(20, function() while true do end end)`,
		`local function twice() digi.after(20, twice) digi.after(20, function() twice() end) end twice()`,
	} {
		if record, _ := runAway(t, script); count(record.Problems, "rules.lua:2: the timer is paused") == 0 || len(record.Problems) > 10 {
			t.Errorf("%s: %d problems", script, len(record.Problems))
		}
	}
}

func TestATimerOutlastsASuspension(t *testing.T) {
	record, err := stationtest.Play(t, station(t, "", "digid.toml", "[addons.bad]", "addons/bad.lua", `
digi.route(function() error("oops") end)
digi.after(60, function() print("awake at", digi.uptime()) end)`), strings.Repeat("0 rx 1 N0ABC>APRS:>x\n", 3)+"700 end")
	if err != nil || !slices.Contains(record.Notices, "awake at 600") {
		t.Errorf("got %v, %q", err, record.Notices)
	}
}

func TestCallbacksThatMultiplyAreCalledOff(t *testing.T) {
	runAway(t, `local function twice() for _ = 1, 2 do digi.message { info = ">x", done = twice } end end twice()`)
	runAway(t, `digi.query("x", function() return { "a", "b" } end) local function ask() digi.ask("x", { show = ask }) end ask()`)
}

func TestAReloadEndsWhatKeepsItselfGoing(t *testing.T) {
	for script, quietFrom := range map[string]float64{
		`local function again() print("old") digi.message { info = ">x", done = again } end again()`:                        10,
		`local function again() print("old") digi.message { info = ">x", repeats = { 30 }, done = again } end again()`:      160,
		`local function again() digi.lock("x", function(free) print("old") free() again() end) end digi.on("start", again)`: 10,
	} {
		s := stationtest.Start(t, station(t, script), "2026-03-14T12:00:00Z")
		s.RunTo(1)
		stationtest.Write(t, s.Dir, "rules.lua", standard)
		s.Reload()
		s.Notices = nil
		s.RunTo(quietFrom)
		before := s.Noticed("old")
		if s.RunTo(600); before == 0 || s.Noticed("old") > before {
			t.Errorf("%s: %d calls after the reload, and %d more later", script, before, s.Noticed("old")-before)
		}
	}
}

func TestAMessageTooLongToWaitIsRefused(t *testing.T) {
	if _, own := runAway(t, `digi.message { to = "N0SYS", text = ("word "):rep(1e4) }`); own > 0 {
		t.Errorf("%d packets", own)
	}
}
