package g3ruh

import (
	"math"
	"math/cmplx"
)

const (
	// The clock is read off the audio in ticks of this many symbols.
	tickSymbols = 8
	tickSamples = tickSymbols * oversampling
	maxTicks    = maxSamples/tickSamples + 1

	maxBaudError = 0.02
)

// clock finds the instants of the symbols from the line at the baud rate in the signal's square.
// It looks both ways in time, so it needs no preamble to settle.
type clock struct {
	count  int
	line   [maxTicks]complex64 // the line's phase and strength in each tick
	ahead  [maxTicks]complex64
	phases [maxTicks]float64 // in samples, unwrapped
}

// listen measures the line.
func (c *clock) listen(s *stretch) {
	c.count = len(s.audio) / tickSamples
	clear(c.line[:c.count])
	const reach = oversampling
	for tick := 1; tick < c.count-1; tick++ {
		if !s.trusted(tick*tickSamples + tickSamples/2) {
			continue
		}
		x := (*[tickSamples + 2*reach]float32)(s.audio[tick*tickSamples-reach:])
		var power [oversampling]float32
		for i := range tickSamples {
			// Only the band around half the baud rate has any timing in it.
			edge := x[i] - 2*x[i+reach] + x[i+2*reach]
			power[i%oversampling] += edge * edge
		}
		// Scaling by the amplitude keeps a click, or a louder station, from taking over.
		scale := 1 / float32(math.Sqrt(float64(power[0]+power[1]+power[2]+power[3]+silence)))
		c.line[tick] = complex((power[0]-power[2])*scale, (power[1]-power[3])*scale)
	}
}

// instants fills an empty slice with the times of the symbols, in samples. memory is how many symbols to either side
// have a say in each: few follow a change of station, and many beat the noise.
func (c *clock) instants(instants []float32, memory float64) []float32 {
	fade := math.Exp(-tickSymbols / memory)
	rotation := c.drift(fade, memory)
	c.smooth(complex64(cmplx.Rect(fade, rotation)))
	slip := rotation / tickSamples * oversampling / (2 * math.Pi) // of the phase, in a sample
	for next := 0.0; int(next)/tickSamples < c.count && len(instants) < cap(instants); {
		tick := int(next) / tickSamples
		fromCentre := next - float64(tick*tickSamples+tickSamples/2)
		t := float64(len(instants)*oversampling) + c.phases[tick] + slip*fromCentre
		instants, next = append(instants, float32(t)), t+oversampling
	}
	return instants
}

// drift returns how far the line rotates in a tick because the baud rate is off: the rotation at which
// the line adds up best.
func (c *clock) drift(fade, memory float64) float64 {
	step := tickSymbols / memory
	best, bestRotation := 0.0, 0.0
	try := func(rotation float64) {
		if s := c.strength(complex64(cmplx.Rect(fade, rotation))); s > best {
			best, bestRotation = s, rotation
		}
	}
	for n := range int(maxBaudError*2*math.Pi*tickSymbols/step) + 1 {
		try(float64(n) * step)
		try(-float64(n) * step)
	}
	for range 3 {
		step /= 2
		centre := bestRotation
		try(centre - step)
		try(centre + step)
	}
	return bestRotation
}

// strength returns how well each tick agrees with the fading sum of those before it.
func (c *clock) strength(carry complex64) float64 {
	var sum complex64
	var total float32
	for _, z := range c.line[:c.count] {
		sum = product(sum, carry)
		total += real(sum)*real(z) + imag(sum)*imag(z)
		sum += z
	}
	return float64(total)
}

// smooth sets the phases from the fading sums of the line before and after each tick.
func (c *clock) smooth(carry complex64) {
	var sum complex64
	back := complex(real(carry), -imag(carry))
	for i := c.count - 1; i >= 0; i-- {
		sum = product(sum, back)
		c.ahead[i] = sum
		sum += c.line[i]
	}
	sum = 0
	last := 0.0
	for i, z := range c.line[:c.count] {
		sum = product(sum, carry) + z
		phase := cmplx.Phase(complex128(sum+c.ahead[i])) * oversampling / (2 * math.Pi)
		last = phase + oversampling*math.Round((last-phase)/oversampling)
		c.phases[i] = last
	}
}

// product multiplies in single precision, which the * operator does not.
func product(a, b complex64) complex64 {
	return complex(real(a)*real(b)-imag(a)*imag(b), real(a)*imag(b)+imag(a)*real(b))
}
