package afsk

// approach is one way to read a burst again, suited to one kind of trouble.
type approach struct {
	declick    bool
	rounded    bool    // see detectRounded
	tilt, mute float64 // see correlator.tune
	steadiness float64 // of the clock; see smoothLines
	memory     memory
}

var (
	// Taking out clicks does little harm where there are none.
	clicks = approach{declick: true, steadiness: 0.97, memory: memory{0.83, 0.83}}
	// The best in plain noise, from a good transmitter.
	hiss = approach{steadiness: 0.98, memory: memory{0.86, 0.86}}
	// A flat transmitter heard through de-emphasis.
	muffled = approach{tilt: 0.6, steadiness: 0.97, memory: memory{0.83, 0.83}}
	// A modulator whose phase slips or jumps when the tone changes.
	jumpy = approach{steadiness: 0.97, memory: memory{0.83, 0.03}}
	// A low tone so distorted that its second harmonic passes for the high tone. Only the low
	// tone's coming and going tells the bits.
	distorted = approach{mute: 0.7, steadiness: 0.97, memory: memory{0.83, 0.7}}
	// A transmitter that glides from tone to tone, or a narrow filter.
	rounded = approach{rounded: true, steadiness: 0.985, memory: memory{0.86, 0.86}}
	// Flutter, or a transmitter that times its bits in software.
	unsteady = approach{declick: true, tilt: 0.6, steadiness: 0.9, memory: memory{0.7, 0.7}}
	// A baud rate that wanders within a frame, or a sound card that drops samples.
	wandering = approach{declick: true, tilt: 0.3, steadiness: 0.72, memory: memory{0.5, 0.5}}
)

// approachesFor returns the approaches, the likeliest to succeed first.
func approachesFor(c Config) []approach {
	switch {
	case c.Light:
		return []approach{clicks}
	case c.sideband():
		return []approach{clicks, hiss, rounded, jumpy}
	}
	return []approach{clicks, hiss, muffled, jumpy, unsteady, wandering, distorted}
}

// offsetsFor returns the tuning error in Hz that each scout expects. One covers 50 Hz either way.
func offsetsFor(c Config) []float64 {
	if c.sideband() && !c.Light {
		return []float64{0, 70, -70}
	}
	return []float64{0}
}

// balancesFor returns the weight of space against mark for each of the conventional slicers.
func balancesFor(c Config) []float32 {
	if c.Light {
		return []float32{1}
	}
	return []float32{1, 0.75, 1.3}
}
