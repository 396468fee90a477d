package rules_test

import (
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

const noon = "2026-03-14T12:00:00Z"

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func position(n int) string {
	return fmt.Sprintf("N%dABC-9>APRS,WIDE1-1,WIDE2-1:!48%02d.%02dN/01621.00E>088/036/A=001234 on the road %d", n%10, n%60, n%100, n)
}

// The limit on memory is only as good as its count of what a script holds.
func TestWhatAScriptKeepsIsCounted(t *testing.T) {
	for _, kept := range []string{
		`p`, `p.aprs.latitude and p`, `p:swap(digi.call):because(("x"):rep(1000))`, `p.aprs`, `p.path`,
		`digi.packet(tostring(p))`, `digi.drop(("x"):rep(1e5) .. p.info)`, `digi.heard.get("N0ABC-9")`, `digi.ports()`,
		`digi.patterns { "N0" .. #t .. "ABCDEF*", "W" .. #t .. "XYZ" }`, `digi.store.get("record")`, `{ at = digi.now(), text = p.info }`,
		`(function() local big = p.info:rep(100); local timer = digi.after(9, function() return big end); timer:stop(); return timer end)()`,
	} {
		s := stationtest.Start(t, station(t, `local t = {}
digi.store.set("record", { call = "N0ABC", at = 1e9, list = { 1, 2 } })
digi.route(function(p) if p.source == "N0ASK" then print(collectgarbage("count")) else t[#t + 1] = `+kept+` end end)`), noon)
		measure := func(packets int) (counted, held float64) {
			for n := range packets {
				s.Hear("1", position(n))
			}
			s.Hear("1", "N0ASK>APRS:>")
			counted, _ = strconv.ParseFloat(s.Notices[len(s.Notices)-1], 64)
			return counted * 1024, liveHeap()
		}
		countedBefore, heldBefore := measure(100)
		counted, held := measure(2000)
		if ratio := (held - heldBefore) / (counted - countedBefore); ratio > 1.3 || ratio < 0.4 {
			t.Errorf("%s holds %.0f bytes, and counts as %.0f", kept, (held-heldBefore)/2000, (counted-countedBefore)/2000)
		}
	}
}

// Whatever way a script leaks, it gets a fresh state in time, no packet is lost, and the other scripts notice nothing.
func TestALeakEndsInAFreshState(t *testing.T) {
	for name, leak := range map[string]string{
		"list":    `t[#t + 1] = { at = digi.now(), text = tostring(p):rep(1000) }`,
		"keys":    `t[p.info:rep(1500)] = true`,
		"numbers": `for i = 1, 300 do local x = 0; for j = 1, 11 do x = (x + j + 0.5) * 1.5 / 1.25 end; t[#t + 1] = x end`,
		"timers":  `local big = p.info:rep(4000); digi.after(1e6, function() return big end)`,
	} {
		t.Run(name, func(t *testing.T) {
			s := stationtest.Start(t, station(t, `local t, standard = {}, require("digi.wide").standard()
digi.route(function(p) `+leak+`
  return standard(p) end)
digi.on("start", function(again) print("rules start", again, digi.read("data.txt")) end)
local data = digi.read("data.txt") print("loaded with " .. data)`,
				"data.txt", "old data", "digid.toml", "[addons.other]", "addons/other.lua", `digi.on("start", function() print("other starts") end)`), noon)
			s.MayFail = true
			stationtest.Write(t, s.Dir, "data.txt", "new data")
			base, most, packets := liveHeap(), 0.0, 0
			for ; s.Noticed("rules start true") < 2 && packets < 3000; packets++ {
				s.RunTo(float64(2 * packets))
				if s.Hear("1", position(packets)); packets%50 == 0 {
					most = max(most, liveHeap()-base)
				}
			}
			afresh := s.Noticed("rules.lua:2: out of memory")
			if afresh != 2 || s.Noticed("loaded with old data") != 3 || s.Noticed("other starts") != 1 || most > 48<<20 {
				t.Errorf("after %d packets and %.0f MB: %s", packets, most/(1<<20), strings.Join(s.Notices[:min(12, len(s.Notices))], "\n"))
			}
			if len(s.Sent) != packets {
				t.Errorf("%d of %d packets were repeated", len(s.Sent), packets)
			}
		})
	}
}

func TestAFullStoreRefusesTheWriteAndTheCallGoesOn(t *testing.T) {
	s := stationtest.Start(t, station(t, `local standard, n = require("digi.wide").standard(), 0
digi.route(function(p)
  n = n + 1
  local ok, reason = digi.store.set("packet " .. n, p.info:rep(15000))
  if not ok then digi.store.sync(function(saved) print("refused:", saved, reason:find("the store is full") ~= nil) end) end
  return standard(p)
end)
digi.query("tidy", function() digi.store.set("packet 1", nil) print("again:", digi.store.set("new", ("x"):rep(5e5))) end)`), noon)
	s.MayFail = true
	for n := range 60 {
		s.RunTo(float64(n))
		s.Hear("1", position(n))
	}
	if len(s.Sent) != 60 || s.Noticed("rules.lua:4: not stored: the store is full") != 1 || s.Noticed("refused: false true") < 10 {
		t.Errorf("%d repeats, and %q", len(s.Sent), s.Notices)
	}
	if s.Hear("1", "N0ABC>APRS::N0DIG-1  :tidy"); s.Noticed("again: true") != 1 {
		t.Errorf("got %q", s.Notices)
	}
}
