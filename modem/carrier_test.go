package modem_test

import (
	"math"
	"slices"
	"testing"

	"digid/internal/test/keying"
	"digid/modem"
)

// carrier returns the carrier detect after each bit's worth of audio.
func (a air) carrier(rx *modem.Receiver, audio []float32) (busy []bool) {
	for block := range slices.Chunk(audio, a.config.Rate/a.config.Baud) {
		rx.Write(block)
		busy = append(busy, rx.Busy())
	}
	return busy
}

func (a air) openSquelch(bits int) []float32 { return a.radio(a.silence(bits), math.Inf(-1)) }

func TestAFSKCarrierDetectIgnoresWhatIsNotData(t *testing.T) {
	const bits = 6000
	atBothBauds(t, 12000, func(a air) {
		for name, audio := range map[string][]float32{
			"silence":               a.silence(bits),
			"hiss":                  a.hiss(a.silence(bits), 10),
			"open squelch":          a.openSquelch(bits),
			"de-emphasised squelch": a.deemphasise(a.openSquelch(bits)),
			"a whistle":             a.tone(a.hiss(a.silence(bits), 20), 1650, 1),
			"a weak whistle":        a.tone(a.hiss(a.silence(bits), 10), 1700, 1),
			"hum":                   a.tone(a.hiss(a.silence(bits), 60), 100, 1),
		} {
			busy := a.carrier(a.receiver(func(modem.Frame) {}), audio)
			if n := len(slices.DeleteFunc(busy, func(b bool) bool { return !b })); n > bits/100 {
				a.Errorf("busy for %d of %d bits of %s", n, bits, name)
			}
		}
	})
}

func TestAFSKCarrierDetectIsPrompt(t *testing.T) {
	atBothBauds(t, 12000, func(a air) {
		rx := a.receiver(func(modem.Frame) {})
		// settle returns the bits of audio after which the carrier detect is right for good.
		settle := func(audio []float32, want bool) int {
			busy := a.carrier(rx, audio)
			slices.Reverse(busy)
			return len(busy) - slices.Index(append(busy, !want), !want)
		}
		var on, off []int
		for range 21 {
			on = append(on, settle(a.radio(a.send(a.frame()), 15), true))
			off = append(off, settle(a.openSquelch(200), false))
		}
		if slices.Sort(on); on[10] > 32 {
			a.Errorf("flags raised it after %v bits", on)
		}
		for _, delays := range [][]int{on, off} {
			if slices.Sort(delays); delays[10] > 48 || delays[20] > 100 {
				a.Errorf("on after %v bits, off after %v", on, off)
			}
		}
	})
}

func TestAFSKCarrierDetectHoldsThroughARoundedSignal(t *testing.T) {
	a := newAir(t, 300, 9600)
	for _, snr := range []float64{30, 12} {
		var busy []bool
		for range 10 {
			audio := a.hiss(a.sendBy(keying.Faults{BT: 0.3}, a.frame()), snr)
			all := a.carrier(a.receiver(func(modem.Frame) {}), audio)
			busy = append(busy, all[120+96:len(all)-130]...) // the frame, without the pauses and the preamble
		}
		total := len(busy)
		if n := len(slices.DeleteFunc(busy, func(b bool) bool { return b })); n > total/50 {
			t.Errorf("at %v dB: clear for %d of %d bits", snr, n, total)
		}
	}
}
