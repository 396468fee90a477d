package addons_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

const (
	locked = "Too many wrong codes; locked for 15m"
	gated  = "N0GATE>APRS:}N0SYS>APRS,TCPIP,N0GATE*:"
)

func TestACodeIsSpentWhateverBecomesOfItsMessage(t *testing.T) {
	const direct, screen = "N0SYS>APRS:", `digi.on("message", function(q) return q.from == "N0SYS" and digi.drop("no") end)`
	for name, c := range map[string]struct {
		packet string
		before func(*site)
	}{
		"a rate limit": {direct + message("N0DIG-1", "%s door{1"), func(s *site) {
			s.config.Settings.Messages.PerSender = 1
			s.reload()
			s.tell("N0SYS", "door")
		}},
		"too many hops": {"N0SYS>APRS,N0ONE,N0TWO*:" + message("N0DIG-1", "%s door"), func(s *site) {
			s.config.Settings.Messages.MaxHops = 1
			s.reload()
		}},
		"a loop":            {"N0SYS>APRS,N0DIG-1*:" + message("N0DIG-1", "%s door"), nil},
		"the own callsign":  {"N0DIG-1>APRS:" + message("N0DIG-1", "?%s door"), nil},
		"another addressee": {direct + message("N0DIG", "tx off %s<0x0d>"), nil},
		"the wrong place":   {direct + message("N0DIG-1", "door %s{1"), nil},
		"a second place":    {direct + message("N0DIG-1", "000000 %s door"), nil},
		"a hook":            {direct + message("N0DIG-1", "%s"), nil},
		"two headers":       {"N0ONE>APRS:}" + gated + message("N0DIG-1", "%s door{1"), nil},
	} {
		t.Run(name, func(t *testing.T) {
			script := door
			if name == "a hook" || name == "two headers" {
				script += screen
			}
			s := newSite(t, sysop+"[addons.door]", "addons/door.lua", script)
			if c.before != nil {
				c.before(s)
			}
			for i, code := range []string{s.listed(1), s.timed(0)} {
				s.hear(fmt.Sprintf(c.packet, code))
				s.powerCut()
				s.sent = nil
				s.ask(fmt.Sprint("N0BAD-", i+1), code+" door", spent)
				if c.before != nil {
					c.before(s)
				}
			}
			s.sent = nil
			s.ask("N0OWN", s.listed(2)+" door", "Open")
		})
	}
}

func TestAnIgnoredCodeFromAFastClockIsNotTakenLater(t *testing.T) {
	s := newDoor(t, "")
	early := s.timed(time.Hour)
	s.hear("N0SYS>APRS:" + message("N0DIG", early+" door"))
	for i := range 300 {
		s.hear(gated + message("N0DEF", fmt.Sprintf("%06d", i)))
	}
	s.wait(30 * time.Minute)
	s.ask("N0BAD", early+" door", spent)
}

func TestGuessesFromTheInternetDoNotLockOutTheAir(t *testing.T) {
	s := newDoor(t, "")
	for i := range 5 {
		s.hear(gated + message("N0DIG-1", fmt.Sprintf("%06d door", i)))
	}
	s.sent = nil
	s.ask("N0SYS", s.listed(1)+" door", "Open")
	s.hear(gated + message("N0DIG-1", s.listed(2)+" door"))
	s.expect(message("N0SYS", locked))
	s.console("!unlock")
	s.hear(gated + message("N0DIG-1", s.listed(4)+" door"))
	s.expect(message("N0SYS", "Open"))
}

func TestTwoConsecutiveCodesGetThroughALockout(t *testing.T) {
	// Each message is a sender and its codes: Ln is number n of the list, Tn the app's n half minutes ahead.
	for script, opens := range map[string]bool{
		"N0SYS L1, N0SYS L2":               true,
		"N0SYS T0, N0SYS T1":               true,
		"N0SYS L3 L4":                      true,
		"N0SYS T0 T1":                      true,
		"N0SYS L1, N0BAD 123456, N0SYS L2": true,
		"N0SYS L1, N0SYS L1, N0SYS L2":     true,
		"N0SYS L1, N0SYS 123456, N0SYS L2": false,
		"N0SYS L1, N0SYS L3":               false,
		"N0SYS L1, N0BAD L2":               false,
		"N0SYS L1 L3":                      false,
		"N0SYS L1 L1":                      false,
		"N0SYS L1, N0BAD L1 L2":            false,
	} {
		s, codes := newDoor(t, ""), map[string]string{"123456": "123456"}
		for i := range 5 {
			s.tell("N0BAD", fmt.Sprintf("%06d door", i))
			codes[fmt.Sprint("L", i+1)] = s.listed(i + 1)
		}
		codes["T0"], codes["T1"] = s.timed(0), s.timed(30*time.Second)
		messages := strings.Split(script, ", ")
		for i, m := range messages {
			words, text, want := strings.Fields(m), "", locked
			for _, name := range words[1:] {
				text += codes[name] + " "
			}
			if opens && i == len(messages)-1 {
				want = "Open"
			}
			s.powerCut()
			s.tell(words[0], text+"door")
			if got := s.sent[len(s.sent)-1]; !strings.Contains(got, strings.TrimSuffix(want, "15m")) {
				t.Errorf("%s: message %d got %q, want %q", script, i+1, got, want)
			}
		}
		if s.sent = nil; opens {
			s.ask("N0SYS", s.listed(5)+" door", "Open")
		}
	}
}

func TestACodeWithASlipIsObeyedOrAnsweredAndIsSpent(t *testing.T) {
	const done, notDone = "Blocked: nobody", "Not done. Send a new code, a blank, and then the command"
	s, number := newDoor(t, ""), 0
	for form, want := range map[string]string{
		"ABblock": done, "AB, block": done, "AB:!block": done, "A-B block": done, "blockAB": done, "block,A B.": done,
		"ABdoor": notDone, "door AB": notDone, "tx AB off": notDone, "tx off 1AB": notDone, "AB1 block": notDone, "(A B) block": notDone,
	} {
		number++
		code := s.listed(number)
		s.ask("N0SYS", strings.NewReplacer("A", code[:3], "B", code[3:]).Replace(form), want)
		s.powerCut()
		s.ask("N0BAD", code+" door", spent)
	}
	for i := range 6 {
		s.ask("N0ABC", fmt.Sprintf("14550%dMHz", i))
	}
	s.ask("N0SYS", s.listed(number+1)+" door", "Open")
}

func TestACodeAmidAnyTextIsSpent(t *testing.T) {
	const letters = "abtx ,.:;!?-({%"
	s, random := newDoor(t, ""), rand.New(rand.NewPCG(1, 1))
	noise := func() (text string) {
		for range random.IntN(30) {
			text += string(letters[random.IntN(len(letters))])
		}
		return text
	}
	for number := 1; number <= 60; number++ {
		s.hear("N0SYS>APRS:" + message([]string{"N0DIG-1", "N0DEF"}[number%2], noise()+s.listed(number)+noise()))
		s.powerCut()
		s.sent = nil
		s.ask("N0BAD", s.listed(number)+" door", spent)
	}
}
