package main

import "math"

// A filter takes the next sample and returns the next of its output.
type filter func(float64) float64

// emphasisCorner is where a radio's 6 dB an octave begins, in Hz.
const emphasisCorner = 300

func pole(hz float64) float64 { return math.Exp(-2 * math.Pi * hz / rate) }

func deemphasis() filter {
	keep, y := pole(emphasisCorner), 0.0
	return func(x float64) float64 {
		y = keep*y + (1-keep)*x
		return y
	}
}

// preemphasis leaves the level at 1700 Hz about as it was.
func preemphasis() filter {
	const gain = rate / (2 * math.Pi * 1700)
	keep, last := pole(emphasisCorner), 0.0
	return func(x float64) (y float64) {
		y, last = gain*(x-keep*last), x
		return y
	}
}

// highPass is a coupling capacitor.
func highPass(hz float64) filter {
	keep, charge := pole(hz), 0.0
	return func(x float64) float64 {
		charge = keep*charge + (1-keep)*x
		return x - charge
	}
}

// lowPass is a Butterworth filter of the second order.
func lowPass(hz float64) filter { return section(hz, math.Sqrt2) }

// steepLowPass is a Butterworth filter of the fourth order.
func steepLowPass(hz float64) filter {
	first, second := section(hz, 2*math.Cos(math.Pi/8)), section(hz, 2*math.Sin(math.Pi/8))
	return func(x float64) float64 { return second(first(x)) }
}

// section is a pair of low-pass poles with that damping, by the bilinear transform.
func section(hz, damping float64) filter {
	k := math.Tan(math.Pi * hz / rate)
	scale := 1 / (1 + damping*k + k*k)
	b, a1, a2 := k*k*scale, 2*(k*k-1)*scale, (1-damping*k+k*k)*scale
	var s1, s2 float64
	return func(x float64) float64 {
		y := b*x + s1
		s1, s2 = 2*b*x-a1*y+s2, b*x-a2*y
		return y
	}
}
