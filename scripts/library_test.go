package scripts_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

const libraries = `local wide, filter, limit = require "digi.wide", require "digi.filter", require "digi.limit" `

func TestFilters(t *testing.T) {
	packets := map[string]string{
		"near":    "N0NEAR-9>APRS,WIDE1-1:!4905.00N/07200.00W>",
		"far":     "N0FAR>APZ001,N0ONE*,WIDE2-1:!4000.00NI17900.00E&",
		"weather": "N0WX>APRS:!4905.00N/07200.00W_000/000g000t050",
		"message": "N0NEAR-9>APRS::N0FAR    :hi{1",
		"object":  "N0FAR>APRS:;A/B      *111111z4901.00N/07200.00W-",
		"status":  "N0NEW>APRS:>here",
		"gated":   "N0GATE>APRS:}N0BAD>APRS,TCPIP,N0GATE*:T#001,1,2,3,4,5,00000000",
	}
	order := []string{"near", "far", "weather", "message", "object", "status", "gated"}
	var transcript string
	for _, name := range order {
		transcript += "0 rx 1 " + packets[name] + "\n"
	}
	for spec, want := range map[string]string{
		`{ calls = "n0near*" }`:               "near message",
		`{ types = { "weather", "status" } }`: "weather status",
		`{ within = 20 }`:                     "near weather message object",
		`{ beyond = 20, direct = false }`:     "far",
		`{ area = { 41, 170, 39, -170 } }`:    "far",
		`{ via = "N0O*", dests = "APZ*" }`:    "far",
		`{ ports = "2" }`:                     "",
		`{ third_party = true }`:              "gated",
		`{ third_party = "b/N0BAD" }`:         "gated",
		`{ third_party = "b/N0GATE" }`:        "",
		`"r/49/-72/20 -t/mw"`:                 "near object",
		`"m/20 -p/N0N"`:                       "weather object",
		`"f/N0NEAR-9/1"`:                      "weather message",
		`"a/50/-73/49/-71 -b/N0WX/N0FAR"`:     "near message",
		`"t/pt"`:                              "near far weather gated",
		`"t/p/N0NEAR-9/5"`:                    "weather",
		`"d/N0ONE u/NONE"`:                    "far",
		`"g/N0F* o/A|B"`:                      "message object",
		`"s/>_"`:                              "near weather",
		`"s//&/I"`:                            "far",
		`"t/s or (m/20 and not t/wm)"`:        "near object status",
		`"t/s | m/20 & !(t/w | t/m )"`:        "near object status",
		`"not b/N0FAR p/N0N"`:                 "weather gated",
		`"not (b/N0FAR|b/N0WX)"`:              "near message status gated",
		`"!b/N0FAR&!b/N0WX"`:                  "near message status gated",
		`"not b/N0FAR,N0WX"`:                  "near message status gated",
		`"b/N0FAR|b/N0WX"`:                    "far weather object",
		`"b/N!FAR|N0WX"`:                      "far weather object",
		`"p/N0W,t/s"`:                         "weather status",
		`"(b/N0FAR)&&not t/o"`:                "far",
		`"(s/&) ) OR (o/A|B)"`:                "object",
		`filter.all("m/20", filter.none({ types = "weather" }, "t/m"))`: "near object",
		`filter.any("t/s", { third_party = true })`:                     "status gated",
		`"-t/pom"`: "status gated",
	} {
		record, err := stationtest.Play(t, withRules(t, libraries+"digi.route(filter.deny("+spec+"))"), transcript)
		var got []string
		for i, d := range record.Decisions {
			if _, by := d.Outcome(); by.Reason == "denied by a filter" {
				got = append(got, order[i])
			}
		}
		if err != nil || len(record.Notices)+len(record.Sent) > 0 || !slices.Equal(got, strings.Fields(want)) {
			t.Errorf("%s: got %v %v %q, want %s", spec, err, record.Notices, got, want)
		}
	}
}

