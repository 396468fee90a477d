package addons_test

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/test/fake"
)

const (
	terminal                = "[[beacons]]\ntext = '>first'\ninterval = '30m'\noffset = '20m'\nports = '1'\n[addons.terminal]\ninfo = 'Hilltop'\n"
	sabm, sabme, disc, poll = "\x3f", "\x7f", "\x53", "\x11"
)

// caller is a terminal on a channel that loses nothing.
type caller struct {
	*site
	header string
	vs, vr byte
	kinds  []string // of the frames that it got
}

func (c *caller) send(body string, command bool) {
	f := fake.Frame(c.t, c.header+":")
	f.Body, f.Dest.Marked, f.Source.Marked = body, command, !command
	c.engine.Hear(core.Reception{Port: "1", Data: f.Bytes()})
}

// read returns the text that comes in some seconds, and acknowledges it.
func (c *caller) read(seconds int) string {
	var text strings.Builder
	for range seconds {
		c.wait(time.Second)
		me := fake.Frame(c.t, c.header+":").Source
		for _, f := range c.takeFrames(me) {
			c.kinds = append(c.kinds, f.Type())
			switch {
			case f.Type() == "I" && f.Body[0]>>1&7 == c.vr:
				text.WriteString(f.Info())
				c.vr = (c.vr + 1) % 8
				c.send(string([]byte{c.vr<<5 | 0x01}), false)
			case f.Type() == "DISC":
				c.send("\x73", false)
			case f.Type() == "RR" && f.Dest.Marked:
				c.send(string([]byte{c.vr<<5 | 0x11}), false)
			}
		}
	}
	return strings.TrimSuffix(strings.ReplaceAll(text.String(), "\r", "\n"), "\n")
}

func (s *site) takeFrames(to ax25.Address) (frames []ax25.Frame) {
	s.frames = slices.DeleteFunc(s.frames, func(f ax25.Frame) bool {
		if f.Dest.Is(to) {
			frames = append(frames, f)
		}
		return f.Dest.Is(to)
	})
	return frames
}

func (s *site) call(header string) (*caller, string) {
	c := &caller{site: s, header: header}
	c.send(sabm, true)
	return c, c.read(5)
}

func (s *site) connect(from string) *caller {
	s.t.Helper()
	c, text := s.call(from + ">N0DIG-1")
	if !strings.HasPrefix(text, "N0DIG-1, digid") {
		s.t.Fatalf("%s was greeted with %q, in %q", from, text, c.kinds)
	}
	return c
}

func (c *caller) typeRaw(data string) {
	c.send(string([]byte{c.vr<<5 | c.vs<<1, 0xf0})+data, true)
	c.vs = (c.vs + 1) % 8
}

// types expects each line to get an answer that matches the expression after it.
func (c *caller) types(pairs ...string) {
	c.t.Helper()
	for ; len(pairs) > 0; pairs = pairs[2:] {
		c.typeRaw(pairs[0] + "\r")
		if got := c.read(12); !regexp.MustCompile(`(?s)^` + pairs[1] + `$`).MatchString(got) {
			c.t.Errorf("%q got %q, want %q", pairs[0], got, pairs[1])
		}
	}
}

func (c *caller) logIn(number int) *caller {
	c.t.Helper()
	c.types("sysop", "Type a one-time code", c.listed(number), "You are the sysop for 5m")
	return c
}

// packets returns the UI frames that were sent since the last call.
func (s *site) packets() (texts []string) {
	for _, f := range s.frames {
		if f.IsUI() {
			texts = append(texts, f.String())
		}
	}
	s.frames = nil
	return texts
}

func (s *site) wantPackets(want ...string) {
	s.t.Helper()
	if got := s.packets(); !slices.Equal(got, want) {
		s.t.Errorf("sent %q, want %q", got, want)
	}
}

func TestNothingAnswersUnlessAScriptListens(t *testing.T) {
	for tables, header := range map[string]string{"": "N0ABC>N0DIG-1", terminal: "N0ABC>N0DIG-2", terminal + "ports = '2'": "N0ABC>N0DIG-1"} {
		if c, _ := newSite(t, tables).call(header); c.kinds != nil {
			t.Errorf("%s with %q got %q", header, tables, c.kinds)
		}
	}
}

