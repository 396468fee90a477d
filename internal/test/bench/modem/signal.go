package main

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
)

const rate = 48000

// signal is a stretch of audio on its way through a channel. The transmitter is keyed from on to off.
type signal struct {
	x       []float64
	on, off int
	baud    int
	random  *rand.Rand
}

// within returns a random number between -limit and limit.
func (s *signal) within(limit float64) float64 { return limit * (2*s.random.Float64() - 1) }

// hiss adds white noise at that Eb/N0 in dB.
func (s *signal) hiss(snr float64) {
	power := 1.0
	if s.off > s.on {
		power = meanSquare(s.x[s.on:s.off])
	}
	deviation := math.Sqrt(power * rate / 2 / float64(s.baud) / fromDB(snr))
	for i := range s.x {
		s.x[i] += deviation * s.random.NormFloat64()
	}
}

// tone adds a sine wave while the transmitter is keyed.
func (s *signal) tone(hz, amplitude float64) {
	for i := s.on; i < s.off; i++ {
		s.x[i] += amplitude * math.Sin(2*math.Pi*hz*float64(i)/rate)
	}
}

// fade varies the level as a second path of half the strength does, beating at about hz.
func (s *signal) fade(hz float64) {
	paths := s.paths(hz)
	for i := range s.x {
		s.x[i] *= cmplx.Abs(paths(i))
	}
}

// paths returns the gain at each sample of a direct ray and an echo that slides against it.
func (s *signal) paths(hz float64) func(i int) complex128 {
	start, step := s.within(math.Pi), 2*math.Pi*hz*(1+s.within(0.5))/rate
	return func(i int) complex128 {
		return (1 + cmplx.Rect(0.5, start+step*float64(i))) / complex(math.Sqrt(1.25), 0)
	}
}

// link is an FM transmitter and receiver. All figures are in Hz.
type link struct {
	deviation float64 // at the audio's peak
	width     float64 // of the IF filter
	offset    float64 // the most that the transmitter is off frequency
	flutter   float64 // the rate of fading, if any
}

var (
	voiceRadio = link{deviation: 3000, width: 12000, offset: 400}
	dataRadio  = link{deviation: 3500, width: 15000, offset: 400}
)

// radio replaces the audio by a discriminator's output at that carrier-to-noise ratio in dB.
// While the transmitter is not keyed, that is the roar of an open squelch.
func (s *signal) radio(l link, cnr float64) {
	peak := math.SmallestNonzeroFloat64
	for _, x := range s.x[s.on:s.off] {
		peak = max(peak, math.Abs(x))
	}
	offset, paths := s.within(l.offset), s.paths(l.flutter)
	noise := math.Sqrt(rate / l.width / 2 / fromDB(cnr))
	inPhase, quadrature := steepLowPass(l.width/2), steepLowPass(l.width/2)
	var phase float64
	var last complex128
	for i, x := range s.x {
		z := complex(noise*s.random.NormFloat64(), noise*s.random.NormFloat64())
		if i >= s.on && i < s.off {
			phase += 2 * math.Pi * (offset + l.deviation*x/peak) / rate
			carrier := cmplx.Rect(1, phase)
			if l.flutter > 0 {
				carrier *= paths(i)
			}
			z += carrier
		}
		z = complex(inPhase(real(z)), quadrature(imag(z)))
		s.x[i], last = cmplx.Phase(z*cmplx.Conj(last)), z
	}
}

func (s *signal) filter(filters ...filter) {
	for _, f := range filters {
		for i, x := range s.x {
			s.x[i] = f(x)
		}
	}
}

func meanSquare(x []float64) (sum float64) {
	for _, v := range x {
		sum += v * v
	}
	return sum / float64(len(x))
}

func fromDB(dB float64) float64 { return math.Pow(10, dB/10) }
