package uidigi_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"digid/core/ax25"
	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

// me lets the cases write the station's call, N0DIG-1, as ME.
var me = strings.NewReplacer("ME", "N0DIG-1")

func importLines(t *testing.T, lines string) (dir, report string) {
	t.Helper()
	return importtest.Station(t, 0, map[string]string{"UIDIGI.TXT": "DigipeaterCallsign = N0DIG-1\n" + lines})
}

func readFile(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestRouting(t *testing.T) {
	const prefixes = "UITraceCall = WIDE\nUIFloodCall = SP\n"
	// Each case is the header that is heard and the one that is sent, if any.
	for lines, cases := range map[string][]string{
		"DigipeaterAlias = HILL\nUIDigiCall = RELAY, WIDE7-7\n" + prefixes: {
			"A>B,ME,X A>B,ME*,X", "A>B,HILL A>B,ME*", "A>B,HILL-1", "A>B,X*,RELAY A>B,X,ME*", "A>B,X,ME", "A>B,X*",
			"A>B,WIDE7-7 A>B,ME*", "A>B,WIDE7-5 A>B,ME*,WIDE7-4", "A>B,WIDE2-1 A>B,ME,WIDE2*", "A>B,WIDE1-7 A>B,ME*,WIDE1-6",
			"A>B,SP2-2 A>B,SP2-1", "A>B,SP2-1 A>B,SP2*", "A>B,WIDE2", "A>B,WIDE2-8", "A>B,WIDE8-1", "A>B,WIDE-1",
			"A>B,X,X,X,X,X,X,X*,WIDE2-2 A>B,X,X,X,X,X,X,X*,WIDE2-1", "HILL>B,ME", "ME>B,ME", "A>B,ME*,WIDE2-1",
		},
		"DigipeaterAlias = HILL\nUIDigiCall = RELAY\nUIDIGICallSubstitution = 0\nLoopSuppression = 2": {
			"A>B,RELAY A>B,RELAY*", "HILL>B,HILL HILL>B,HILL*", "ME>B,RELAY ME>B,RELAY*", "A>B,ME*,RELAY",
		},
		"LoopSuppression = 1":                                {"A>B,ME*,ME A>B,ME,ME*", "ME>B,ME"},
		prefixes + "UITRACEOptions = 0\nUIFLOODOptions = 0":  {"A>B,WIDE2-1 A>B,ME*,WIDE2", "A>B,SP2-1 A>B,SP2"},
		prefixes + "UITRACEOptions = 3\nUIFLOODOptions = 7":  {"A>B,WIDE2 A>B,WIDE2*", "A>B,SP2 A>B,SP2*", "A>B,SP2-1 A>B,ME,SP2*"},
		prefixes + "UITRACEOptions = 7\nUIFLOODOptions = 14": {"A>B,WIDE2 A>B,ME*", "A>B,SP2-1 A>B,ME*", "A>B,SP2-2 A>B,ME*,SP2-1"},
		"UITraceCall = SP3\nUIFloodCall = SP3":               {"A>B,SP32-2 A>B,ME*,SP32-1", "A>B,SP3-2"},
		"BudList = N0BAD, n0odd-2 // pests":                  {"N0BAD-9>B,ME", "N0ODD-2>B,ME", "N0ODD>B,ME N0ODD>B,ME*"},
		"HandleUISSID = 0":                                   {"A>B-3"},
		"NorthPath = N1,N2\nSouthPath = S\nWestPath = W,W,W,W,W,W,W,W": {
			"A>B-3 A>B-2,ME*", "A>B-1 A>B,ME*", "A>B", "A>B-3,X", "A>B-8 A>B,ME*,N1,N2", "A>B-13 A>B,ME*,S,WIDE", "A>B-10",
			"A>B-15 A>B,ME*,W,W,W,W,W,W,W",
		},
		"EastPath = E": {"A>B-10 A>B,ME*,E", "A>B-14 A>B,ME*,E,WIDE"},
		"PreemptedDigipeat = 1\nPreemptCalls = N0FAR\nPreemptAdd = WIDE2-1": {
			"A>B,U*,X,ME,Z A>B,U,ME*,Z,WIDE2-1", "A>B,X,N0FAR-3 A>B,N0FAR-3,WIDE2-1", "A>B,ME A>B,ME*", "A>B,X,N0DIG-2",
		},
		"PreeemptedDigipeat = 2\nPreemptCalls = N0FAR": {"A>B,X,ME", "A>B,X,N0FAR A>B,N0FAR"},
		"PreemptCalls = N0DIG":                         {"A>B,X,ME"},
	} {
		var transcript strings.Builder
		for i, c := range cases {
			for n, header := range strings.Fields(me.Replace(c)) {
				fmt.Fprintf(&transcript, "%d %s 1 %s:>case %[1]d\n", i+1, []string{"rx", "tx"}[n], header)
			}
		}
		dir, _ := importLines(t, lines)
		stationtest.Expect(t, dir, transcript.String())
	}
}

func TestUIViewFramesAndDuplicates(t *testing.T) {
	dir, _ := importLines(t, "UIMessage = 0\nDuplicateSuppression = 10")
	stationtest.Expect(t, dir, me.Replace(`
1 rx 1 A>B-2:~view
2 rx 1 A>B-2:>x
2 tx 1 A>B-1,ME*:>x
11 rx 1 A>B,X*,ME:>x
12 rx 1 A>B,ME:>x
12 tx 1 A>B,ME*:>x
13 rx 1 A>C,ME:>x
13 tx 1 A>C,ME*:>x
14 rx 1 A>B::ME  :?info{1
60 end`))
}

func TestFrameTypes(t *testing.T) {
	bodies := map[string]string{"APRS": "\x03\xf0x", "SABM": "\x3f", "I": "\x00\xf0x", "IP": "\x03\xccx"}
	for lines, relayed := range map[string]string{
		"":                      "APRS/HILL APRS/RELAY SABM/HILL I/HILL",
		"UIOnly = 1":            "APRS/HILL APRS/RELAY",
		"UIOnly = 1\nUIPID = 0": "APRS/HILL APRS/RELAY IP/HILL IP/RELAY",
		"UIPID = 204":           "IP/HILL IP/RELAY SABM/HILL",
	} {
		dir, _ := importLines(t, "DigipeaterAlias = HILL\nUIDigiCall = RELAY\n"+lines)
		for name, body := range bodies {
			for _, via := range []string{"HILL", "RELAY"} {
				frame := ax25.Frame{Source: ax25.Address{Call: "A"}, Dest: ax25.Address{Call: "B"}, Path: []ax25.Address{{Call: via}}, Body: body}
				got, err := stationtest.Play(t, dir, fmt.Sprintf("1 rx 1 hex:%x", frame.Bytes()))
				if want := slices.Contains(strings.Fields(relayed), name+"/"+via); err != nil || (len(got.Sent) == 1) != want {
					t.Errorf("%q: for %s through %s it sent %q; %v", lines, name, via, got.Sent, err)
				}
			}
		}
	}
}

func TestBeaconsAndQuery(t *testing.T) {
	dir, _ := importLines(t, "BudList = N0BAD\nBeacon1Text = '\x1cmic-e <0x41>\nBeacon1Interval = 0\nBeacon1Path = WIDE2-1\n"+`
Beacon2Text = >http://example.org/* 'a' "b" \
Beacon2Interval = 600
Beacon3Text = >three
Beacon3Offset = 100
Beacon3Path = WIDE1-1,WIDE2-1`)
	stationtest.Expect(t, dir, me.Replace(`
0 tx 1 ME>APNU19:>http://example.org/* 'a' "b" \
5 rx 1 N0BAD>APRS:?APRS?
10 rx 1 N0ABC>APRS,ME:?APRS? 34.02,-117.15,0200
10 tx 1 N0ABC>APRS,ME*:?APRS? 34.02,-117.15,0200
10 tx 1 ME>APNU19,WIDE2-1:'<0x1c>mic-e <0x3c>0x41>
37 rx 1 N0XYZ>APRS:?APRS?
38 rx 1 N0XYZ>APRS:?APRS?
38 tx 1 ME>APNU19,WIDE2-1:'<0x1c>mic-e <0x3c>0x41>
100 tx 1 ME>APNU19,WIDE1-1,WIDE2-1:>three
600 tx 1 ME>APNU19:>http://example.org/* 'a' "b" \
601 end`))

	dir, _ = importLines(t, "ReplyToQuery = 0\nBeacon1Text = >one\nBeacon1Offset = 5\nBeaconDestination = APNU19-3")
	stationtest.Expect(t, dir, me.Replace("5 tx 1 ME>APNU19-3:>one\n10 rx 1 N0ABC>APRS:?APRS?\n605 tx 1 ME>APNU19-3:>one"))
}

func TestPortSettings(t *testing.T) {
	dir, _ := importLines(t, "// slow relay\ntxdelay=35\nPPersistance = 255\nSlotTime = 1\nFullDuplex = 1\nInfoText = Hilltop // 812 m")
	importtest.Says(t, readFile(t, dir, "digid.toml"), "# slow relay\n"+`txdelay = "350ms"`, "persistence = 255", `slot_time = "10ms"`,
		"full_duplex = true", `description = "Hilltop // 812 m"`)
}

func TestReport(t *testing.T) {
	for line, want := range map[string][]string{
		"TxDelay = 999":                                         {":2: changed", "it is now 255"},
		"TxDelay = 0x10":                                        {":2: changed", "not a decimal number"},
		"TxDelay = 1\nTxDelay = 2":                              {":2: skipped", "line 3 overrides it"},
		"TxDelai = 1":                                           {":2: skipped", "did you mean TxDelay?"},
		"123456781012":                                          {":2: skipped", `no "="`},
		"/* a\nTxDelay = 1 // b\n*/ UIPID = 0":                  {":4: converted: UIPID"},
		"UIPID = 0 /* a\nb */\n/* never closed":                 {":2: converted: UIPID", "opens in line 4"},
		"BudList = A,B,C,D,E,F,G,H,I,N0*":                       {"I is left out", "N0* is left out"},
		"DigipeaterAlias = HILL-1":                              {"it is now HILL"},
		"UIFloodCall = REGION":                                  {"no room for the digit"},
		"UIDigiCall = RELAY\nUITraceCall = TRACE":               {"RELAY is obsolete", "TRACE is obsolete"},
		"UITraceCall = WIDE\nUITRACEOptions = 1":                {"WIDE7-7", "option 1", "blocks the rest"},
		"UIFloodCall = SP":                                      {"no trace"},
		"Beacon1Text = !DDMM.hhNSDDDMM.hhW#":                    {"placeholder"},
		"Beacon2Text = >" + strings.Repeat("x", 70):             {"cut after 70"},
		"Frack=5\nMaxframe=4\nRetry=9\nRespTime=1\nLinkCheck=1": {"it is now 10000", "digid secret"},
		"AuxRate = 0\nAuxPath = WIDE2-1\nAuxDestination = AUX":  {"4 converted"},
	} {
		_, report := importLines(t, line)
		importtest.Says(t, report, want...)
	}
}

func TestThePasswordIsWrittenNowhere(t *testing.T) {
	for _, lines := range []string{
		"// it is s3cret\nSysopPassword = s3cret\nUIPID = 0", "SysopPassword = old=s3cret\nsysoppassword=new//s3cret",
		"SysopPassword = wrapped\ns3cret", "SysopPassword =\ns3cret", "// SysopPassword = s3cret", "/*\nSysopPassword = s3cret */",
		"SysopPasword = s3cret", "SysopPassword s3cret", "Password: s3cret",
	} {
		dir, report := importLines(t, lines)
		for _, text := range []string{report, readFile(t, dir, "rules.lua"), readFile(t, dir, "digid.toml")} {
			if strings.Contains(text, "s3cret") {
				t.Errorf("%q shows in:\n%s", lines, text)
			}
		}
	}
}
