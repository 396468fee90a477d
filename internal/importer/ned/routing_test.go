package ned_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"digid/core/ax25"
	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

// me lets the cases write the station's call, N0DIG-1, as ME.
var me = strings.NewReplacer("ME", "N0DIG-1")

func importLines(t *testing.T, ports int, lines string) (dir, report string) {
	t.Helper()
	return importtest.Station(t, ports, map[string]string{"digi_ned.ini": importtest.NedHead + lines})
}

// expectHeaders checks lines of "PORT DEST,PATH => PORT DEST,PATH; ...": what is heard, and all that is sent for it.
func expectHeaders(t *testing.T, ports int, rules string, cases ...string) {
	t.Helper()
	var transcript strings.Builder
	for i, c := range cases {
		heard, sent, _ := strings.Cut(me.Replace(c), "=>")
		for n, packet := range append([]string{heard}, strings.Split(sent, ";")...) {
			if words := strings.Fields(packet); len(words) == 2 {
				fmt.Fprintf(&transcript, "%d %s %s N0ABC>%s:>case %[1]d\n", i+1, []string{"rx", "tx"}[min(n, 1)], words[0], words[1])
			} else if len(words) > 0 {
				t.Fatalf("bad case %q", c)
			}
		}
	}
	dir, _ := importLines(t, ports, rules)
	stationtest.Expect(t, dir, transcript.String())
}

func TestOperations(t *testing.T) {
	for operation, path := range map[string]string{
		"": "A,B,ME*,Z", "add C": "A,B,ME*,Z,C", "add2 C": "A,B,ME,Z*,C", "add0 C": "A,B*,ME,Z,C",
		"replace DIGI_CALL,C": "A,B,ME*,C", "new DIGI_CALL,C": "ME*,C", "new0 C": "C", "shift DIGI_CALL,C": "B,ME*,C",
		"swap DIGI_CALL,DIGI_DEST": "A,B,ME*,APZDIG,Z", "swap0 C": "A,B*,C,Z", "SWAP8 digi_call, c-0": "A,B,ME,C,Z*",
		"hijack DIGI_CALL,C": "A,ME*,C,Z", "hijack0 C": "A*,C,Z", "keep": "A,B,X*,Z", "keep0 C": "A,B*,X,Z", "erase": "",
		"add C,D,E,F,G": "A,B,ME*,Z,C,D,E,F", "swap C ; not D": "A,B,C*,Z",
	} {
		t.Run(operation, func(t *testing.T) {
			expectHeaders(t, 1, "digipeat: all X all "+operation, "1 APRS,A,B*,X,Z => 1 "+strings.TrimSuffix("APRS,"+path, ","))
		})
	}
}

func TestEveryMatchingRuleFiresOnce(t *testing.T) {
	expectHeaders(t, 3, `
digifirst: all X 1 swap FIRST
diginext: all X 1 swap NEXT
digipeat: all X,?,@ 3,1
digipeat: 2 X allbut keep
digipeat: all X 1
digipeat: all *1,DIGI_DEST,GATE-0 2`,
		"1 APRS,X => 3 APRS,ME*; 1 APRS,ME*; 1 APRS,FIRST*",
		"2 APRS,A*,X => 3 APRS,A,ME*; 1 APRS,A,ME*; 1 APRS,A,X*; 3 APRS,A,X*; 1 APRS,A,NEXT*",
		"1 APRS,WIDE1-1 => 2 APRS,ME*", "1 APRS,APZDIG => 2 APRS,ME*", "1 APRS,GATE => 2 APRS,ME*",
		"1 APRS,GATE-2 =>", "1 APRS,X-2 =>", "1 APRS,ME*,X =>")
}

func TestDigiend(t *testing.T) {
	expectHeaders(t, 1, "digiend: all WIDE* all add C\ndigiend: all B all hijack DIGI_CALL",
		"1 APRS,A,WIDE2* => 1 APRS,A,WIDE2,ME*,C", "1 APRS,A,B* => 1 APRS,A,ME*", "1 APRS,A*,B =>",
		"1 APRS,A,A,A,A,A,A,WIDE2* => 1 APRS,A,A,A,A,A,A,WIDE2,ME*", "1 APRS,A,A,A,A,A,A,A,B* =>")
}

