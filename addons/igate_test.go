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
	for option, want := range map[string]string{"transmit = 'uhf'": `transmit: no port "uhf"`, "filter = 'x'": `filter: filter "x"`, "path = 'A-B'": "path: address"} {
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
	for _, option := range []string{"delay = -1", "delay = 900", "per_minute = 0", "local_time = 0", "local_hops = -1", `transmit = "is"`} {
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
