package suggest

import (
	"slices"
	"strings"
	"testing"
)

var keys = []string{"callsign", "position", "port", "ports", "tx_delay", "type", "ptt"}

func TestClosest(t *testing.T) {
	for word, want := range map[string]string{
		"calsign": "callsign", "CALLSIGN": "callsign", "call": "callsign", "mycallsign": "callsign",
		"tpye": "type", "TxDelay": "tx_delay", "tx-dleay": "tx_delay", "prots": "ports", "pos": "position",
		"colour": "", "": "", "p": "", "path": "", strings.Repeat("callsign", 20): "",
	} {
		if got, ok := Closest(word, keys); got != want || ok != (want != "") {
			t.Errorf("%q: got %q, %v, want %q", word, got, ok, want)
		}
	}
}

func TestHint(t *testing.T) {
	for want, candidates := range map[string][]string{
		``:                                   nil,
		`; did you mean "vhf"?`:              {"sat", "vhf"},
		`; the only choice is "sat"`:         {"sat"},
		`; the choices are "1", "2" and "3"`: {"1", "2", "3"},
	} {
		if got := Hint("uhf", candidates); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if got := List(slices.Repeat([]string{"a"}, 25)); !strings.HasSuffix(got, `"a" and 5 more`) {
		t.Errorf("got %s", got)
	}
}
