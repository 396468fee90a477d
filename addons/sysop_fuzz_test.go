package addons_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"digid/core/ax25"
)

// opensAfter reports whether the first code of the list still works after this text was on the air.
func opensAfter(t *testing.T, to, text string) bool {
	s := newDoor(t, "")
	s.hear("N0OWN>APRS:" + message(to, ax25.Escape(text)))
	s.sent = nil
	s.tell("N0BAD", "287082 door")
	return slices.ContainsFunc(s.sent, func(info string) bool { return strings.HasPrefix(info, message("N0BAD", "Open")) })
}

// codeIsSpent puts the code, in one of its spellings, between any two texts that fit a message and add no digit to it.
func codeIsSpent(t *testing.T, before, after string, form uint8) {
	const digits, room = "0123456789", 67 - len("287 082")
	before = strings.TrimRight(before[:min(len(before), room)], digits)
	after = strings.TrimLeft(after[:min(len(after), room-len(before))], digits)
	to, text := []string{"N0DIG-1", "N0DEF"}[form%2], before+[]string{"287082", "287 082", "287-082"}[form%3]+after
	if opensAfter(t, to, text) {
		t.Errorf("the code still works after %q went to %s", text, to)
	}
}

func TestACodeIsFoundAmongAnyText(t *testing.T) {
	if !opensAfter(t, "N0DEF", "287 and 082") {
		t.Fatal("a code that was never on the air does not work")
	}
	text := rapid.StringMatching(`([0-9]{1,7}|[ ,.:;!?{}%-]|door|tx off|ack){0,12}`)
	for seed := range 40 {
		codeIsSpent(t, text.Example(2*seed), text.Example(2*seed+1), uint8(seed))
	}
}

func FuzzCodeFinder(f *testing.F) {
	for form, around := range [][2]string{{"", ""}, {"", ",tx off"}, {"tx off ", "."}, {strings.Repeat("111 ", 15), ""}, {"\x00\r\xff", "{1"}, {"ack", ""}} {
		f.Add(around[0], around[1], uint8(form))
	}
	f.Fuzz(codeIsSpent)
}