func TestAnybodyMayLook(t *testing.T) {
	s := newSite(t, terminal+"[addons.time]\n[addons.door]\n"+sysop, "addons/door.lua", door)
	s.hear("N0DEF>APRS,WIDE1-1:>hello")
	c := s.connect("N0ABC")
	c.types(
		"dup", `N0DEF>APRS \d+s ago`,
		"i", "Hilltop",
		"MH", `N0DEF +\d+s ago, direct`,
		"?", "INFO MHEARD.*",
		"bt", "BTEXT 1 >first", "beacon 1", "BEACON 1 1800", "bdl", `BDL 1 \(none\)`, "bt 2", "There is no such beacon",
		"settings", "CHECK 180000; .*DIGICALL N0DIG-1; FRACK 5; .*UICHECK 30; UNPROTO APZDGD",
		"fr", "FRACK 5", "fr 3", "FRACK cannot be changed by radio",
		"d", "Type more letters: DIGIPEAT DUPLIST",
		"led", "LED is not in digid's terminal: there are no lamps",
		"hello", "Unknown command.*", "", "", "\x1b[2J\x00", "Unknown command.*",
		"?time", `.*12:0\d.*`, "?door", "Shut", "?nothing", "Unknown query.*",
	)
	for _, line := range []string{"digi 0", "bt 1 >mine", "bud N0DEF", "mh _", "dup _", "reset", "restart"} {
		c.types(line, "That is for the sysop.*")
	}
	c.types("tx off", "That needs a one-time code in front", "!overrides reset", "No answer.*", "q", "73")
	if s.wait(time.Hour); c.kinds[len(c.kinds)-1] != "DISC" || len(s.takeFrames(fake.Frame(t, "N0ABC>A:").Source)) > 0 {
		t.Errorf("the connection did not end cleanly: %q", c.kinds)
	}
}

func TestTheSysopChangesABeaconForGood(t *testing.T) {
	s := newSite(t, terminal+sysop)
	s.connect("N0OWN").logIn(1).types(
		"bt 1 >new text", "BTEXT 1 >new text", "beacon 1 10m", "BEACON 1 600", "bdl 1 wide2-1", "BDL 1 WIDE2-1",
		"bt 1 Club", "Warning: .*BTEXT 1 Club", "bt 1 >Gr\xfc\xdfe", "Not done: letters with accents.*", "bt 1 >Grüße", "BTEXT 1 >Grüße",
		"bt 1 >new text", "BTEXT 1 >new text", "bdl 1 WIDE7-7", "Warning: .*", "bdl 1 via wide2-1", "BDL 1 WIDE2-1",
		"beacon 1 5", "Not done: the interval must be.*", "bdl 1 TOOLONGCALL", "Not done: TOOLONGCALL is not a callsign",
		"bt >no number", "Not done: write the beacon's number first.*", "bt 2 >x", "Not done: there is no beacon 2.*",
	)
	s.powerCut()
	s.packets()
	s.wait(35 * time.Minute)
	s.wantPackets("N0DIG-1>APZDGD,WIDE2-1:>new text", "N0DIG-1>APZDGD,WIDE2-1:>new text")
	const shown = `"Override of beacon 1 interval":"600; the configuration has 1800"`
	if !strings.Contains(s.status("terminal"), shown) || !strings.Contains(s.console("overrides"), "beacon 1 text") {
		t.Errorf("the page has %s, and the console %q", s.status("terminal"), s.console("overrides"))
	}

	beacons := s.config.Settings.Beacons
	s.config.Settings.Beacons = append([]core.Beacon{{Info: ">above", Dest: beacons[0].Dest}}, beacons...)
	if s.reload(); !strings.Contains(s.console("overrides"), "beacon 2 text: >new text") {
		t.Errorf("with a beacon added above: %q", s.console("overrides"))
	}
	s.config.Settings.Beacons = beacons
	s.reload()
	beacons[0].Info = ">edited"
	s.reload()
	s.connect("N0OWN").logIn(2).types("bt", "BTEXT 1 >edited", "beacon", "BEACON 1 600", "reset", "All settings.*", "beacon", "BEACON 1 1800")
	if s.powerCut(); s.status("terminal") != "" || s.console("overrides") != "There are no overrides" {
		t.Errorf("after RESET the page has %s", s.status("terminal"))
	}
}

func TestDigipeatStopsRepeatsAndNotBeacons(t *testing.T) {
	s := newSite(t, terminal+sysop)
	c := s.connect("N0OWN").logIn(1)
	c.types("digipeat 2", "Not done.*", "DIGIPEAT 0", "DIGIPEAT 0")
	s.powerCut()
	s.hear("N0ABC>APRS,WIDE1-1:>a")
	s.wait(25 * time.Minute)
	s.wantPackets("N0DIG-1>APZDGD:>first")
	s.console("!overrides reset")
	s.hear("N0ABC>APRS,WIDE1-1:>b")
	s.wantPackets("N0ABC>APRS,N0DIG-1*:>b")
}

