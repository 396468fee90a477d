package explain_test

import (
	"strings"
	"testing"

	"digid/core"
	"digid/internal/inspect/display"
	"digid/internal/test/stationtest"
)

const headlineStation = `rules = "rules.lua"
` + stationtest.OnePort + `[ports.is]
type = "aprs-is"
address = "127.0.0.1:14580"
passcode = 12345
[addons.igate]
transmit = "1"
[addons.net]
[messages]
per_sender = 2
`

const headlineRules = `digi.route(function(p) return p.source == "N0BAD" and digi.drop("nuisance") end)
digi.route(function(p) return p.source == "N0ODD" and p:due() == "ODD" and p.sorce end)
digi.route(function(p) return p:due() == "SLOW" and p:swap(digi.call):delay(1, { viscous = true }) end)
digi.route(require("digi.wide").standard())
digi.on("heard", function(p) if p.source == "N0MUTE" then digi.mute("1", true) end end)
digi.on("heard", function(p) if p.source == "N0ECHO" then digi.send(">echo") end end)
digi.on("heard", function(p) return p.source == "N0LATE" and digi.drop("too late") end)`

// Each case is what is heard, and the start of the monitor's first line on the last decision. NOGATE keeps the IGate out.
func TestTheHeadlineIsWhatHappened(t *testing.T) {
	dir := stationtest.Folder(t, map[string]string{
		"digid.toml": headlineStation, "rules.lua": headlineRules,
		"addons/net.lua": "\ndigi.query('net', function() return 'Tuesday' end)\ndigi.query('slow', function() digi.after(1, print) end)",
	})
	const ask = "1 N0ABC>APRS,NOGATE::N0DIG-1  :"
	for heard, want := range map[string]string{
		"1 N0ABC>APRS,WIDE1-1:>x":                                "repeated: ",
		"1 N0LATE>APRS,WIDE1-1:>x":                               "repeated: ",
		"1 N0ABC>APRS:>x":                                        "gated on is: ",
		"1 N0ABC>APRS,NOGATE*:>x":                                "only heard: its path is used up",
		"1 N0ABC>APRS,NOGATE:>x":                                 "only heard: no rule takes NOGATE",
		"1 N0DIG-1>APRS,NOGATE*:>x":                              "only heard: this station sent it",
		"1 N0BAD>APRS,WIDE1-1,NOGATE:>x":                         "dropped: nuisance [rules.lua:1]",
		"1 N0ODD>APRS,ODD,NOGATE:>x":                             "dropped: no rule takes ODD, and rules.lua:2 failed",
		"1 N0ABC>APRS,WIDE1-1:>x|1 N0ABC>APRS,WIDE1-1,NOGATE:>x": "dropped: a copy was handled",
		"1 N0ABC>APRS,WIDE1-1:>x|1 N0ABC>APRS,NOGATE*:>x":        "only heard: a copy was handled",
		"1 N0ABC>APRS,SLOW,NOGATE:>x":                            "held: waits 1 s",
		ask + "?net{1":                                           `answered: with a reply [addons/net.lua:2 "net"]`,
		ask + "just a word{1":                                    "answered: with an ack only",
		ask + "just a word":                                      "only heard: a message for this station",
		ask + "slow":                                             `held: the handler has more to do [addons/net.lua:3 "slow"]`,
		ask + "ack7":                                             "only heard: it answers no message",
		ask + "a{1|" + ask + "b{2|" + ask + "c{3":                "dropped: ignored: more than 2",
		"1 N0ABC>APRS,NOGATE:?APRS?":                             "answered: with the beacons",
		"1 N0ABC>APRS,NOGATE:?IGATE?":                            "answered: with a packet",
		"is N0FAR>APRS,TCPIP*,qAC,T2:>x":                         "only heard: ",
		"1 N0ABC>APRS:>x|1 N0MUTE>APRS:>x|is N0FAR>APRS,TCPIP*,qAC,T2::N0ABC    :hi{1": "only heard: not gated: port 1 is muted",
		"1 N0MUTE>APRS:>x|1 N0ECHO>APRS,NOGATE:>x":                                     "dropped: a script's packet for it was not sent: port 1 is muted",
		"is N0BAD>APRS,TCPIP*,qAC,T2:>x":                                               "only heard: ",
		"1 N0ABC>APRS:>x|is N0FAR>APRS,TCPIP*,qAC,T2::N0ABC    :hi{1":                  "gated: in third-party form on 1",
	} {
		record, err := stationtest.Play(t, dir, "0 rx "+strings.ReplaceAll(heard, "|", "\n0 rx "))
		if err != nil {
			t.Fatal(err)
		}
		text := display.Plain.Format(core.Event{Decision: record.Decisions[len(record.Decisions)-1]})
		lines := strings.Split(text, "\n")
		if !strings.HasPrefix(strings.TrimSpace(lines[1]), want) || strings.Contains(strings.Join(lines[2:], ""), "dropped: ") {
			t.Errorf("%s: want %q, got\n%s", heard, want, text)
		}
	}
}
