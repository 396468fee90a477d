package numeral

import (
	"math"
	"testing"
)

// FuzzParse checks that a number survives being printed and read again. Its text is no longer than a Lua string.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"010", " -1.5e3 ", "0x1F", ".5", "1e999", "nan", "1_0", "0x.8p1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, ok := Parse(text)
		if !ok || math.Abs(n) > 1e308 {
			return
		}
		if again, ok := Parse(Format(n)); !ok || Format(again) != Format(n) {
			t.Errorf("%q is %s, which reads as %v", text, Format(n), again)
		}
	})
}