func TestBudlistReplacesThatOfAnImportedStation(t *testing.T) {
	s := newSite(t, terminal+sysop, "rules.lua", `local uidigi = require "digi.uidigi"
uidigi.budlist("N0OLD") uidigi.trace("WIDE", { replace = true }) digi.route(uidigi.route)`)
	c := s.connect("N0OWN").logIn(1)
	try := func(text string, want ...string) {
		t.Helper()
		s.hear("N0OLD-1>APRS,WIDE1-1:>" + text)
		s.hear("N0BAD-9>APRS,WIDE1-1:>" + text)
		s.wantPackets(want...)
	}
	c.types("bud", "BUDLIST N0OLD", "uitrace", "UITRACE WIDE", "uitrfl", "UITRFL 4")
	try("a", "N0BAD-9>APRS,N0DIG-1*:>a")
	c.types("bud n0bad, n0odd-2", "BUDLIST N0BAD,N0ODD-2")
	try("b", "N0OLD-1>APRS,N0DIG-1*:>b")
	c.types("bud _", `BUDLIST \(none\)`, "dup _", "The duplicate table is empty", "mh _", "Nobody has been heard")
	try("b", "N0OLD-1>APRS,N0DIG-1*:>b", "N0BAD-9>APRS,N0DIG-1*:>b")
	c.types("dup _", "Not done: the table can be cleared only once.*")
}

func TestClearingTheDuplicateTableDoesNotTurnTheGuardOff(t *testing.T) {
	s := newSite(t, "[addons.eager]", "addons/eager.lua", `digi.on("heard", function() digi.duplicates.clear() end)`)
	for range 4 {
		s.hear("N0ABC>APRS,WIDE1-1:>a")
	}
	s.wantPackets("N0ABC>APRS,N0DIG-1*:>a", "N0ABC>APRS,N0DIG-1*:>a")
}

func TestTheLoginTakesEachCodeOnceAndEnds(t *testing.T) {
	s := newSite(t, terminal+"idle = '1h'\n"+sysop+"[addons.door]", "addons/door.lua", door)
	c := s.connect("N0OWN")
	c.types("sysop secret", "That is no code.*", "sysop "+s.listed(1)+"\rbt 1 >ahead", "You are the sysop.*\nBTEXT 1 >ahead", "?door", "Open", "status", "Up .*")
	if got := c.read(300); got != "Your rights have ended" {
		t.Errorf("after five minutes: %q", got)
	}
	c.types("digi 0", "That is for the sysop.*", "?door", "Shut", "info "+s.listed(2), "INFO cannot be changed by radio")
	s.powerCut()
	s.ask("N0BAD", s.listed(1)+" door", spent)

	s.connect("N0OWN").logIn(3)
	c = s.connect("N0OWN") // whoever connects again has to log in again
	c.types("digi 0", "That is for the sysop.*", "sysop "+s.listed(2), spent, "sysop 000000", "Wrong code.*", "sysop 000001", "Wrong code.*")
	if !slices.Contains(c.kinds, "DISC") {
		t.Errorf("three refusals did not end the connection: %q", c.kinds)
	}
	s.disk.full = true
	s.connect("N0OWN").types("sysop "+s.listed(4), "Not done: the station cannot save the code", "digi 0", "That is for the sysop.*")
	newSite(t, terminal).connect("N0OWN").types("sysop 123456", "This station has no sysop login.*")
}

func TestRestartAndTransmitterOffAreAnsweredFirst(t *testing.T) {
	s := newSite(t, terminal+sysop)
	c := s.connect("N0OWN").logIn(1)
	if c.types("restart", "The station reads its files again.*"); s.reloads != 1 || !slices.Contains(c.kinds, "DISC") {
		t.Errorf("%d reloads after %q", s.reloads, c.kinds)
	}
	c = s.connect("N0OWN").logIn(2)
	if s.reload(); c.read(5) != "The service has stopped, or is starting again" {
		t.Errorf("a reload gave %q", c.kinds)
	}
	s.connect("N0OWN").logIn(3).types("tx off", "Transmitter off: 1, 2, in 8 s")
	if port, _ := s.engine.Port("1"); !port.Muted {
		t.Error("the port is not muted")
	}

	s = newSite(t, terminal+sysop)
	s.connect("N0OWN").logIn(1).typeRaw("tx off\r")
	s.engine.End()
	s.powerCut()
	if port, _ := s.engine.Port("1"); !port.Muted {
		t.Error("a stop within the 8 s has lost the mute")
	}
}

