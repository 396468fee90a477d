package modem_test

import (
	"fmt"
	"testing"

	"digid/internal/test/keying"
)

func TestAFSKHearsRoundedKeyingAt300(t *testing.T) {
	for _, code := range []string{"", "il2p"} {
		for _, s := range []keying.Faults{{BT: 0.5}, {BT: 0.3}, {BT: 0.25}, {BT: 0.3, Offset: 90}, {BT: 0.3, Fast: 0.02}} {
			t.Run(fmt.Sprintf("%s%+v", code, s), func(t *testing.T) {
				a := newAir(t, 300, 9600)
				a.config.FEC = code
				if got := len(a.score(10, func(f []byte) []float32 { return a.hiss(a.sendBy(s, f), 9) })); got < 9 {
					t.Errorf("heard %d of 10", got)
				}
			})
		}
	}
}

// No flag follows an IL2P frame, so its retry waits for the burst's end, which is over 100 ms later.
func TestAFSKFlushDeliversALateRetryAt300(t *testing.T) {
	a := newAir(t, 300, 9600)
	a.config.FEC = "il2p"
	for range 5 {
		frame := a.frame()
		audio := a.hiss(a.sendBy(keying.Faults{BT: 0.25}, frame), 10)
		a.expect(audio[:len(audio)-len(a.silence(130))], frame)
	}
}

func TestAFSKFollowsAClockFivePercentOff(t *testing.T) {
	atBothBauds(t, 9600, func(a air) {
		for _, fast := range []float64{-0.05, 0.05} {
			if got := len(a.score(20, func(f []byte) []float32 { return a.hiss(a.sendBy(keying.Faults{Fast: fast}, f), 9) })); got < 18 {
				a.Errorf("%+.0f%%: heard %d of 20", 100*fast, got)
			}
		}
	})
}
