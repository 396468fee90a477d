package wildcard

import (
	"slices"
	"strings"
	"testing"
)

func TestCalls(t *testing.T) {
	calls := NewCalls([]string{"wide", "WIDE!-!", "*1", "*-0", "@0???", "GATE-0", "*"})
	for call, want := range map[string][]int{
		"WIDE": {0, 3, 6}, "wide1-1": {1, 2, 6}, "WIDE-1": {2, 6}, "N0A-9": {4, 6}, "GATE": {3, 5, 6}, "GATE-10": {6},
	} {
		if got := calls.Match(call); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", call, got, want)
		}
	}
}

func TestText(t *testing.T) {
	for _, c := range []struct {
		pattern, text string
		want          bool
	}{
		{"hello*", "HELLO there", true}, {"hello", "hello there", false}, {"a*bc", "abxbc", true},
		{"ping?", "pingx", false}, {"*", "", true}, {strings.Repeat("*a", 40) + "b", strings.Repeat("a", 200), false},
	} {
		if Text(c.pattern, c.text) != c.want {
			t.Errorf("%q on %q: want %v", c.pattern, c.text, c.want)
		}
	}
}

func TestParts(t *testing.T) {
	for pattern, want := range map[string]bool{"abcab": true, "ab": false, "a*b": true, "*c*": true, "abc*cab": false, "*b*b*b": false} {
		if Parts(strings.Split(pattern, "*"), "abcab") != want {
			t.Errorf("%s: want %v", pattern, want)
		}
	}
}
