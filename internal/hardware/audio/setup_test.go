package audio

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func readSetup(text string) (s setup, complete bool) {
	for line := range strings.SplitSeq(text, "\n") {
		if s.read(line) {
			return s, true
		}
	}
	return s, false
}

func TestSetupIsThatOfTheFirstBlock(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := rapid.IntRange(0, 9999999)
		want := setup{number.Draw(t, "rate"), number.Draw(t, "buffer"), number.Draw(t, "period")}
		block := "Its setup is:\n  rate         : %d\n  exact rate   : 7 (7/1)\n  buffer_size  : %d\n  period_size  : %d\n"
		got, complete := readSetup(fmt.Sprintf(block, want.rate, want.buffer, want.period) + fmt.Sprintf(block, 1, 2, 3))
		if !complete || got != want {
			t.Fatalf("got %+v", got)
		}
	})
}

func TestRateThatIsNotGrantedIsRefused(t *testing.T) {
	for granted, fine := range map[int]bool{48000: true, 47999: true, 48090: true, 44100: false, 48200: false} {
		err := (&setup{rate: granted}).check(mono)
		if (err == nil) != fine || !fine && !strings.Contains(err.Error(), fmt.Sprint("set rate = ", granted)) {
			t.Errorf("%d gave %v", granted, err)
		}
	}
}

// FuzzSetup holds that no number has more than seven digits. A child's lines are cut at 512 bytes.
func FuzzSetup(f *testing.F) {
	f.Add("  rate : 48000\n  buffer_size  : 9600\n  period_size  : 480")
	f.Add("  buffer_size : 99999999999999999999\n  period_size : -1")
	f.Fuzz(func(t *testing.T, text string) {
		if s, _ := readSetup(text); min(s.rate, s.buffer, s.period) < 0 || max(s.rate, s.buffer, s.period) > 9999999 {
			t.Fatalf("%+v", s)
		}
	})
}
