package fm

import (
	"math"
	"slices"
	"sync"

	"digid/modem/internal/dsp"
)

// swings are the guesses at how far each tone swings the carrier's phase: 0.8 to 6 kHz of deviation.
var swings = [2][]float64{{0.45, 0.85, 1.25, 1.7, 2.2, 2.8}, {0.6, 1.05, 1.5, 2, 2.55, 3.15, 3.9}}

const guesses = 13

// steady has a group of templates for each of swings: a bit of that tone at every phase.
var steady = sync.OnceValue(func() dsp.Bank {
	bank, template := make(dsp.Bank, guesses), 0
	for tone := range swings {
		for _, beta := range swings[tone] {
			for phase := range dsp.Group {
				for k := range perBit {
					z := turn(beta * math.Sin(omega[tone]*float64(k)/perBit+2*math.Pi*float64(phase)/dsp.Group))
					bank.Set(template, k, float32(real(z)), float32(imag(z)))
				}
				template++
			}
		}
	}
	return bank
})

const strideBits = 4

// acquisition is the room that acquire works in.
type acquisition struct {
	pair     dsp.Bank     // the groups of steady that fit best
	lines    []complex128 // the bit clock's trace in each stride
	spectrum []complex128
}

func newAcquisition() acquisition {
	return acquisition{pair: make(dsp.Bank, 2), lines: make([]complex128, mostBits/strideBits), spectrum: make([]complex128, 4096)}
}

// acquire finds the carrier, deviation and clock of the signal that is strongest in seed, and reports
// whether it has a clock.
func (b *burst) acquire(signal dsp.Signal, seed, region Span) bool {
	s := signal.Slice(seed.From, seed.To)
	b.power = s.Energy()/float64(s.Len()) + 1e-30
	b.findCarrier(s)
	b.base, b.mixed = region.From, b.mixed.Slice(0, region.size())
	b.mixed.Turn(signal.Slice(region.From, region.To), 0, -2*math.Pi*b.hz/Rate)
	b.work += region.size() / bitSpan
	seed = Span{(seed.From - region.From) / bitSpan, (seed.To - region.From) / bitSpan}
	if !b.findClock(seed) {
		return false
	}
	b.shape = idealShape(b.beta)
	b.live, b.reach = Span{0, len(b.bits)}, b.core
	return true
}

// findCarrier sets hz and beta. The spectrum's centre is near the carrier, but another signal pulls it away.
func (b *burst) findCarrier(s dsp.Signal) {
	const (
		spacing = 250.0 // Hz
		looks   = 96
	)
	now, before := s.Slice(1, s.Len()), s.Slice(0, s.Len()-1)
	centre := math.Atan2(float64(dsp.Dot(now.Im, before.Re)-dsp.Dot(now.Re, before.Im)),
		float64(dsp.Dot(now.Re, before.Re)+dsp.Dot(now.Im, before.Im))) * Rate / (2 * math.Pi)
	centre = max(-5000, min(5000, centre))
	b.mixed = b.mixed.Slice(0, s.Len())
	b.mixed.Turn(s, 0, -2*math.Pi*centre/Rate)
	grid := b.grid.Slice(0, s.Len()/bitSpan*perBit)
	b.interpolator.Read(grid, b.mixed, 0, float64(bitSpan)/perBit)

	var fits [11]float64
	for i := range fits {
		fits[i], _ = fitSwings(grid, float64(i-len(fits)/2)*spacing, looks)
	}
	best := 1 + slices.Index(fits[1:], slices.Max(fits[1:len(fits)-1]))
	shift := float64(best - len(fits)/2)
	if bend := 2*fits[best] - fits[best-1] - fits[best+1]; bend > 0 {
		shift += max(-1, min(1, (fits[best+1]-fits[best-1])/(2*bend)))
	}
	b.hz = centre + shift*spacing
	b.findSwings(grid, shift*spacing)
}

// findSwings sets beta, for a carrier at hz in grid.
func (b *burst) findSwings(grid dsp.Signal, hz float64) {
	const looks = 384
	_, groups := fitSwings(grid, hz, looks)
	b.beta = [2]float64{swings[0][groups[0]], swings[1][groups[1]]}
	b.pair[0], b.pair[1] = steady()[groups[0]], steady()[len(swings[0])+groups[1]]
	b.work += looks
}

