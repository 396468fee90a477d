package addons_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/hotp"
	"github.com/pquerna/otp/totp"

	"digid/internal/test/stationtest"
	"digid/internal/test/testenv"
)

const (
	// secret is that of RFC 4226, whose codes from number 1 are 287082, 359152, 969429, 338314, 254676, 287922.
	secret = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"
	sysop  = "[addons.sysop]\nsecret = '" + secret + "'\n"
	door   = `digi.query("door", function(q) return q.owner and "Open" or "Shut" end)`
	spent  = "That code has been sent before"
)

func newDoor(t *testing.T, options string) *site {
	return newSite(t, sysop+options+"\n[addons.door]", "addons/door.lua", door)
}

func (s *site) listed(number int) string {
	code, err := hotp.GenerateCode(secret, uint64(number))
	if err != nil {
		s.t.Fatal(err)
	}
	return code
}

// timed is the code of an app whose clock is this far ahead of the station's.
func (s *site) timed(ahead time.Duration) string {
	code, err := totp.GenerateCode(secret, s.engine.Now().Add(ahead))
	if err != nil {
		s.t.Fatal(err)
	}
	return code
}

func (s *site) wrong() string {
	return "Wrong code; the time here is " + s.engine.Now().Format("2006-01-02 15:04 UTC")
}

func TestACodeGivesAnyHandlerTheSysopsRightsOnce(t *testing.T) {
	stationtest.Expect(t, stationtest.Folder(t, map[string]string{
		"digid.toml": stationtest.OnePort + "[messages]\nretries = []\n" + sysop + "[addons.door]", "addons/door.lua": door,
	}), `
start 2005-03-18T01:58:29Z
# The time-based code is a vector of RFC 6238.
0 rx 1 N0OWN>APRS::N0DIG-1  :081804 door{1
0 tx 1 N0DIG-1>APZDGD::N0OWN    :ack1
0 tx 1 N0DIG-1>APZDGD::N0OWN    :Open{<*>
2 rx 1 N0OWN>APRS,N0ONE*::N0DIG-1  :081804 door{1
10 rx 1 N0BAD>APRS::N0DIG-1  :081804 door
10 tx 1 N0DIG-1>APZDGD::N0BAD    :That code has been sent before
20 rx 1 N0OWN>APRS::N0DIG-1  :door
20 tx 1 N0DIG-1>APZDGD::N0OWN    :Shut{<*>
30 rx 1 N0GATE>APRS:}N0OWN>APRS,TCPIP,N0GATE*::N0DIG-1  :287 082 ?DOOR
30 tx 1 N0DIG-1>APZDGD::N0OWN    :Open{<*>
# Codes of the list may be skipped, and are then gone.
40 rx 1 N0OWN>APRS::N0DIG-1  :338314 door
40 tx 1 N0DIG-1>APZDGD::N0OWN    :Open{<*>
50 rx 1 N0OWN>APRS::N0DIG-1  :969429 door
50 tx 1 N0DIG-1>APZDGD::N0OWN    :Wrong code; the time here is 2005-03-18 01:59 UTC
60 rx 1 N0ABC>APRS::N0DIG-1  :meet me on 145500`)
}

func TestTheWindowOfTime(t *testing.T) {
	for ahead, good := range map[time.Duration]bool{-120: false, -90: true, 0: true, 30: true, 60: false} {
		s := newDoor(t, "")
		s.ask("N0OWN", s.timed(ahead*time.Second)+" door", map[bool]string{true: "Open", false: s.wrong()}[good])
	}
}

func TestCodesStaySpent(t *testing.T) {
	s := newDoor(t, "")
	lost, used := s.timed(-30*time.Second), s.timed(0)
	s.ask("N0OWN", used+" door", "Open")
	s.ask("N0OWN", s.listed(1)+" door", "Open")
	s.powerCut()
	s.ask("N0BAD", lost+" door", spent)
	for range 10 { // none of these is a guess
		s.ask("N0BAD", used+" door", spent)
		s.ask("N0BAD", s.listed(1)+" door", spent)
		s.powerCut()
	}
	s.ask("N0OWN", s.listed(2)+" door", "Open")
}

func TestAnOldCodeAfterTheClockIsSetBack(t *testing.T) {
	s := newDoor(t, "")
	first, boot := s.timed(0), s.boot
	for range 210 { // more than are remembered one by one
		s.ask("N0OWN", s.timed(0)+" door", "Open")
		s.wait(5 * time.Minute)
	}
	s.powerCut()
	s.boot = boot
	s.ask("N0BAD", first+" door", spent)
}

