package scripts_test

import (
	"testing"

	"digid/internal/test/stationtest"
)

func TestStandardRules(t *testing.T) {
	expectPaths(t, "wide.standard()",
		"APRS,N0DIG-1,N0FAR", "APRS,N0DIG-1*,N0FAR",
		"APRS,WIDE1-1,WIDE2-1", "APRS,N0DIG-1*,WIDE2-1",
		"APRS,WIDE2-2", "APRS,N0DIG-1*,WIDE2-1",
		"APRS,N0ONE*,WIDE2-1", "APRS,N0ONE,N0DIG-1*",
		"APRS,A,B,C,D,E,F,G*,WIDE2-2", "APRS,A,B,C,D,E,F,G*,WIDE2-1",
		"APRS,WIDE7-7,RFONLY", "APRS,N0DIG-1*,RFONLY",
		"APRS,WIDE1-2", "APRS,N0DIG-1*",
		"APRS,WIDE2-7", "APRS,N0DIG-1*",
		"APRS,WIDE2-8", "", "APRS,WIDE2-12", "", "APRS,WIDE8-1", "", "APRS,WIDE22", "", "APRS,WIDE2", "", "APRS,WIDE", "",
		"APRS,RELAY", "", "APRS,TRACE2-2", "", "APRS,SP2-2", "", "APRS,N0FAR,N0DIG-1", "", "APRS", "")
}

func TestPrefixesAndLimits(t *testing.T) {
	expectPaths(t, `wide.standard { traced = { wide = 3, MA = 2 }, untraced = "SP", aliases = "HILL*" }`,
		"APRS,WIDE3-3", "APRS,N0DIG-1*,WIDE3-2",
		"APRS,MA2-2", "APRS,N0DIG-1*,MA2-1",
		"APRS,MA3-3", "APRS,N0DIG-1*",
		"APRS,SP7-7", "APRS,SP7-6",
		"APRS,N0ONE*,SP2-1,X", "APRS,N0ONE,SP2*,X",
		"APRS,HILL-3", "APRS,N0DIG-1*")
	expectPaths(t, `wide.rule { traced = { SP = 2 }, excess = "drop" }`,
		"APRS,SP2-1", "APRS,N0DIG-1*", "APRS,SP3-3", "", "APRS,WIDE1-1", "")
}

func TestFillIn(t *testing.T) {
	expectPaths(t, "wide.fill_in()",
		"APRS,WIDE1-1,WIDE2-1", "APRS,N0DIG-1*,WIDE2-1",
		"APRS,N0ONE*,N0DIG-1", "APRS,N0ONE,N0DIG-1*",
		"APRS,N0ONE*,WIDE1-1", "", "APRS,WIDE2-2", "", "APRS,WIDE2-1", "")
	stationtest.Expect(t, withRules(t, `digi.route(require("digi.wide").fill_in { viscous = 5 })`), `
0 rx 1 N0ABC>APRS,WIDE1-1:>nobody else
1 rx 1 N0ABC>APRS,WIDE1-1:>the hilltop has it
3 rx 1 N0ABC>APRS,N0ONE*:>the hilltop has it
5 tx 1 N0ABC>APRS,N0DIG-1*:>nobody else
60 end`)
}

func TestEachPortTracesWithItsOwnCall(t *testing.T) {
	stationtest.Expect(t, withRules(t, `digi.route(require("digi.wide").standard { to = { "1", "2" } })`), `
0 rx 1 N0ABC>APRS,WIDE2-2:>x
0 tx 1 N0ABC>APRS,N0DIG-1*,WIDE2-1:>x
0 tx 2 N0ABC>APRS,N0DIG-2*,WIDE2-1:>x
40 rx 1 N0ABC>APRS,N0DIG-2*,WIDE2-1:>x`)
}

func TestLastHopIsSaidOnlyOfTheLast(t *testing.T) {
	for path, want := range map[string]string{"WIDE1-1": "WIDE1-1: last hop", "WIDE1-1,WIDE2-1": "WIDE1-1: used up; the path goes on"} {
		record, err := stationtest.Play(t, withRules(t, `digi.route(require("digi.wide").standard())`), "0 rx 1 N0ABC>APRS,"+path+":>x")
		if err != nil {
			t.Fatal(err)
		}
		if _, by := record.Decisions[0].Outcome(); by.Reason != want {
			t.Errorf("%s: got %q", path, by.Reason)
		}
	}
}

func TestViscousOnAnyRule(t *testing.T) {
	for _, rule := range []string{"standard { viscous = 5 }", "rule { traced = { WIDE = 2 }, viscous = 5 }"} {
		stationtest.Expect(t, withRules(t, `digi.route(require("digi.wide").`+rule+")"), `
0 rx 1 N0ABC>APRS,WIDE2-2:>nobody else
1 rx 1 N0ABC>APRS,WIDE2-2:>the hilltop has it
2 rx 1 N0ABC>APRS,WIDE7-7:>trapped
3 rx 1 N0ABC>APRS,N0ONE*,WIDE2-1:>the hilltop has it
4 rx 1 N0ABC>APRS,N0DIG-1:>by name
4 tx 1 N0ABC>APRS,N0DIG-1*:>by name
5 tx 1 N0ABC>APRS,N0DIG-1*,WIDE2-1:>nobody else
7 tx 1 N0ABC>APRS,N0DIG-1*:>trapped
60 end`)
	}
}
