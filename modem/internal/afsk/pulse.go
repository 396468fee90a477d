package afsk

import (
	"math"
	"math/cmplx"
)

// Some transmitters glide from tone to tone to save bandwidth, and a narrow filter does much the
// same to any signal. A lone bit then never reaches its tone, and what a bit sounds like depends
// on both of its neighbours. The two correlators between them still catch nearly all of it, so the
// filter that matches it is a mix of the two.

// pulse is the shape of a bit, as the mix of a symbol's two tones that matches each state.
type pulse struct {
	mix   [4][states]float32 // see dsp.Expectation
	ahead uint               // 1 if a bit's shape depends on the next bit
}

// squarePulse changes tone at once, so a bit is its own tone alone.
var squarePulse = pulse{mix: [4][states]float32{0: {1, 0, 1, 0, 1, 0, 1, 0}, 2: {0, 1, 0, 1, 0, 1, 0, 1}}}

// roundedPulse returns the shape, as k sees it, of bits whose changes of tone went through a Gaussian
// filter. blur is that filter's standard deviation in bits, which is 0.1325/BT. Both tones are
// offset radians a bit above k's. The phase stays that of square keying, so a channel serves for both.
func roundedPulse(k *correlator, blur, offset float64) pulse {
	const points = 10 // across the window
	half := (k.omega[1] - k.omega[0]) * perBit / 2
	// rounding is how far the phase strays from square keying, t bits from a change to mark.
	rounding := func(t float64) float64 {
		u := math.Abs(t) / blur
		return 2 * half * blur * (math.Exp(-u*u/2)/math.Sqrt(2*math.Pi) - u*math.Erfc(u/math.Sqrt2)/2)
	}
	var heard [states]symbol
	var shared, noise float64 // in the two correlators
	for i := range points {
		t := ((float64(i)+0.5)/points - 0.5) * 1.25
		w, turn := matched(t), cmplx.Rect(1, half*t)
		shared, noise = shared+w*w*real(turn*turn), noise+w*w
		early, late := rounding(t+0.5)-2*half*min(0, t+0.5), rounding(t-0.5)+2*half*max(0, t-0.5)
		for state := range heard {
			before, level, after := float64(state>>2), float64(state>>1&1), float64(state&1)
			x := cmplx.Rect(w, (offset+half*(2*level-1))*t+(level-before)*early+(after-level)*late)
			heard[state][0] += x * turn
			heard[state][1] += x * cmplx.Conj(turn)
		}
	}
	p, overlap := pulse{ahead: 1}, shared/noise
	for state, h := range heard {
		// Noise that both correlators hear must not count twice.
		mix := symbol{cmplx.Conj(h[0] - scale(h[1], overlap)), cmplx.Conj(h[1] - scale(h[0], overlap))}
		mix = mix.times(1 / math.Sqrt((1-overlap*overlap)*real(mix[0]*h[0]+mix[1]*h[1])))
		for tone, z := range mix {
			p.mix[2*tone][state], p.mix[2*tone+1][state] = float32(real(z)), float32(imag(z))
		}
	}
	return p
}