func TestAClockThatIsYearsWrong(t *testing.T) {
	s := newDoor(t, "")
	s.boot = s.boot.Add(10 * year)
	s.ask("N0OWN", s.timed(0)+" door", "Open")
	s.boot = s.boot.Add(-10 * year)
	s.ask("N0OWN", s.timed(0)+" door", "Open")

	early := s.timed(time.Hour)
	s.ask("N0OWN", early+" door", s.wrong())
	s.wait(time.Hour)
	s.ask("N0BAD", early+" door", spent)

	s.powerCut()
	s.boot = time.Unix(30*40, 0).UTC() // the time-based code is now number 40 of the list
	s.ask("N0BAD", s.listed(40)+" door", s.wrong())
	s.ask("N0OWN", s.listed(1)+" door", "Open")
}

func TestGuessingLocksOut(t *testing.T) {
	s := newDoor(t, "time_codes = false")
	s.ask("N0OWN", s.timed(0)+" door", "Wrong code")
	for i := range 3 {
		s.ask(fmt.Sprint("N0BAD-", i+1), fmt.Sprintf("%06d door", i), "Wrong code")
		s.ask("N0BAD", fmt.Sprintf("%06d door", i), spent)
		s.powerCut()
	}
	s.ask("N0BAD", "111111 door", "Too many wrong codes; locked for 15m")
	s.powerCut()
	s.boot = s.boot.Add(year)
	s.ask("N0OWN", s.listed(1)+" door", "Too many wrong codes; locked for 15m")
	s.wait(15 * time.Minute)
	s.ask("N0BAD", s.listed(1)+" door", spent)
	s.ask("N0BAD", "222222 door", "Too many wrong codes; locked for 30m")
	s.wait(30 * time.Minute)
	s.ask("N0OWN", s.listed(2)+" door", "Open")

	for i := range 5 {
		s.tell("N0BAD", fmt.Sprintf("33333%d door", i))
	}
	if got := s.sent[len(s.sent)-1]; !strings.HasSuffix(got, "locked for 15m") {
		t.Errorf("a good code did not start the count anew: %s", got)
	}
	s.sent = nil
	s.console("!unlock")
	s.ask("N0OWN", s.listed(3)+" door", "Open")
}

func TestNothingIsDoneOnAFullDisk(t *testing.T) {
	const cannot = "Not done: the station cannot save the code"
	s := newDoor(t, "")
	s.disk.full = true
	s.ask("N0OWN", s.listed(1)+" door", cannot)
	s.ask("N0BAD", "111111 door", cannot)
	s.disk.full = false
	s.ask("N0BAD", s.listed(1)+" door", spent)
	s.ask("N0OWN", s.listed(2)+" door", "Open")
}

func TestANewSecretStartsItsOwnList(t *testing.T) {
	s := newSite(t, "[addons.sysop]\nsecret = 'jbsw y3dp ehpk 3pxp'\n[addons.door]", "addons/door.lua", door)
	s.ask("N0OWN", "996554 door", "Open")
	s.config.Addons[0].Options["secret"] = secret
	s.reload()
	s.ask("N0OWN", s.listed(1)+" door", "Open")
	if slices.ContainsFunc(s.log, func(line string) bool { return strings.Contains(line, secret) }) {
		t.Errorf("the secret is in the log: %q", s.log)
	}
}

func TestMistakesInASecret(t *testing.T) {
	expectMistake(t, "[addons.sysop]\nsecret = 'GEZDGNBV'", "", ":6: add-on sysop: secret: a secret needs at least 16 characters")
	expectMistake(t, "[addons.sysop]\nsecret = 'my password of 1890'", "", "only the letters A to Z")
}

func TestACodeOpensTheOwnerLinesOfAMesFile(t *testing.T) {
	testenv.Program(t, "sh", "dash")
	s := newSite(t, sysop+"[addons.mes]\nfile = 'club.mes'", "club.mes", "?fan\n!!echo on >> fan.txt\n")
	for _, text := range []string{"?fan", s.listed(1) + " ?fan", s.listed(1) + " ?fan"} {
		s.tell("N0OWN", text)
	}
	if ran, err := os.ReadFile(filepath.Join(s.config.Dir, "fan.txt")); string(ran) != "on\n" {
		t.Errorf("the program wrote %q, %v", ran, err)
	}
}

func TestATypoInUnlockEndsNoCodes(t *testing.T) {
	s := newDoor(t, "")
	expect := func(command, want string) {
		t.Helper()
		if got := s.console(command); got != want {
			t.Errorf("%s: got %q, want %q", command, got, want)
		}
	}
	expect("!unlock 5000", "That ends codes 1 to 4999; if you mean it: !unlock 5000 yes")
	expect("!unlock 0", "The list starts at 1")
	expect("!unlock 1O", "Give the number of the list's next code")
	s.ask("N0OWN", s.listed(1)+" door", "Open")
	expect("!unlock 52", "Codes are taken again; the list goes on at 52")
	expect("!unlock 5000 yes", "Codes are taken again; the list goes on at 5000")
	s.ask("N0OWN", s.listed(5000)+" door", "Open")
}