func TestBadArgumentsFailAtLoad(t *testing.T) {
	for call, want := range map[string]string{
		`filter.deny "r/49/-72"`:                                `filter "r/49/-72": it needs 3 numbers`,
		`filter.deny "r/99/-72/5"`:                              "not on the earth",
		`filter.deny "x/1"`:                                     "a filter starts with",
		`filter.deny "p//"`:                                     "it is empty",
		`filter.deny "t/x"`:                                     `"x" is not one of the types`,
		`filter.deny "t/m and"`:                                 "a filter is missing at its end",
		`filter.deny "(t/m or t/p"`:                             `")", "and" or "or" is missing at its end`,
		`filter.deny "t/m ) t/p"`:                               `"(" is missing before ")"`,
		`filter.deny "t/m not t/p"`:                             `"and" or "or" is missing before "not"`,
		`filter.deny(("("):rep(17) .. "t/m")`:                   "nested more than 16 deep",
		`filter.deny(("t/m "):rep(20000))`:                      "over 65536 characters",
		`filter.any()`:                                          "the filter is empty",
		`filter.deny {}`:                                        "the filter is empty",
		`filter.deny { call = "N0BAD" }`:                        `did you mean "calls"`,
		`filter.deny { types = "wx" }`:                          `there is no type "wx"`,
		`limit.rate { packets = 3 }`:                            "seconds must be a number",
		`filter.deny { area = { "50", "-73", "49", "-71" } }`:   "must be a number",
		`filter.deny "a/-72/49/-120/48"`:                        "not on the earth",
		`require("digi.crossband").messages { within = "30m" }`: "within must be a number",
		`require("digi.standby").rule({ main = "A", silence = "10m" }, print)`: "silence must be a number",
		`wide.fill_in { viscous = 60 }`:                                        "0 to 25 seconds",
		`require("digi.preempt").rule { mode = "x" }`:                          "mode must be",
		`require("digi.ssid").rule { north = "A-B" }`:                          "0 to 15",
		`require("digi.standby").rule { main = "A" }`:                          "write it like",
	} {
		_, err := stationtest.Play(t, withRules(t, libraries+"\n"+call), "0 end")
		if err == nil || !strings.HasPrefix(err.Error(), "rules.lua:2: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", call, err, want)
		}
	}
}

func TestAllowAndOnly(t *testing.T) {
	stationtest.Expect(t, withRules(t, libraries+`
digi.route(filter.allow "p/N0A")
digi.route(filter.only({ types = "status" }, wide.standard()))`), `
0 rx 1 N0BAD>APRS,WIDE1-1:>a
0 rx 1 N0ABC>APRS,WIDE1-1:T#1
0 rx 1 N0ABC>APRS:>no path
0 rx 1 N0ABC>APRS,WIDE1-1:>a
0 tx 1 N0ABC>APRS,N0DIG-1*:>a`)
}

func TestRateLimitCountsOnlyRepeats(t *testing.T) {
	stationtest.Expect(t, withRules(t, libraries+`
digi.route(limit.rate { packets = 2, seconds = 60, by_type = true })
digi.route(wide.standard { to = { "1", "2" } })`), `
0 rx 1 N0ABC>APRS:>not repeated
1 rx 1 N0ABC>APRS,WIDE1-1:>1
1 tx 1 N0ABC><*>
1 tx 2 N0ABC><*>
2 rx 1 N0ABC>APRS,N0ONE*,WIDE2-1:>1
10 rx 1 N0ABC>APRS,WIDE1-1:>2
10 tx 1 N0ABC><*>
10 tx 2 N0ABC><*>
20 rx 1 N0ABC>APRS,WIDE1-1:>over the limit
30 rx 1 N0ABC>APRS,WIDE1-1::N0DEF    :another type
30 tx 1 N0ABC><*>
30 tx 2 N0ABC><*>
62 rx 1 N0ABC>APRS,WIDE1-1:>3
62 tx 1 N0ABC><*>
62 tx 2 N0ABC><*>
64 rx 1 N0ABC>APRS,WIDE1-1:>over it again`)
}

