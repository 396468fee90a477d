package addons_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/replay"
	"digid/internal/station"
	"digid/internal/test/stationtest"
)

// igateStation has the radio port 1, the server "is" and these rules.
func igateStation(t *testing.T, rules, options string) string {
	return stationtest.Folder(t, map[string]string{"rules.lua": rules, "digid.toml": "rules = 'rules.lua'\n" + stationtest.OnePort + `
[ports.is]
type = "aprs-is"
address = "127.0.0.1:14580"
passcode = 12345
` + options})
}

func TestIGateToTheInternet(t *testing.T) {
	stationtest.Expect(t, igateStation(t, `
digi.on("send", function(p) return p.medium == "internet" and p.source == "N0SHY" and digi.drop("asked not to be gated") end)`, ""), `
0 rx 1 N0ABC>APRS,WIDE2-2:><0x00><0xff> bytes<0x20>
0 tx is N0ABC>APRS,WIDE2-2:><0x00><0xff> bytes<0x20>
1 rx 1 N0ABC>APRS,N0DIG-1*,WIDE2-1:>every copy
1 tx is N0ABC>APRS,N0DIG-1*,WIDE2-1:>every copy
2 rx 1 N0GATE>APRS:}N0ONE>APRS,MESH*:}N0TWO-AB>APRS,LORA*:>wrapped twice
2 tx is N0TWO-AB>APRS,LORA*:>wrapped twice
3 rx 1 N0ABC>APRS,NOGATE:>a
3 rx 1 N0ABC>APRS,WIDE1-1,RFONLY:>b
3 rx 1 N0ABC>APRS,TCPIP*:>c
3 rx 1 N0ABC>APRS,TCPXX:>d
3 rx 1 N0ABC>APRS:?WX?
3 rx 1 N0ABC>APRS:<0x0d>#filter r/0/0/9999
3 rx 1 N0GATE>APRS:}N0FAR>APRS,TCPIP,N0GATE*:>from the internet
3 rx 1 N0GATE>APRS:}N0FAR>APRS,qAR,N0GATE:>from the internet
3 rx 1 N0GATE>APRS:}N0FAR>APRS,MESH*:?APRS?
3 rx 1 N0GATE>APRS,NOGATE:}N0FAR>APRS,MESH*:>e
3 rx 1 N0GATE>APRS:}nonsense
3 rx 1 N0SHY>APRS:>vetoed
3 rx 1 hex:82a0a4a64040e09c60828486406103cf3e
3 rx 1 hex:82a0a4a64040e0dc60828486406103f03e
# The other way is off unless it is asked for.
4 rx is N0FAR>APRS,TCPIP*,qAC,T2TEST::N0ABC    :hello`)
}

func TestIGateDelayAndFilter(t *testing.T) {
	stationtest.Expect(t, igateStation(t, "", "[addons.igate]\ndelay = 10\nfilter = '-t/t'"), `
0 rx 1 N0ABC>APRS,ARISS:>up
1 rx 1 N0ABC>APRS,N0SAT*:>up
1 tx is N0ABC>APRS,N0SAT*:>up
2 rx 1 N0ABC>APRS,N0SAT*:T#001,1,2,3,4,5,00000000
10 tx is N0ABC>APRS,ARISS:>up
20 end`)
}

func TestIGateToTheRadio(t *testing.T) {
	const fromFar = " rx is N0FAR-AB>APRS,TCPIP*,qAC,T2TEST:"
	var flood strings.Builder
	for i := range 20 {
		fmt.Fprintf(&flood, "200%s:N0NEAR   :%d\n", fromFar, i)
		if i < 6 {
			fmt.Fprintf(&flood, "200 tx 1 N0DIG-1><*>:%d\n", i)
		}
	}
	stationtest.Expect(t, igateStation(t, "", "[addons.igate]\ntransmit = '1'\nfrom = []"), `
0 rx 1 N0NEAR>APRS:>direct
0 rx 1 N0HOP>APRS,N0ONE,WIDE1*:>one hop
0 rx 1 N0TWO>APRS,N0ONE,N0THR*:>two hops
0 rx 1 N0BOTH>APRS:>also on the internet
0 rx 1 N0GATE>APRS:}N0X>APRS,TCPIP,N0GATE*:>another IGate
1 rx is N0BOTH>APRS,TCPIP*,qAC,T2TEST:>here too
5`+fromFar+`!4903.50N/07201.75W-before
10`+fromFar+`:N0NEAR   :hello{1
10 tx 1 N0DIG-1>APZDGD:}N0FAR-AB>APRS,TCPIP,N0DIG-1*::N0NEAR   :hello{1
11`+fromFar+`:N0NEAR   :hello{1
12`+fromFar+`:N0HOP    :ack5
12 tx 1 N0DIG-1>APZDGD,WIDE1-1:}N0FAR-AB>APRS,TCPIP,N0DIG-1*::N0HOP    :ack5
13`+fromFar+`:N0TWO    :too far
13`+fromFar+`:N0BOTH   :has the internet
13`+fromFar+`:N0GATE   :has the internet
13`+fromFar+`:N0NONE   :not heard
13`+fromFar+`:BLN1     :a bulletin
13 rx is N0TWO>APRS,qAR,N0GATE::N0NEAR   :the sender is on the air here
13 rx is N0X>APRS,TCPXX*,qAX,T2TEST::N0NEAR   :not verified
13 rx is N0X>APRS,RFONLY,qAR,N0GATE::N0NEAR   :forbidden
20`+fromFar+`!4903.50N/07201.75W-next
20 tx 1 N0DIG-1>APZDGD,WIDE1-1:}N0FAR-AB>APRS,TCPIP,N0DIG-1*:!4903.50N/07201.75W-next
30`+fromFar+`!4903.50N/07201.75W-only one
40 rx 1 N0NEAR>APRS:?IGATE?
40 tx 1 N0DIG-1>APZDGD:<IGATE,MSG_CNT=2,LOC_CNT=4
41 rx 1 N0HOP>APRS,N0ONE*:?IGATE?
`+flood.String()+`
2000`+fromFar+`:N0NEAR   :gone by now`)
}