func TestAServiceThatNobodyCanReachIsWarnedOf(t *testing.T) {
	s := newSite(t, terminal+"[addons.club]", "addons/club.lua", `digi.listen(function() end)`)
	if log := strings.Join(s.log, "\n"); !strings.Contains(log, "gets no connection to N0DIG-1") || !strings.Contains(log, "club.lua:1") {
		t.Errorf("the log has %q", log)
	}
}

func TestCallsThroughDigipeatersToAnAliasAndOfVersion22(t *testing.T) {
	s := newSite(t, terminal+"alias = 'hill'")
	if c, _ := s.call("N0ABC>HILL,N0ONE*,N0TWO"); c.kinds != nil {
		t.Errorf("a frame that was still on its way got %q", c.kinds)
	}
	c := &caller{site: s, header: "N0ABC>HILL,N0ONE,N0TWO*"}
	c.send(sabme, true)
	if f := s.frames[0]; f.Type() != "FRMR" || f.Header() != "HILL>N0ABC,N0TWO,N0ONE" {
		t.Errorf("SABME got %s %s", f.Type(), f.Header())
	}
	if _, text := s.call(c.header); !strings.HasPrefix(text, "HILL, digid") {
		t.Errorf("got %q", text)
	}
}

func TestConnectionsAreLimitedInNumberAndIdleTime(t *testing.T) {
	s := newSite(t, terminal+"limit = 2")
	first := s.connect("N0ONE")
	s.connect("N0TWO") // and vanishes
	if c, _ := s.call("N0TRI>N0DIG-1"); !slices.Equal(c.kinds, []string{"DM"}) {
		t.Errorf("the third caller got %q", c.kinds)
	}
	if first.read(280); slices.Contains(first.kinds, "DISC") {
		t.Errorf("closed too soon: %q", first.kinds)
	}
	if first.read(30); !slices.Contains(first.kinds, "DISC") {
		t.Errorf("not closed after five minutes: %q", first.kinds)
	}
	s.connect("N0TRI")
	s.connect("N0FOR")
}

func TestAFloodingCallerDelaysNoRepeat(t *testing.T) {
	s := newSite(t, terminal)
	c := s.connect("N0BAD")
	for i := range 3000 {
		c.typeRaw(strings.Repeat("help\r", 40))
		c.send(poll, true)
		stranger := &caller{site: s, header: fmt.Sprintf("Q%d>N0DIG-1", i)}
		stranger.send([]string{sabm, sabme, disc}[i%3], true)
		if s.wait(100 * time.Millisecond); i%100 == 0 {
			s.frames = nil
			s.engine.Hear(core.Reception{Port: "1", Data: fake.Frame(t, fmt.Sprint("N0ABC>APRS,WIDE1-1:>", i)).Bytes()})
			if len(s.frames) != 1 || !s.frames[0].IsUI() {
				t.Fatalf("packet %d was not repeated at once: %v", i, s.frames)
			}
		}
	}
	port, _ := s.engine.Port("1")
	if used := port.Shares[core.ClassOwn].Used; used > 0.12 || used < 0.05 {
		t.Errorf("connections took %.3f of the time", used)
	}
}

func TestMistakesInTheTerminalsTable(t *testing.T) {
	expectMistake(t, "[addons.terminal]\nmaxframe = 8", "", ":6: add-on terminal: maxframe: must be from 1 to 7")
	expectMistake(t, "[addons.terminal]\nalias = 'hilltops'", "", ":6: add-on terminal: alias: must be 1 to 6")
}

func TestTheClubServiceOfTheGuide(t *testing.T) {
	page, err := os.ReadFile("../docs/guides/terminal.md")
	if err != nil {
		t.Fatal(err)
	}
	script := regexp.MustCompile("(?s)```lua\n(.*?)```").FindSubmatch(page)[1]
	c, text := newSite(t, "[addons.club]", "addons/club.lua", string(script)).call("N0ABC>CLUB")
	if text != "Hello N0ABC. Type NEWS or BYE." {
		t.Errorf("greeted with %q", text)
	}
	c.typeRaw("ne")
	c.types("ws\r\n"+strings.Repeat("x", 1000), "We meet on Friday.*\nType NEWS or BYE.", "bye", "")
	if !slices.Contains(c.kinds, "DISC") {
		t.Errorf("got %q", c.kinds)
	}
}