// fitSwings looks at some windows of grid, with the carrier at hz. It returns which swing of each tone
// explains them best, and how well.
func fitSwings(grid dsp.Signal, hz float64, looks int) (fit float64, groups [2]int) {
	var (
		re, im [perBit]float32
		peaks  [guesses]float32
		sums   [6][7]float32
	)
	window, bank := dsp.Signal{Re: re[:], Im: im[:]}, steady()
	for look := range looks {
		at := look * (grid.Len() - perBit) / looks
		window.Turn(grid.Slice(at, at+perBit), 0, -2*math.Pi*hz/(baud*perBit))
		bank.Peaks(peaks[:], window, 0)
		limit := 1 / float32(window.Energy()+1e-30) // so that a loud moment is one vote among many
		for space := range sums {
			for mark := range sums[space] {
				// Powers compare as their bits do, and that needs no branch.
				sums[space][mark] += limit * math.Float32frombits(max(math.Float32bits(peaks[space]), math.Float32bits(peaks[len(sums)+mark])))
			}
		}
	}
	for space := range sums {
		for mark, sum := range sums[space] {
			if float64(sum) > fit {
				fit, groups = float64(sum), [2]int{space, mark}
			}
		}
	}
	return fit, groups
}

// findClock lays the windows over mixed, and finds the bits in which the seed's clock holds.
func (b *burst) findClock(seed Span) bool {
	const nominal = float64(bitSpan) / perBit
	grid := b.grid.Slice(0, b.mixed.Len()/bitSpan*perBit)
	b.interpolator.Read(grid, b.mixed, 0, nominal)
	lines := b.traceClock(grid)
	all := Span{0, len(lines)}
	near := Span{seed.From / strideBits, seed.To / strideBits}.within(all)

	rate, line, _ := b.fitClock(lines, near.grown(25).within(all))
	strength := abs(line)
	core := extend(near, all, func(i int) float64 {
		return (real(lines[i]*conj(line*turn(rate*float64(i))))/(strength*strength+1e-60) - 0.3) / 2
	})
	rate, line, clarity := b.fitClock(lines, core)
	const noiseClarity = 6
	if !(clarity > noiseClarity) {
		return false
	}

	// The seed may have been mostly bare carrier.
	b.findSwings(grid.Slice(core.From*strideBits*perBit, core.To*strideBits*perBit), 0)

	// The line's phase is where in a nominal bit the tone changes, as of the middle of the first stride.
	slow := rate / (2 * math.Pi * strideBits)
	change := changeAt + perBit*(angle(line)/(2*math.Pi)-slow*strideBits/2)
	b.step = nominal / (1 - slow)
	b.origin = change*nominal - middle*b.step
	b.bits = b.bits[:int((float64(b.mixed.Len())-b.origin)/b.step)/perBit]
	clear(b.bits)
	inBits := func(s Span) Span {
		return Span{int(float64(s.From) * (1 - slow)), int(float64(s.To) * (1 - slow))}.within(Span{0, len(b.bits)})
	}
	b.core, b.seed = inBits(core.times(strideBits)), inBits(near.times(strideBits))
	b.seed = b.seed.grown(-b.seed.size() / 4) // its ends may be noise
	return true
}

// changeAt is where in the grid a change of tone is, if the first reading of traceClock sees it best.
const changeAt = (perBit-1)/2.0 + perBit/4

// traceClock returns, for each stride, the component at the baud rate in how fast the tones change.
func (b *burst) traceClock(grid dsp.Signal) []complex128 {
	const quarter = perBit / 4
	lines := b.lines[:max(0, grid.Len()-2*perBit)/(strideBits*perBit)]
	var peaks [2]float32
	balance := func(at int) float64 {
		b.pair.Peaks(peaks[:], grid, at)
		return math.Sqrt(float64(peaks[1])) - math.Sqrt(float64(peaks[0]))
	}
	older, old := balance(0), balance(quarter)
	for i := range lines {
		var change [4]float64
		at := i * strideBits * perBit
		for k := range 4 * strideBits {
			now := balance(at + (k+2)*quarter)
			change[k%4] += (now - older) * (now - older)
			older, old = old, now
		}
		// Against the level, a loud neighbour cannot outvote the signal, and a fade still counts.
		level := max(0.25*b.power, grid.Slice(at, at+(strideBits+1)*perBit).Energy()/((strideBits+1)*perBit))
		lines[i] = scale(complex(change[0]-change[2], change[1]-change[3]), 1/level)
	}
	return lines
}

// fitClock returns how far the lines of s turn in a stride, their mean as of stride 0, and how far
// that stands out from noise.
func (b *burst) fitClock(lines []complex128, s Span) (rate float64, line complex128, clarity float64) {
	const fastest = 0.045
	size := 256
	for size < 4*s.size() {
		size *= 2
	}
	x, energy := b.spectrum[:size], 1e-60
	clear(x)
	for i := s.From; i < s.To; i++ {
		x[i%size], energy = lines[i], energy+power(lines[i])
	}
	dsp.FFT(x)
	most := int(fastest * strideBits * float64(size))
	for k := -most; k <= most; k++ {
		slow := float64(k) / float64(size) / strideBits
		// Most transmitters are close to right.
		if c := power(x[k&(size-1)]) / energy / (1 + min(0.6, 60*math.Abs(slow))); c > clarity {
			rate, line, clarity = 2*math.Pi*strideBits*slow, scale(x[k&(size-1)], 1/float64(s.size())), c
		}
	}
	return rate, line, clarity
}
