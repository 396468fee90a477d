package afsk

import (
	"math"
	"math/cmplx"
)

// channel is what a transmitter, two radios and a clock have made of the tones. Twist shows in amp.
// Wrong frequencies, the radios' phase shifts and a clock that is early or late all show in turn,
// so none of them has to be measured by itself.
type channel struct {
	amp      [2]float64       // of each tone; their mean square is 1
	rotation [2][2]complex128 // of the phase, from the middle of a bit to the middle of the next, by their levels
}

// idealChannel has exactly the tones of k, and bits of that many readings.
func idealChannel(k *correlator, bit float64) channel {
	c := channel{amp: [2]float64{1, 1}}
	for from := range 2 {
		for to := range 2 {
			c.rotation[from][to] = cmplx.Rect(1, (k.omega[from]+k.omega[to]-k.omega[0]-k.omega[1])*bit/2)
		}
	}
	return c
}

// guess decides a bit by its amplitudes alone. It errs more often than the trellis, but it does
// not rely on turn, so learning from it cannot settle on a wrong turn that confirms itself.
func (c *channel) guess(sizes [2]float64, gain float64) byte {
	lead := c.amp[0]*(sizes[0]-gain*c.amp[0]/2) - c.amp[1]*(sizes[1]-gain*c.amp[1]/2)
	return byte(math.Float64bits(lead) >> 63)
}

// channelEstimator learns a channel from symbols of about unit size and their levels.
type channelEstimator struct {
	sum, count [2]float64
	rotation   [2][2]complex128
	last       complex128
	level      byte
}

func (t *channelEstimator) add(z complex128, size float64, level byte) {
	t.sum[level] += size
	t.count[level]++
	t.rotation[t.level][level] += z * cmplx.Conj(t.last)
	t.last, t.level = z, level
}

// fade lowers the weight of everything added so far.
func (t *channelEstimator) fade(keep float64) {
	for b := range 2 {
		t.sum[b] *= keep
		t.count[b] *= keep
		t.rotation[b][0], t.rotation[b][1] = scale(t.rotation[b][0], keep), scale(t.rotation[b][1], keep)
	}
}

// channel returns what has been learnt. A preamble never has two bits in a row of one of its tones, so
// where evidence is scarce a turn leans on the ideal one, shifted by the error that all four share.
func (t *channelEstimator) channel(ideal *channel) (c channel) {
	mean := (t.sum[0] + t.sum[1] + 1e-9) / (t.count[0] + t.count[1] + 1e-9)
	var shared complex128
	for b := range 2 {
		c.amp[b] = (t.sum[b] + mean) / (t.count[b] + 1)
		shared += t.rotation[b][0]*cmplx.Conj(ideal.rotation[b][0]) + t.rotation[b][1]*cmplx.Conj(ideal.rotation[b][1])
	}
	norm := math.Sqrt(2 / (c.amp[0]*c.amp[0] + c.amp[1]*c.amp[1]))
	lean := 2 + scale(shared, 0.1) // worth two bits, and a tenth of what the others have seen
	for b := range 2 {
		c.amp[b] *= norm
		for to := range 2 {
			c.rotation[b][to] = unit(t.rotation[b][to] + lean*ideal.rotation[b][to])
		}
	}
	return c
}
