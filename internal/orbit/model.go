package orbit

import (
	"errors"
	"fmt"
	"math"
	"time"
)

var (
	// ErrDecayed says that, by its elements, the satellite has come down.
	ErrDecayed = errors.New("the satellite has decayed")
	// ErrOutOfReach says that the model breaks down at this distance from the epoch.
	ErrOutOfReach = errors.New("the elements give no orbit at this time")
)

const (
	deepSpacePeriod = 225                          // minutes; slower orbits feel the Sun and the Moon
	maxReach        = 100 * 365.25 * minutesPerDay // bounds the work of integrating a resonance
)

// kepler is a set of orbital elements in radians and minutes, or a change of one.
type kepler struct {
	motion, eccentricity, inclination, node, perigee, anomaly float64
}

// advance adds t times a change.
func (k kepler) advance(by kepler, t float64) kepler {
	return kepler{
		k.motion + by.motion*t, k.eccentricity + by.eccentricity*t, k.inclination + by.inclination*t,
		k.node + by.node*t, k.perigee + by.perigee*t, k.anomaly + by.anomaly*t,
	}
}

// Model predicts one satellite. Any number of goroutines may use it at once.
type Model struct {
	elements  Elements
	start     kepler // at the epoch
	drift     kepler // a minute, from the Earth's shape
	drag      drag
	sunMoon   *sunMoon   // nil near the Earth
	resonance *resonance // nil unless the orbit keeps step with the Earth's turning
}

// New prepares the model for a set of elements. Its errors wrap ErrElements.
func New(e Elements) (*Model, error) {
	if err := e.validate(); err != nil {
		return nil, err
	}
	m := &Model{elements: e, start: kepler{
		motion: e.MeanMotion * revolution / minutesPerDay, eccentricity: e.Eccentricity, inclination: e.Inclination * degree,
		node: e.Node * degree, perigee: e.Perigee * degree, anomaly: e.MeanAnomaly * degree,
	}}
	m.start.motion = brouwerMotion(m.start)
	m.drift = oblatenessDrift(m.start)
	deep := revolution/m.start.motion >= deepSpacePeriod
	m.drag = newDrag(m.start, e.Drag, deep)
	if deep {
		m.sunMoon = newSunMoon(m.start, e.Epoch)
		m.resonance = newResonance(m.start, m.drift, m.sunMoon.drift, siderealAngle(e.Epoch))
	}
	if _, err := m.propagate(0); err != nil {
		return nil, fmt.Errorf("%w: they give no orbit above the ground at their own epoch", ErrElements)
	}
	return m, nil
}

// at returns the state relative to the turning Earth.
func (m *Model) at(t time.Time) (state, error) {
	minutes := minutesBetween(m.elements.Epoch, t)
	s, err := m.propagate(minutes)
	if err != nil && minutes < 0 {
		err = ErrOutOfReach // it cannot have come down before it was last seen
	}
	return s.earthFixed(t), err
}

// propagate returns the state t minutes after the epoch, in the model's own frame.
func (m *Model) propagate(t float64) (state, error) {
	if math.Abs(t) > maxReach {
		return state{}, ErrOutOfReach
	}
	mean := m.start.advance(m.drift, t)
	if m.sunMoon != nil {
		mean = mean.advance(m.sunMoon.drift, t)
	}
	mean.node += m.drag.node * t * t
	if m.resonance != nil {
		mean = m.resonance.apply(mean, t)
	}
	if mean.motion <= 0 {
		return state{}, ErrOutOfReach
	}
	mean, err := m.drag.apply(mean, t)
	if err != nil {
		return state{}, err
	}
	if m.sunMoon == nil && mean.dipsIntoGround() && m.dippedAnOrbitBefore(t) {
		return state{}, ErrDecayed
	}
	mean.node = math.Mod(mean.node, revolution)
	if m.sunMoon != nil {
		mean = m.sunMoon.apply(mean, t)
		if mean.eccentricity < 0 || mean.eccentricity > 1 {
			return state{}, ErrOutOfReach
		}
	}
	return osculate(mean)
}

func (k kepler) dipsIntoGround() bool { return axisOf(k.motion)*(1-k.eccentricity) < 1 }

// dippedAnOrbitBefore keeps a satellite that has met the ground from coming out again on the far side.
func (m *Model) dippedAnOrbitBefore(t float64) bool {
	t -= revolution / m.start.motion
	mean, err := m.drag.apply(m.start.advance(m.drift, t), t)
	return t > 0 && (err != nil || mean.dipsIntoGround())
}