func TestRoutingByDestination(t *testing.T) {
	const rules = `
digito: all *-3 all 2 add0 DIGI_CALL
digito: all *-4 all 3
digissid: all *-1 all 0 add C
digissid: all *-2 all 1
digissid: all *-5 allbut 0
digipeat: all A all keep
ssid_ignore_prefix: ~%`
	expectHeaders(t, 1, rules,
		"1 APRS-3 => 1 APRS-2,ME", "1 APRS-4 => 1 APRS-3", "1 APRS-1 =>",
		"1 APRS-1,A => 1 APRS,A*,C", "1 APRS-2,A,B => 1 APRS-1,ME*,B",
		"1 APRS-3,A => 1 APRS-3,A*", "1 APRS-1,B*,A => 1 APRS-1,B,A*", "1 APRS-5,A =>")
	dir, _ := importLines(t, 1, rules)
	stationtest.Expect(t, dir, "1 rx 1 N0ABC>APRS-4:%x\n2 rx 1 N0ABC>APRS-1,A:~x\n2 tx 1 N0ABC>APRS-1,A*:~x\n3 rx 1 N0ABC>APRS-4:\n3 tx 1 N0ABC>APRS-3:")
}

func TestPreempt(t *testing.T) {
	expectHeaders(t, 2, `
preempt: all DIGI_CALL
preempt: 1 GATE,N0DIG* DIGI_CALL
preempt: 1 NORULE
preempt_keep: B*
preempt_never_keep: B2
digipeat: all DIGI_CALL,C 1`,
		"1 APRS,A*,B1,B2,C,ME,D => 1 APRS,A,ME*,B1,D", "1 APRS,C,GATE,ME => 1 APRS,ME*,ME",
		"2 APRS,C,GATE => 1 APRS,ME*,GATE", "1 APRS,GATE,ME =>", "1 APRS,C,NORULE =>")
}

func TestLocalPortsEndThePathOfWhatIsNotDirect(t *testing.T) {
	expectHeaders(t, 2, "local: 2\ndigipeat: all X* all",
		"1 APRS,X,Z => 1 APRS,ME*,Z; 2 APRS,ME*,Z", "1 APRS,A*,X,Z => 1 APRS,A,ME*,Z; 2 APRS,A,ME*",
		"1 APRS,X3-2,Z => 1 APRS,ME*,Z; 2 APRS,ME*", "1 APRS-1,X,Z => 1 APRS-1,ME*,Z; 2 APRS-1,ME*")
}

func TestFilters(t *testing.T) {
	dir, _ := importLines(t, 2, `
digipeat: all X 1
digipeat: all Y 2
block: N0BAD, N0WORS*
block: 2 N0TWO ; N0TOO
via_block: 2 N0VIA TCPIP Q* N0DIG*
allow_to: 2 AP*
allow_from: 2 N0*,N1ABC`)
	stationtest.Expect(t, dir, me.Replace(`
1 rx 1 N0BAD>APRS,X:>1
2 rx 1 N0WORS-1>APRS,X:>2
3 rx 2 N0TWO>APRS,X:>3
3 rx 2 N0TOO>APRS,X:>3
4 rx 1 N0TWO>APRS,X:>4
4 tx 1 N0TWO>APRS,ME*:>4
5 rx 2 N0ABC>APRS,N0VIA*,X:>5
6 rx 2 N0ABC>APRS,X:}N0X>APRS,TCPIP,N0ABC*:>6
7 rx 2 N0ABC>APRS,Y,N0VIA:}ME>APRS,qAR:>TCPIP
7 tx 2 N0ABC>APRS,ME*,N0VIA:}ME>APRS,qAR:>TCPIP
# Blocked on the way out, and yet remembered.
8 rx 1 N0ABC>APRS,N0VIA*,Y:>8
9 rx 1 N0ABC>APRS,A*,X:>8
10 rx 2 N0ABC>BEACON,X:>10
11 rx 2 N2ABC>APRS,X:>11
12 rx 2 N1ABC>ME,X:>12
12 tx 1 N1ABC>ME,ME*:>12
13 rx 1 N0ABC>APRS,X::ME  :ack1
14 rx 1 N0ABC>APRS,X:}A>B:}C>D:ME  :ack1
15 rx 1 N0ABC>APRS,X::N0DIG-2  :ack1
15 tx 1 N0ABC>APRS,ME*::N0DIG-2  :ack1
`))
}

