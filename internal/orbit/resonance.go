package orbit

import (
	"math"
	"sync"
)

// resonance is the effect of the Earth's uneven gravity on an orbit of a day or half a day, which
// meets the same bumps again and again. It has no closed form and is integrated from the epoch.
type resonance struct {
	harmonics []harmonic
	// The resonant angle is anomaly + perigees·perigee + turns·(node - sidereal angle).
	perigees, turns           float64
	sidereal                  float64 // at the epoch
	slip                      float64 // the angle's rate, less the mean motion
	startPerigee, perigeeRate float64

	// Every markEvery-th step is remembered, so that a clock decades off costs its many steps only once.
	mu            sync.Mutex
	after, before []swing
}

// swing is the state of the integration.
type swing struct{ angle, motion float64 }

// harmonic accelerates the mean motion by amplitude·sin(perigees·perigee + angles·angle - phase).
type harmonic struct{ amplitude, perigees, angles, phase float64 }

const (
	resonanceStep = 720.0 // minutes
	markEvery     = 8
)

// newResonance returns nil for an orbit that has none.
func newResonance(k, earthDrift, sunMoonDrift kepler, sidereal float64) *resonance {
	r := &resonance{sidereal: sidereal, startPerigee: k.perigee, perigeeRate: earthDrift.perigee}
	switch {
	case 0.0034906585 < k.motion && k.motion < 0.0052359877:
		r.harmonics, r.perigees, r.turns = dayHarmonics(k), 1, 1
	case 0.00826 <= k.motion && k.motion <= 0.00924 && k.eccentricity >= 0.5:
		r.harmonics, r.perigees, r.turns = halfDayHarmonics(k), 0, 2
	default:
		return nil
	}
	drift := earthDrift.advance(sunMoonDrift, 1)
	r.slip = drift.anomaly + r.offset(drift, earthSpin) - k.motion
	start := swing{math.Mod(k.anomaly+r.offset(k, sidereal), revolution), k.motion}
	r.after, r.before = []swing{start}, []swing{start}
	return r
}

// offset is the resonant angle less the mean anomaly.
func (r *resonance) offset(k kepler, sidereal float64) float64 {
	return r.perigees*k.perigee + r.turns*(k.node-sidereal)
}

// apply replaces the mean motion and anomaly with their values t minutes after the epoch.
func (r *resonance) apply(k kepler, t float64) kepler {
	step := math.Copysign(resonanceStep, t)
	steps := int(t / step)
	s := r.walk(r.mark(steps/markEvery, step), steps-steps%markEvery, steps, step)
	reached := float64(steps) * step
	s = r.step(s, reached, t-reached)
	k.motion = s.motion
	k.anomaly = s.angle - r.offset(k, r.sidereal+earthSpin*t)
	return k
}

func (r *resonance) mark(index int, step float64) swing {
	r.mu.Lock()
	defer r.mu.Unlock()
	marks := &r.after
	if step < 0 {
		marks = &r.before
	}
	for last := len(*marks) - 1; last < index; last++ {
		*marks = append(*marks, r.walk((*marks)[last], last*markEvery, (last+1)*markEvery, step))
	}
	return (*marks)[index]
}

func (r *resonance) walk(s swing, from, to int, step float64) swing {
	for i := from; i < to; i++ {
		s = r.step(s, float64(i)*step, step)
	}
	return s
}

// step goes from t to t+dt by a Taylor series of the second order.
func (r *resonance) step(s swing, t, dt float64) swing {
	perigee := r.startPerigee + r.perigeeRate*t
	rate := s.motion + r.slip
	var acceleration, jerk float64
	for _, h := range r.harmonics {
		sin, cos := math.Sincos(h.perigees*perigee + h.angles*s.angle - h.phase)
		acceleration += h.amplitude * sin
		jerk += h.amplitude * h.angles * cos * rate
	}
	return swing{s.angle + dt*(rate+dt*acceleration/2), s.motion + dt*(acceleration+dt*jerk/2)}
}
