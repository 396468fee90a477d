package fm

import (
	"math"

	"digid/modem/internal/dsp"
)

const (
	blockSize = Rate / 100

	// In blocks.
	seedBlocks     = 20 // what acquisition looks at
	shortestSignal = 13 // a frame of two addresses, and a few flags
	longestLead    = 45 // flags before a frame

	mostLayers = 3 // signals that are taken off one place
)

// survey knows, for each block of 10 ms, how strong the signal is and whether it still needs reading.
type survey struct {
	noise  float64 // in the whole width
	blocks []block
	store  [Longest / blockSize]block
}

type block struct {
	power   float64
	ripple  float64 // the power of whatever else is there, as the envelope shows it
	floor   float64 // what noise, and the leavings of cancelled signals, would come to
	crowded bool    // the ripple is more than one signal and the floor would make
	layers  int     // signals that were taken off
	done    bool
}

func (v *survey) start(s Stretch, noise float64) {
	v.noise, v.blocks = noise, v.store[:s.Signal.Len()/blockSize]
	for i := range v.blocks {
		v.blocks[i] = block{floor: v.noise}
		v.blocks[i].measure(s.Signal.Slice(i*blockSize, (i+1)*blockSize))
	}
	for _, frame := range s.Heard {
		v.explain(frame)
	}
}

func (b *block) measure(s dsp.Signal) {
	// Fading is slow, so it hardly shows in the change over a few samples. An echo does, a little.
	const (
		lag  = 5
		echo = 0.002
	)
	var powers [blockSize]float32
	for i := range powers {
		powers[i] = s.Re[i]*s.Re[i] + s.Im[i]*s.Im[i]
	}
	var change float32
	for i, p := range powers[lag:] {
		change += (p - powers[i]) * (p - powers[i])
	}
	b.power = s.Energy()/blockSize + 1e-30
	variance := float64(change) / (2 * (blockSize - lag))
	b.ripple = b.power - math.Sqrt(max(0, b.power*b.power-variance))
	b.crowded = b.ripple > 2.2*b.floor+echo*b.power
}

// covering returns the blocks that a span of samples touches.
func (v *survey) covering(samples Span) Span {
	return Span{samples.From / blockSize, (samples.To + blockSize - 1) / blockSize}.within(Span{0, len(v.blocks)})
}

// explain marks a known frame as done, with its flags, unless something may lie under it.
func (v *survey) explain(frame Span) {
	if v.hides(frame) {
		return
	}
	s := v.covering(frame.grown(3 * blockSize))
	for lead := 0; s.From > 0 && lead < longestLead && !v.blocks[s.From-1].crowded; lead++ {
		if v.blocks[s.From-1].power < 1.2*v.noise {
			break
		}
		s.From--
	}
	v.giveUp(s.times(blockSize))
}

// hides reports whether another signal shares some of these samples.
func (v *survey) hides(samples Span) bool {
	const enough = 4 // blocks; a signal's own start and end make ripple too
	crowded, s := 0, v.covering(samples)
	for _, b := range v.blocks[s.From:s.To] {
		if b.crowded {
			crowded++
		}
	}
	return crowded >= enough
}

func (v *survey) giveUp(samples Span) {
	s := v.covering(samples)
	for i := s.From; i < s.To; i++ {
		v.blocks[i].done = true
	}
}

// cancelled takes note that a signal, found in seed, was taken off these samples.
func (v *survey) cancelled(signal dsp.Signal, samples, seed Span) {
	const leavings = 0.001
	s := v.covering(samples.join(seed))
	for i := s.From; i < s.To; i++ {
		b := &v.blocks[i]
		b.floor += leavings * b.power
		b.measure(signal.Slice(i*blockSize, (i+1)*blockSize))
		b.layers++
		b.done = b.done || b.layers >= mostLayers
	}
}

// wasCovered reports whether a signal was taken off more than the very ends of these samples.
func (v *survey) wasCovered(samples Span) bool {
	s := v.covering(samples.grown(-3 * blockSize))
	for _, b := range v.blocks[s.From:s.To] {
		if b.layers > 0 {
			return true
		}
	}
	return false
}

// strongest returns the samples in which the strongest unread signal is clearest, and those that it may fill.
func (v *survey) strongest() (seed, region Span, ok bool) {
	best := 0.0
	for i := range v.blocks {
		s, merit, excess := Span{i, i}, 0.0, 0.0
		for ; s.To < len(v.blocks) && s.size() < seedBlocks && !v.blocks[s.To].done; s.To++ {
			b := &v.blocks[s.To]
			alone := b.power - b.floor - 1.2*max(0, b.ripple-b.floor)
			// By the logarithm, a few loud blocks do not outweigh a steady signal.
			merit += math.Log(1 + max(0, alone)/v.noise)
			excess += math.Log(b.power / b.floor)
		}
		const faintest = 0.2 // over the floor: 4 dB under the noise in Bandwidth
		if s.size() >= shortestSignal && excess > faintest*float64(s.size()) && merit > best {
			seed, best = s, merit
		}
	}
	if best == 0 {
		return seed, seed, false
	}
	level := 0.0
	for _, b := range v.blocks[seed.From:seed.To] {
		level += math.Log(max(b.power-b.floor, b.floor/10)) / float64(seed.size())
	}
	level = math.Exp(level)
	region = extend(seed, Span{0, len(v.blocks)}, func(i int) float64 {
		// A signal near the noise has no fade to spare, and a strong one has 10 dB.
		least := max(level/10, min(level/3, v.noise/2))
		return max(-1, min(1, (v.blocks[i].power-v.blocks[i].floor)/least-1)) - 0.2
	})
	if level < 2*v.noise {
		seed = seed.grown(seedBlocks / 2).within(region)
	}
	return seed.times(blockSize), region.grown(3).within(Span{0, len(v.blocks)}).times(blockSize), true
}

// extend grows s within limits, each way as far as gives the greatest sum of evidence. It does not
// cross a gap of much evidence against.
func extend(s, limits Span, evidence func(i int) float64) Span {
	walk := func(from, end, step int) int {
		sum, most, best := 0.0, 0.0, from
		for i := from; i != end && sum > most-gap; i += step {
			if sum += evidence(i); sum > most {
				most, best = sum, i+step
			}
		}
		return best
	}
	s = s.within(limits)
	return Span{walk(s.From-1, limits.From-1, -1) + 1, walk(s.To, limits.To, 1)}
}

// gap is the evidence against, at about 1 for each place, at which extend stops.
const gap = 12