func TestDuplicates(t *testing.T) {
	dir, _ := importLines(t, 2, "digipeat: all X 1\nkeep_time: 20\nshort_keep_time: 5\ndata_prefix: ~\"")
	stationtest.Expect(t, dir, me.Replace(`
0 rx 1 N0ABC>APRS,X:>a
0 tx 1 N0ABC>APRS,ME*:>a
1 rx 1 N0ABC>APRS,X:>a
1 tx 1 N0ABC>APRS,ME*:>a
20 rx 2 N0ABC>OTHER,A*,X:>a
21 rx 2 N0ABC>APRS,A*,X:>a
21 tx 1 N0ABC>APRS,A,ME*:>a
22 rx 1 N0ABC>APRS,A*,X:>a<0x0d>
22 tx 1 N0ABC>APRS,A,ME*:>a<0x0d>
30 rx 1 N0ABC>APRS,A*,X:"b
30 tx 1 N0ABC>APRS,A,ME*:"b
34 rx 1 N0ABC>APRS,A*,X:"b
35 rx 1 N0ABC>APRS,A*,X:"b
35 tx 1 N0ABC>APRS,A,ME*:"b
`))
}

func TestKenwoodLength(t *testing.T) {
	const header = "N0ABC>APRS,N0DIG-1*:"
	long := strings.Repeat("x", 200)
	for mode, want := range map[string][]string{
		"":                {"1 tx 1 " + (header + long)[:195], "2 tx 1 " + ("N0DIG-1>APZDIG:" + long)[:195]},
		"kenwood_mode: 2": nil,
		"kenwood_mode: 7": {"1 tx 1 " + header + long, "2 tx 1 N0DIG-1>APZDIG:" + long},
	} {
		dir, _ := importLines(t, 1, "digipeat: all X all\n"+mode)
		appendRules(t, dir, `digi.after(2, function() digi.send(("x"):rep(200)) end)`)
		got, err := stationtest.Play(t, dir, "1 rx 1 N0ABC>APRS,X:"+long+"\n3 end")
		if err != nil || !slices.Equal(got.Sent, want) {
			t.Errorf("%q: sent %q, want %q; %v", mode, got.Sent, want, err)
		}
	}
}

func TestFrameTypes(t *testing.T) {
	bodies := map[string]string{"APRS": "\x13\xf0x", "OpenTRAC": "\x03\x77x", "SABM": "\x3f", "I": "\x00\xf0x", "IP": "\x03\xccx", "other": "\x03\x08x"}
	for lines, relayed := range map[string]string{
		"":                                     "APRS",
		"opentrac_enable: 1":                   "APRS OpenTRAC",
		"kenwood_mode: 0\nopentrac_enable: 2":  "APRS SABM I IP",
		"kenwood_mode: 0\nopentrac_enable: 1x": "APRS SABM I IP OpenTRAC",
	} {
		dir, _ := importLines(t, 1, "digipeat: all X all\n"+lines)
		for name, body := range bodies {
			frame := ax25.Frame{Source: ax25.Address{Call: "N0ABC"}, Dest: ax25.Address{Call: "N0XYZ"}, Path: []ax25.Address{{Call: "X"}}, Body: body}
			got, err := stationtest.Play(t, dir, fmt.Sprintf("1 rx 1 hex:%x", frame.Bytes()))
			if want := slices.Contains(strings.Fields(relayed), name); err != nil || (len(got.Sent) == 1) != want {
				t.Errorf("%q: for a frame of type %s it sent %q; %v", lines, name, got.Sent, err)
			}
		}
	}
}

func TestVersion1PutsTheOwnCallInFront(t *testing.T) {
	head := strings.Replace(importtest.NedHead, "version: 2\n", "", 1)
	dir, report := importtest.Station(t, 1, map[string]string{"digi_ned.ini": head +
		"digipeat: all X all replace C\ndigipeat: all X all new2 C\ndigipeat: all X all swap C"})
	importtest.Says(t, report, "read as version 1")
	stationtest.Expect(t, dir, me.Replace("1 rx 1 N0ABC>APRS,A*,X:>\n1 tx 1 N0ABC>APRS,A,ME*,C:>\n1 tx 1 N0ABC>APRS,ME,C*:>\n1 tx 1 N0ABC>APRS,A,C*:>"))
}

func TestAGeneralQueryIsAnsweredIfItPassesTheListsOfItsOwnPort(t *testing.T) {
	dir, _ := importtest.Station(t, 2, map[string]string{"here.txt": ">here",
		"digi_ned.ini": importtest.NedHead + "beacon: 0 1\nhere.txt\ndigipeat: all X 2\nvia_block: 2 N0VIA"})
	stationtest.Expect(t, dir, `
1 rx 2 N0ABC>APRS,N0VIA*,X:?APRS?
2 rx 1 N0ABC>APRS,N0VIA*,X:?APRS?
2 tx 1 N0DIG-1>APZDIG:>here<0x0d>
3 rx 2 N0XYZ>APRS,N0VIA*,X:?APRS?`)
}
