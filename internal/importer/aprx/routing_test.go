package aprx_test

import (
	"fmt"
	"strings"
	"testing"

	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

func digipeater(own, source string) string {
	return "<digipeater>\ntransmitter $mycall\n" + own + "\n<source>\nsource $mycall\n" + source + "\n</source>\n</digipeater>\n"
}

// expectPaths checks what becomes of each heard path. An empty result is no repeat.
func expectPaths(t *testing.T, text string, heardAndSent ...string) {
	t.Helper()
	var transcript strings.Builder
	for i := 0; i < len(heardAndSent); i += 2 {
		fmt.Fprintf(&transcript, "%d rx 1 N0ABC>APRS,%s:>%[1]d\n", i, heardAndSent[i])
		if sent := heardAndSent[i+1]; sent != "" {
			fmt.Fprintf(&transcript, "%d tx 1 N0ABC>APRS,%s:>%[1]d\n", i, sent)
		}
	}
	dir, _ := imported(t, text)
	stationtest.Expect(t, dir, transcript.String())
}

func TestPaths(t *testing.T) {
	expectPaths(t, head+digipeater("", ""),
		"WIDE2-2", "N0DIG-1*,WIDE2-1", "A*,TRACE2-1", "A,N0DIG-1*", "RELAY,WIDE2-1", "N0DIG-1*,WIDE2-1",
		"WIDE7-7,WIDE1-1", "N0DIG-1,WIDE7-7,WIDE1-1*", "WIDE1-2", "N0DIG-1,WIDE1-2*", "WIDE1-1,WIDE7-7", "N0DIG-1,WIDE1-1,WIDE7-7*",
		"A*,WIDE5-5", "", "A*,WIDE1-2", "", "A,B,C,D,E*,N0DIG-1", "", "A,WIDE2-1", "", "WIDE2-2,A,B,C,D,E,F,G", "", "SP2-2", "")
	expectPaths(t, head+digipeater("<trace>\nmaxdone 7\n</trace>\n<wide>\nkeys WIDE\nmaxdone 1\n</wide>", "<trace>\nkeys SP\n</trace>"),
		"WIDE2-2", "WIDE2-1", "A*,WIDE3-2", "A*,WIDE3-1", "WIDE2-1", "WIDE2*", "WIDE3-1", "", "A,B*,WIDE2-2", "",
		"TRACE2-2", "", "SP2-2", "N0DIG-1*,SP2-1")
	expectPaths(t, strings.Replace(head, "tx-ok", "alias EOC-1\ntx-ok", 1)+digipeater("<wide>\nkeys SP\n</wide>", "relay-type directonly"),
		"WIDE2-1", "N0DIG-1*", "SP2-2", "SP2-1", "SP2-1", "", "A*,WIDE2-1", "", "EOC-1", "N0DIG-1*", "N0DIG-1", "N0DIG-1*", "WIDE", "N0DIG-1*", "SP", "")
	expectPaths(t, head, "WIDE2-2", "", "N0DIG-1", "")
}

func TestFilters(t *testing.T) {
	packets := []string{
		"N0ABC>APRS,%s:!4130.00N/09330.00W-", "N0ABC>APRS,%s:>status", "N0FAR-9>APZ001,N0ONE%s:!4500.00N/09330.00W>",
		"DW1234>APRS,%s:_01011200c090s005g010t023", "N0FAR>APRS,%s::N0ABC    :hi",
	}
	for lines, want := range map[string]string{
		"filter m/50":                        "0",
		"filter M/-50":                       "2",
		"filter a/41/-93/42/-94":             "0",
		"filter a/42/-94/41/-93/-":           "2",
		"filter t/*\nfilter -r/41.5/-93.5/9": "1234",
		"filter t/Sc":                        "13",
		"filter t/3":                         "",
		"filter g/N0A* t/s":                  "4",
		"filter p/N0\nfilter -u/APZ*":        "014",
		"filter -b/N0FAR":                    "",
		"filter s/>\nfilter s/-":             "02",
		"regex-filter source -(7|9)$\nregex-filter data ^[>_]": "04",
		"regex-filter via ^N0ONE$":                             "01234",
		"regex-filter via ^N0ONE":                              "0134",
	} {
		var transcript strings.Builder
		for i, packet := range packets {
			heard, sent := "WIDE1-1", "N0DIG-1*"
			if strings.Contains(packet, "N0ONE") {
				heard, sent = "*,"+heard, ","+sent
			}
			fmt.Fprintf(&transcript, "%d rx 1 "+packet+"\n", i, heard)
			if strings.Contains(want, fmt.Sprint(i)) {
				fmt.Fprintf(&transcript, "%d tx 1 "+packet+"\n", i, sent)
			}
		}
		t.Run(lines, func(t *testing.T) {
			dir, _ := imported(t, head+digipeater("", lines))
			stationtest.Expect(t, dir, transcript.String())
		})
	}
	_, report := imported(t, head+digipeater("", "filter -t/m t/p"))
	importtest.Says(t, report, "passes no APRS packet at all", `"t/p" is left out`)
}

func TestRates(t *testing.T) {
	dir, _ := imported(t, head+digipeater("ratelimit 6 3", "srcratelimit 1 2"))
	stationtest.Expect(t, dir, `
0 rx 1 N0ABC>APRS,WIDE1-1:>1
0 tx 1 N0ABC>APRS,N0DIG-1*:>1
1 rx 1 N0ABC>APRS,WIDE1-1:>2
1 tx 1 N0ABC>APRS,N0DIG-1*:>2
2 rx 1 N0GATE>APRS,WIDE1-1:}N0ABC>APRS,TCPIP,N0GATE*:>over its sender's rate
3 rx 1 N0DEF>APRS,WIDE1-1:>3
3 tx 1 N0DEF>APRS,N0DIG-1*:>3
4 rx 1 N0DEF>APRS,WIDE1-1:>over the transmitter's rate
11 rx 1 N0DEF>APRS,WIDE1-1:>4
11 tx 1 N0DEF>APRS,N0DIG-1*:>4`)
}

func TestTwoTransmittersAndAViscousSource(t *testing.T) {
	dir, _ := imported(t, head+"<interface>\ntcp-device 127.0.0.1 8002 KISS\ncallsign N0DIG-2\ntx-ok true\n</interface>\n"+
		digipeater("", "viscous-delay 5")+digipeater("transmitter N0DIG-2", ""))
	stationtest.Expect(t, dir, `
0 rx 1 N0ABC>APRS,WIDE2-2:>alone
0 tx 2 N0ABC>APRS,N0DIG-2*,WIDE2-1:>alone
1 rx 1 N0ABC>APRS,WIDE2-2:>twice
1 tx 2 N0ABC>APRS,N0DIG-2*,WIDE2-1:>twice
2 rx 1 N0ABC>APRS,N0ONE*,WIDE2-1:>twice
3 rx 2 N0ABC>APRS,WIDE2-2:>from no source
5 tx 1 N0ABC>APRS,N0DIG-1*,WIDE2-1:>alone
20 end`)
}