func TestShedding(t *testing.T) {
	var busy strings.Builder
	for i := range 100 {
		fmt.Fprintf(&busy, "%d rx 1 N0BUSY>APRS:>%[1]d\n", i)
	}
	stationtest.Expect(t, withRules(t, libraries+`digi.route(limit.load { percent = 10 }) digi.route(wide.standard())`), busy.String()+`
100 rx 1 N0FAR>APRS,N0ONE*,WIDE2-1:>shed
101 rx 1 N0FAR>APRS,N0ONE*,WIDE2-1::N0DEF    :kept
101 tx 1 N0FAR><*>kept
102 rx 1 N0ABC>APRS,WIDE2-1:>direct
102 tx 1 N0ABC><*>direct
500 rx 1 N0FAR>APRS,N0ONE*,WIDE2-1:>quiet again
500 tx 1 N0FAR><*>quiet again`)
}

func TestHopLimit(t *testing.T) {
	expectPaths(t, `require("digi.limit").hops(3)) digi.route(wide.rule { untraced = "WIDE" }`,
		"APRS,WIDE1-1,WIDE2-2,NOGATE", "APRS,WIDE1*,WIDE2-2,NOGATE",
		"APRS,N0ONE,WIDE1*,WIDE2-2", "APRS,N0ONE,WIDE1*,WIDE2-1",
		"APRS,WIDE3-1", "APRS,WIDE3*",
		"APRS,WIDE2-2,WIDE2-2", "", "APRS,N0ONE,N0TWO*,WIDE2-2", "", "APRS,WIDE7-2", "", "APRS,WIDE1-1,A,B,C", "")
}

func TestPreemption(t *testing.T) {
	for mode, sent := range map[string]string{"trace": "A,N0DIG-1*,C", "front": "A,N0DIG-1*,B,C", "mark": "A,B,N0DIG-1*,C", "drop": "N0DIG-1*,C"} {
		expectPaths(t, `require("digi.preempt").rule { mode = "`+mode+`", aliases = "HILL" }`,
			"APRS,A*,B,N0DIG-1,C", "APRS,"+sent, "APRS,A*,B,HILL,C", "APRS,"+sent, "APRS,N0DIG-1,B,HILL", "", "APRS,A,B", "")
	}
}

func TestRoutingByDestinationSSID(t *testing.T) {
	expectPaths(t, `require("digi.ssid").rule { north = "N0ONE,N0TWO" }`,
		"APRS-2", "APRS-1,N0DIG-1*", "APRS-1,N0ONE*", "APRS,N0ONE,N0DIG-1*", "APRS-7", "APRS,N0DIG-1*",
		"APRS-8", "APRS,N0DIG-1*,N0ONE,N0TWO", "APRS-12", "APRS,N0DIG-1*,N0ONE,N0TWO,WIDE2-1",
		"APRS-9", "", "APRS-2,WIDE2-1", "", "APRS", "")
}

func TestStandby(t *testing.T) {
	stationtest.Expect(t, withRules(t, libraries+`digi.route(require("digi.standby").rule({ main = "N0MAIN", silence = 100 }, wide.standard()))`), `
0 rx 1 N0ABC>APRS,WIDE2-1:>just started
50 rx 1 N0ABC>APRS,N0MAIN,WIDE2*:>a sign of life
60 rx 1 N0ABC>APRS,N0DIG-1:>by name
60 tx 1 N0ABC>APRS,N0DIG-1*:>by name
140 rx 1 N0ABC>APRS,WIDE2-1:>still standing by
151 rx 1 N0ABC>APRS,WIDE2-1:>taken over
151 tx 1 N0ABC>APRS,N0DIG-1*:>taken over
200 rx 1 N0MAIN>APRS,WIDE2-1:>back
210 rx 1 N0ABC>APRS,WIDE2-1:>standing by again`)
}

func TestRecentIsBounded(t *testing.T) {
	record, err := stationtest.Play(t, withRules(t, `local r, kept = require("digi.recent").new(10), 0
for i = 1, 1000 do r:set(i, true) end
for i = 1, 1000 do kept = kept + (r:get(i) and 1 or 0) end
print(kept, r:get(991))`), "0 end")
	if err != nil || !slices.Equal(record.Notices, []string{"20 true"}) {
		t.Errorf("got %v, %q", err, record.Notices)
	}
}