func TestIGateOptionsAreChecked(t *testing.T) {
	for option, want := range map[string]string{"transmit = 'uhf'": `transmit: no port "uhf"`, "filter = 'x'": `filter: filter "x"`, "path = 'A-B'": "path: address",
		"transmit = true": `transmit: name the radio port, as in transmit = "vhf"`} {
		_, err := stationtest.Play(t, igateStation(t, "", "[addons.igate]\n"+option), "0 end")
		if err == nil || !strings.Contains(err.Error(), "digid.toml:12: add-on igate: "+want) {
			t.Errorf("%s: got %v", option, err)
		}
	}
}

func TestGatedPacketsDoNotUseUpARateLimit(t *testing.T) {
	stationtest.Expect(t, igateStation(t, `
digi.route(require("digi.limit").rate { packets = 1, seconds = 60 })
digi.route(require("digi.wide").standard())`, ""), `
0 rx 1 N0ABC>APRS:>only gated
0 tx is N0ABC>APRS:>only gated
1 rx 1 N0ABC>APRS,WIDE1-1:>its first repeat
1 tx 1 N0ABC>APRS,N0DIG-1*:>its first repeat
1 tx is N0ABC>APRS,WIDE1-1:>its first repeat`)
}

func TestPortNamesAreNoCallsignPatterns(t *testing.T) {
	stationtest.Expect(t, igateStation(t, `digi.route(require("digi.crossband").messages())`, `
[ports.radio-0]
type = "kiss-tcp"
address = "127.0.0.1:8002"
[addons.igate]
from = "radio-0"`), `
0 rx 1 N0DEF>APRS:>not gated
1 rx radio-0 N0ABC>APRS,WIDE1-1::N0DEF    :hi
1 tx 1 N0ABC>APRS,N0DIG-1*::N0DEF    :hi
1 tx is N0ABC>APRS,WIDE1-1::N0DEF    :hi`)
}

func TestIGateRefusesOptionsThatCannotWork(t *testing.T) {
	for _, option := range []string{"delay = -1", "delay = 900", "per_minute = 0", "local_time = 0", "local_hops = -1",
		"viscous = 60", "per_five_minutes = 0", `traffic = "x"`, `traffic_path = "A-B"`, `transmit = "is"`} {
		_, err := stationtest.Play(t, igateStation(t, "", "[addons.igate]\n"+option), "0 end")
		if want := "digid.toml:12: add-on igate: " + strings.Fields(option)[0]; err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", option, err)
		}
	}
}

