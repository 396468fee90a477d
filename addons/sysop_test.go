package addons_test

import (
	"slices"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

func TestTrustByCallsign(t *testing.T) {
	stationtest.Expect(t, stationtest.Folder(t, map[string]string{
		"digid.toml":     stationtest.OnePort + "[addons.sysop]\ntrust = ['N0OWN']\ncommands = false\n[addons.who]",
		"addons/who.lua": `digi.query("*", function(q) return { text = q.raw .. " " .. tostring(q.owner), id = false } end)`,
	}), `
0 rx 1 N0OWN>APRS::N0DIG-1  :!clear
0 tx 1 N0DIG-1>APZDGD::N0OWN    :!clear true
10 rx 1 N0OWN-1>APRS::N0DIG-1  :exit
10 tx 1 N0DIG-1>APZDGD::N0OWN-1  :exit false
20 rx 1 N0GATE>APRS:}N0OWN>APRS,TCPIP,N0GATE*::N0DIG-1  :exit
20 tx 1 N0DIG-1>APZDGD::N0OWN    :exit false`)
}

func TestTrustIsWarnedOfAndIsNotForTheInternet(t *testing.T) {
	dir := stationtest.Folder(t, map[string]string{"addons/door.lua": door, "digid.toml": stationtest.OnePort + `
[ports.net]
type = "aprs-is"
address = "127.0.0.1:14580"
passcode = 12345
transmit = false
[addons.sysop]
trust = "N0OWN*"
[addons.door]`})
	record, err := stationtest.Play(t, dir, `
0 rx net N0OWN-1>APRS,WIDE1-1,qAR,N0GATE::N0DIG-1  :tx off
1 rx 1 N0OWN-2>APRS,TCPIP*::N0DIG-1  :door
2 rx 1 N0OWN-3>APRS::N0DIG-1  :door`)
	sent := strings.Join(record.Sent, "\n")
	if err != nil || !strings.Contains(sent, "N0OWN-2  :Shut") || !strings.Contains(sent, "N0OWN-3  :Open") ||
		!strings.HasPrefix(record.Notices[0], "trusts N0OWN* by callsign alone") {
		t.Errorf("got %v, %q and %q", err, sent, record.Notices)
	}
}

func TestTransmitterOffAndOnByRadio(t *testing.T) {
	stationtest.Expect(t, stationtest.Folder(t, map[string]string{"digid.toml": stationtest.TwoPorts + sysop}), `
0 rx 1 N0OWN>APRS::N0DIG-1  :tx off
0 tx 1 N0DIG-1>APZDGD::N0OWN    :That needs a one-time code in front
1 rx 1 N0OWN>APRS::N0DIG-1  :TX OFF 1 287082{1
1 tx 1 N0DIG-1>APZDGD::N0OWN    :ack1
1 tx 1 N0DIG-1>APZDGD::N0OWN    :Transmitter off: 1
2 rx 1 N0ABC>APRS,WIDE1-1:>a
2 rx 2 N0ABC>APRS,WIDE1-1:>b
2 tx 2 N0ABC>APRS,N0DIG-1*:>b
9 rx 1 N0OWN>APRS::N0DIG-1  :359152 !tx on{2
9 tx 1 N0DIG-1>APZDGD::N0OWN    :ack2
9 tx 1 N0DIG-1>APZDGD::N0OWN    :Transmitter on: 1, 2{<*>
10 rx 1 N0ABC>APRS,WIDE1-1:>c
10 tx 1 N0ABC>APRS,N0DIG-1*:>c`)
}

func TestAMuteOutlastsAPowerCut(t *testing.T) {
	s := newSite(t, sysop)
	s.ask("N0OWN", s.listed(1)+" mute", "Transmitter off: 1, 2")
	s.powerCut()
	s.hear("N0ABC>APRS,WIDE1-1:>a")
	s.ask("N0OWN", s.listed(2)+" unmute 1", "Transmitter on: 1")
	s.ask("N0OWN", s.listed(3), "Up 12s, 1 tx on, 2 down, 0 blocked")
}

func TestBlocks(t *testing.T) {
	s := newSite(t, sysop)
	s.ask("N0OWN", s.listed(1)+" block n0bad", "N0BAD is blocked")
	s.ask("N0OWN", s.listed(2)+" block N0ABC-0", "N0ABC-0 is blocked")
	s.ask("N0OWN-7", s.listed(3)+" block N0OWN*", "Not blocked: that is your own call")
	s.powerCut()
	for _, packet := range []string{
		"N0BAD-9>APRS,WIDE1-1:>a", "N0ABC>APRS,WIDE1-1:>b", "N0ABC-1>APRS,WIDE1-1:>c", "N0BADX>APRS,WIDE1-1:>d",
		"N0GATE>APRS,WIDE1-1:}N0BAD>APRS,TCPIP,N0GATE*:>e", "N0BAD>APRS::N0DIG-1  :?help{1", "N0BAD>APRS::N0DIG-1  :111111 exit{2",
	} {
		s.hear(packet)
	}
	s.expect(">c", ">d")

	s.console("!block N0OWN")
	s.ask("N0OWN", s.listed(4)+" unblock N0OWN", "N0OWN is unblocked")
	s.ask("N0OWN", s.listed(5)+" unblock N0BAD-9", "N0BAD-9 is not on the list; Blocked: N0ABC-0 N0BAD")
	s.ask("N0OWN", s.listed(6)+" unblock N0BAD", "N0BAD is unblocked")
	s.hear("N0BAD-9>APRS,WIDE1-1:>f")
	s.expect(">f")
}

func TestOtherCommands(t *testing.T) {
	s := newSite(t, "[[beacons]]\ntext = '>here'\ninterval = 0\n[addons.sysop]\ntrust = ['N0OWN']")
	id := s.tell("N0OWN", "beacon 2")
	s.expect(">here", message("N0OWN", "ack"+id), message("N0OWN", "Beacons asked for on 2"))
	s.hear("N0ABC>APRS:>a")
	for _, c := range [][2]string{
		{"clear N0ABC", "Cleared 1 station from the heard list"},
		{"tx off uhf", "No such port; there are 1, 2"},
		{"tx", "Write tx on or tx off, and perhaps a port"},
		{"block *", "Write like this: block N0BAD, or block N0BAD-9"},
		{"!dance", "Try: tx on/off, block, unblock, beacon, clear, status, reload, exit"},
		{"exit 256", "Write exit, or exit and a status up to 255"},
		{"reload", "Reloading"},
		{"exit 3", "Exiting"},
	} {
		s.ask("N0OWN", c[0], c[1])
	}
	s.ask("N0OWN", "good evening")
	s.ask("N0ABC", "exit", "That needs a one-time code in front")
	if s.reloads != 1 || !slices.Equal(s.exits, []int{3}) {
		t.Errorf("%d reloads, and exits %v", s.reloads, s.exits)
	}
}
