package display

import (
	"testing"

	"digid/core/ax25"
)

func TestFramesOfBothModuli(t *testing.T) {
	for body, want := range map[string]string{
		"\x54\xf0hi":     "(I pid=0xf0) hi",
		"\x14\xc9\xf0hi": "(I mod128 pid=0xf0) hi",
		"\x01\xc9":       "(RR mod128) ",
	} {
		if got := Frame(ax25.Frame{Source: ax25.Address{Call: "N0ABC"}, Dest: ax25.Address{Call: "N0DIG"}, Body: body}); got != "N0ABC>N0DIG "+want {
			t.Errorf("%q gave %q", body, got)
		}
	}
}
