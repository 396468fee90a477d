package fm

import (
	"math"

	"digid/modem/internal/dsp"
)

// burst is one transmission being read. It is cut into windows from the middle of a bit to the
// middle of the next, so that each holds one possible change of tone with all its ringing.
type burst struct {
	base         int        // where in the stretch mixed starts
	hz           float64    // what mixed was moved down by
	mixed        dsp.Signal // at Rate
	origin, step float64    // in mixed: the first sample of grid, and from one to the next
	grid         dsp.Signal // perBit samples to a bit, with each bit's drift taken out
	interpolator *dsp.Interpolator

	bits  []bit
	seed  Span // in bits, like the next two
	core  Span // what is surely this transmission, and is learnt from
	reach Span // all of it, as far as can be told
	live  Span // what is searched

	beta  [2]float64 // each tone's swing of the carrier's phase, as first guessed
	shape shape
	power float64 // of everything in the seed
	size  float64 // the signal's amplitude
	rest  float64 // the power of all else, where there is most
	odds  float64 // from a margin to the logarithm of its odds
	pass  pass
	work  int
	searcher
	acquisition
	walk []float64
}

// bit is what is known of one window.
type bit struct {
	from, tone int        // before and after the window's middle
	state      int        // the phase of the tone at the window's end, as the search had it
	phase      float64    // the same in radians, as learning has refined it
	measured   float64    // and as this window alone has it
	drift      float64    // of the carrier, in radians, from this window's start to the next one's
	gain       float32    // less than 1 where something much stronger interferes
	power      float64    // of its samples
	z          complex128 // the carrier at the window's start
	carry      complex128 // how the modulation turns the carrier up to the next window
}

func (b *bit) branch() int { return 2*b.from + b.tone }

func newBurst() *burst {
	return &burst{
		mixed:        dsp.NewSignal(Longest),
		grid:         dsp.NewSignal(mostBits*perBit + extent),
		interpolator: dsp.NewInterpolator(8000.0 / Rate),
		bits:         make([]bit, mostBits),
		walk:         make([]float64, mostBits),
		searcher:     newSearch(),
		acquisition:  newAcquisition(),
	}
}

// sample fills the grid for the live bits.
func (b *burst) sample() {
	from, to := b.live.From*perBit, b.live.To*perBit+extent-perBit
	b.interpolator.Read(b.grid.Slice(from, to), b.mixed, b.origin+float64(from)*b.step, b.step)
	phase := 0.0
	for i := b.live.From; i < b.live.To; i++ {
		window := b.grid.Slice(i*perBit, (i+1)*perBit)
		if i == b.live.To-1 {
			window = b.grid.Slice(i*perBit, to)
		}
		phase = window.Turn(window, phase, -b.bits[i].drift/perBit)
	}
}

// place returns where in the stretch the window of a bit starts.
func (b *burst) place(bit float64) float64 {
	return float64(b.base) + b.origin + (bit*perBit+margin)*b.step
}

// samples returns the part of the stretch that holds some bits. A bit is the second half of its
// window and the first half of the next.
func (b *burst) samples(bits Span) Span {
	return Span{int(b.place(float64(bits.From) + 0.5)), int(b.place(float64(bits.To) + 0.5))}
}

// offset returns the carrier's frequency.
func (b *burst) offset() float64 {
	drift := 0.0
	for _, bit := range b.bits[b.core.From:b.core.To] {
		drift += bit.drift + float64(mean(b.shape[bit.branch()].series[0][perBit:]))
	}
	return b.hz + drift/float64(b.core.size())/(2*math.Pi)*baud
}

// bound finds the ends of the transmission, given the bits that are known to be frames and flags.
func (b *burst) bound(known Span) {
	const slack = 48 // bits that are searched beyond the ends, which may yet move
	if known.size() > 0 {
		b.core = known
	}
	b.measureRest()
	// Where the signal has ended, the search still fits something to whatever else is there.
	least := min(0.8, max(0.35, math.Sqrt(b.rest)/b.size))
	present := func(size float64) func(int) float64 {
		return func(i int) float64 { return min(0.3, abs(b.bits[i].z)/size-least) }
	}
	if known.size() > 0 {
		const near = 24 // bits that tell how the signal has faded
		b.reach.From = extend(known, b.live, present(b.meanSize(Span{known.From, known.From + near}))).From
		b.reach.To = extend(known, b.live, present(b.meanSize(Span{known.To - near, known.To}))).To
		b.reach = b.reach.within(known.grown(slack))
	} else {
		b.reach = extend(b.seed, b.live, present(b.size))
	}
	if known.size() > 0 {
		b.live = b.reach.grown(4 * slack).within(b.live)
	} else {
		b.live = b.reach.join(b.core).grown(12 * slack).within(b.live)
	}
}

func (b *burst) meanSize(s Span) (size float64) {
	for _, bit := range b.bits[s.From:s.To] {
		size += abs(bit.z) / float64(s.size())
	}
	return size + 1e-20
}

// measureRest sets the signal's size, and the power of the rest. Where another signal overlaps only
// a part, that part counts most.
func (b *burst) measureRest() {
	const (
		run    = 16
		passed = 0.8 // of the grid's noise, by the interpolator
	)
	b.size = b.meanSize(b.core)
	sum, squares := 1e-30, 1e-60
	for at := b.core.From; at+run <= b.core.To; at += run {
		rest := 0.0
		for _, bit := range b.bits[at : at+run] {
			rest += max(0, bit.power-power(bit.z)) / run
		}
		rest = min(rest, 2*b.power)
		sum, squares = sum+rest, squares+rest*rest
	}
	b.rest = squares / sum
	b.odds = 2 * perBit * b.power * passed / b.rest
}

// worthCancelling reports whether the signal is known well enough for taking it off to help.
func (b *burst) worthCancelling(noise float64) bool {
	return b.size*b.size > 3*noise && b.size*b.size > 0.9*b.rest
}