func TestIGateLeavesOutRepairedFrames(t *testing.T) {
	var gated []string
	s, err := replay.Open(stationtest.Load(t, igateStation(t, "", "")), time.Now(), replay.Options{Observe: func(e core.Event) {
		if e.Sent != nil {
			gated = append(gated, e.Sent.Frame.Info())
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	for _, repaired := range []bool{true, false} {
		data, _ := ax25.ParseText(fmt.Sprint("N0ABC>APRS:>repaired ", repaired))
		s.Engine.Hear(core.Reception{Port: "1", Data: data, Signal: &core.Signal{Repaired: repaired}})
	}
	if !slices.Equal(gated, []string{">repaired false"}) {
		t.Errorf("gated %q", gated)
	}
}

const fromFar = " rx is N0FAR>APRS,TCPIP*,qAC,T2TEST:"

func TestIGateKeepsAStationNearForTheWholeWindow(t *testing.T) {
	stationtest.Expect(t, igateStation(t, "", "[addons.igate]\ntransmit = '1'\nfrom = []"), `
0 rx 1 N0ABC>APRS:>direct
0 rx 1 N0HOP>APRS,N0ONE*:>one hop
70 rx 1 N0ABC>APRS,N0ONE,N0TWO*:>two
70 rx 1 N0HOP>APRS,N0ONE,N0TWO*:>two
1790`+fromFar+`:N0ABC    :a
1790 tx 1 N0DIG-1>APZDGD,WIDE1-1:<*>:a
1790`+fromFar+`:N0HOP    :b
1790 tx 1 N0DIG-1>APZDGD,WIDE1-1:<*>:b
1810`+fromFar+`:N0ABC    :c
1810`+fromFar+`:N0HOP    :d`)
}

func TestIGateSendsChosenTraffic(t *testing.T) {
	const object = ";LEADER   *092345z4903.50N/07201.75W>"
	stationtest.Expect(t, igateStation(t, "", `[addons.igate]
transmit = "1"
from = []
traffic = "t/on"
traffic_path = "WIDE2-1"
message_filter = "-b/N0BAD"
per_minute = 3
per_five_minutes = 4`), `
0 rx 1 N0NEAR>APRS:>here
1`+fromFar+`:NWS-WARN :storm
1 tx 1 N0DIG-1>APZDGD,WIDE2-1:}N0FAR>APRS,TCPIP,N0DIG-1*::NWS-WARN :storm
2`+fromFar+`:NWS-WARN :storm<0x20>
2`+fromFar+`>not chosen
2 rx is N0BAD>APRS,TCPIP*,qAC,T2TEST::N0NEAR   :filtered
2 rx is N0X>APRS,NOGATE,qAR,N0GATE:`+object+`
2 rx is N0X>APRS,TCPXX*,qAX,T2TEST:`+object+`
2 rx is N0NEAR>APRS,qAR,N0GATE:`+object+`
2`+fromFar+`}N0X>APRS,RFONLY:`+object+`
3`+fromFar+object+`1
3 tx 1 <*>1
4`+fromFar+object+`the last third is for messages
5`+fromFar+`:N0NEAR   :2
5 tx 1 <*>:2
6`+fromFar+`:N0NEAR   :over the minute's limit
70`+fromFar+`:N0NEAR   :3
70 tx 1 <*>:3
140`+fromFar+`:N0NEAR   :over that of five minutes
302`+fromFar+`:N0NEAR   :4
302 tx 1 <*>:4`)
}

func TestSmallLimitsLeaveRoomForMessages(t *testing.T) {
	const options = "filter = 't/o'\n[addons.igate]\ntransmit = '1'\nfrom = []\ntraffic = 'o/EVENT*'\nper_minute = "
	const object = fromFar + ";EVENT    *092345z4903.50N/07201.75W>"
	for limit, first := range map[string]string{"1": "", "2": "1 tx 1 <*>W>1\n"} {
		stationtest.Expect(t, igateStation(t, "", options+limit), "0 rx 1 N0NEAR>APRS:>here\n1"+object+"1\n"+first+"2"+object+`2
3`+fromFar+`:N0NEAR   :hi
3 tx 1 <*>:hi`)
	}
	expectWarnings(t, igateStation(t, `digi.route(require("digi.wide").standard())`, options+"1"), "traffic is never sent")
}

func TestTrafficWinsOverTheMessageFilter(t *testing.T) {
	stationtest.Expect(t, igateStation(t, "", "[addons.igate]\ntransmit = '1'\nfrom = []\ntraffic = 't/m'\nmessage_filter = 'not b/N0FAR'"), `
0 rx 1 N0NEAR>APRS:>here
1`+fromFar+`:N0NEAR   :near
1 tx 1 <*>:near
2`+fromFar+`:N0NONE   :not near
2 tx 1 <*>:not near`)
}

func TestIGateWaitsForAnotherIGate(t *testing.T) {
	stationtest.Expect(t, igateStation(t, "", "[addons.igate]\ntransmit = '1'\nfrom = []\nviscous = 5"), `
0 rx 1 N0NEAR>APRS:>here
1`+fromFar+`:N0NEAR   :ours
2`+fromFar+`:N0NEAR   :theirs
2 rx is N0ABC>APRS,qAR,N0GATE::N0NEAR   :on the air after all
3 rx 1 N0GATE>APRS:}N0FAR>APRS,TCPIP,N0GATE*::N0NEAR   :theirs
3 rx 1 N0ABC>APRS,N0ONE*::N0NEAR   :on the air after all
6 tx 1 <*>:ours
20 end`)
}

func TestWhatAScriptGatesPassesTheChecks(t *testing.T) {
	const rules = `digi.on("heard", function(p)
  if p.info:byte(1) == 62 and p.port == "is" then require("digi.gate").to_radio(p, { port = "1", per_minute = 2 }) end
end)`
	const checks = `
1 rx is N0X>APRS,TCPXX*,qAX,T2TEST:>a
1 rx is N0X>APRS,RFONLY,qAR,N0GATE:>b
1` + fromFar + `><0xff>1
1 tx 1 <*>1
2` + fromFar + `><0xff>1
`
	stationtest.Expect(t, igateStation(t, rules, "[addons.igate]\ntransmit = '1'\nfrom = []\nper_minute = 2"), `
0 rx 1 N0NEAR>APRS:>here`+checks+`3`+fromFar+`:N0NEAR   :shares the limit
3 tx 1 <*>:shares the limit
4`+fromFar+`>over`)
	stationtest.Expect(t, igateStation(t, rules, "[addons.igate]\nenabled = false"), checks+`3`+fromFar+`>2
3 tx 1 <*>:>2
4`+fromFar+`>over`)
}

func TestIGateWithTwoServers(t *testing.T) {
	stationtest.Expect(t, igateStation(t, "", `[ports.club]
type = "aprs-is"
address = ["127.0.0.1:14581", "127.0.0.1:14582"]
passcode = 12345
[addons.igate]
server = ["is", "club"]`), `
0 rx 1 N0ABC>APRS:>both
0 tx is N0ABC>APRS:>both
0 tx club N0ABC>APRS:>both`)
}

func TestAStationThatOnlyListensBeaconsToTheInternet(t *testing.T) {
	const toml = `callsign = "N0DIG-1"
[ports.1]
type = "kiss-tcp"
address = "127.0.0.1:8001"
transmit = false
[ports.is]
type = "aprs-is"
address = "127.0.0.1"
passcode = %d
[[beacons]]
text = ">listening"
[[addons.ned.timed]]
time = 10
wx = ">weather"
`
	dir := stationtest.Folder(t, map[string]string{"digid.toml": fmt.Sprintf(toml, 12345)})
	stationtest.Expect(t, dir, "15 tx is N0DIG-1>APZDGD:>listening\n15 tx is N0DIG-1>APZDGD:>weather<0x0d>\n20 end")
	expectWarnings(t, stationtest.Folder(t, map[string]string{"digid.toml": fmt.Sprintf(toml, -1)}),
		"digid.toml:10: the beacon is never sent", "its packets are never sent, since no port transmits")
}

func expectWarnings(t *testing.T, dir string, want ...string) {
	t.Helper()
	_, warnings, err := station.Check(dir)
	for _, part := range want {
		if err != nil || len(warnings) != len(want) || !strings.Contains(strings.Join(warnings, "\n"), part) {
			t.Errorf("want %q; got %q, %v", part, warnings, err)
		}
	}
}

func TestWhatCanNeverBeGatedIsWarnedOf(t *testing.T) {
	const rules = `digi.route(require("digi.wide").standard())`
	const deaf = "[ports.rx]\ntype = 'kiss-tcp'\naddress = '127.0.0.1:8002'\ntransmit = false\n"
	for tables, want := range map[string]string{
		"[ports.spare]\ntype = 'aprs-is'\naddress = '127.0.0.2'\npasscode = 1": `does not use port "spare"`,
		"[addons.igate]\ntransmit = '1'\ntraffic = 't/n'":                      `port "is" has no filter`,
		"filter = 't/n'\n[addons.igate]\ntraffic = 't/n'":                      "traffic has no effect",
		deaf + "[addons.igate]\ntransmit = 'rx'":                               `nothing is gated to port "rx"`,
		deaf + "[[beacons]]\ntext = '>a'\nports = ['rx']":                      `never sent on port "rx"`,
	} {
		expectWarnings(t, igateStation(t, rules, tables), want)
	}
}

func TestMessagesToTheLoginReachTheStation(t *testing.T) {
	stationtest.Expect(t, igateStation(t, `digi.query("hi", function() return "hello" end)`, "login = 'N0DIG-IG'\n[addons.igate]\nfrom = []"), `
1`+fromFar+`:N0DIG-IG :hi{1
1 tx is N0DIG-IG>APZDGD::N0FAR    :ack1
1 tx is N0DIG-IG>APZDGD::N0FAR    :hello<*>
2 rx 1 N0ABC>APRS::N0DIG-IG :hi{2
3`+fromFar+`:N0DIG-1  :hi{3
3 tx is N0DIG-1>APZDGD::N0FAR    :ack3
3 tx is N0DIG-1>APZDGD::N0FAR    :hello<*>`)
}
