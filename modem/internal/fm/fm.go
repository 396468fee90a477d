// Package fm reads 1200 baud AFSK from the FM signal itself, without a discriminator. That works on
// weaker signals, and on one that lies under another:
//
//	survey ─> acquire ─> search <─> learn ─> cancel ─┐
//	   ^───────────────── what is left ──────────────┘
//
// The survey picks the strongest signal that is not yet explained. Acquisition finds its carrier,
// deviation and clock. The search finds the likeliest sequence of tones, and learning fits the
// transmitter's waveform to that sequence, by turns. The fitted signal is then subtracted.
// Nothing is kept from one transmission for the next.
//
// Wherever there are two of something, index 0 is space and index 1 is mark.
package fm

import (
	"math"

	"digid/modem/internal/dsp"
	"digid/modem/internal/heard"
)

const (
	// Rate is the samples a second of the signal, which should be about 21 kHz wide.
	Rate = 24000
	// Longest is the most samples that a Reader takes at once.
	Longest = 3 * Rate
	// Bandwidth is the width in Hz in which noise is measured.
	Bandwidth = 12000
	// FullScale is the deviation in Hz at which a frame's level is 0 dB.
	FullScale = 10000.0

	baud     = 1200
	perBit   = dsp.Window // samples, once a burst is on its own clock
	bitSpan  = Rate / baud
	mostBits = Longest/bitSpan*17/16 + 8 // with the fastest clock
)

// omega is how far each tone turns in a bit.
var omega = [2]float64{2 * math.Pi * 2200 / baud, 2 * math.Pi * 1200 / baud}

// Span is a part of a signal, in the unit that its owner names.
type Span struct{ From, To int }

func (s Span) size() int           { return s.To - s.From }
func (s Span) middle() int         { return (s.From + s.To) / 2 }
func (s Span) grown(by int) Span   { return Span{s.From - by, s.To + by} }
func (s Span) times(unit int) Span { return Span{s.From * unit, s.To * unit} }
func (s Span) join(t Span) Span    { return Span{min(s.From, t.From), max(s.To, t.To)} }

func (s Span) within(t Span) Span {
	from := min(max(s.From, t.From), t.To)
	return Span{from, max(from, min(s.To, t.To))}
}

// Frame is a frame that a Reader found.
type Frame struct {
	heard.Frame
	Span              // in samples, between its flags
	Power     float64 // of its signal
	Offset    float64 // Hz
	Recovered bool    // a stronger signal was taken off it
}

// Stretch is a piece of signal to be read.
type Stretch struct {
	Signal   dsp.Signal // which the reading uses up
	Noise    float64    // power in Bandwidth
	Heard    []Span     // the frames that are known already, in samples
	Light    bool       // fewer passes
	NoRepair bool
}

// Result is what came of a Stretch.
type Result struct {
	Frames []Frame
	Open   int // the sample from which a signal lasts to the end; the length if none does
	Work   int // bits that were gone over
}

// Reader reads stretches of signal. Its memory is fixed, apart from the frames that it returns.
type Reader struct {
	survey    survey
	burst     *burst
	canceller *canceller
	framer    framer
	cleaner   cleaner
}

// NewReader returns a Reader.
func NewReader() *Reader { return &Reader{burst: newBurst(), canceller: newCanceller()} }

// Read finds the frames in s, going over about budget bits at most.
func (r *Reader) Read(s Stretch, budget int) (result Result) {
	result.Open, r.burst.work = s.Signal.Len(), 0
	r.survey.start(s, r.cleaner.clean(s.Signal, r.burst.mixed, s.Noise))
	for {
		seed, region, ok := r.survey.strongest()
		if !ok || r.burst.work > budget {
			result.Work = r.burst.work
			return result
		}
		r.readOne(s, seed, region, &result)
	}
}

// readOne reads the signal that is strongest in seed and lies within region, and takes it away.
func (r *Reader) readOne(s Stretch, seed, region Span, result *Result) {
	b := r.burst
	if !b.acquire(s.Signal, seed, region) {
		r.survey.giveUp(seed)
		return
	}
	frames := r.decode(s)
	for _, f := range frames {
		f.Recovered = r.survey.wasCovered(f.Span)
		result.Frames = append(result.Frames, f)
	}
	reach := b.samples(b.reach)
	// The next stretch has to hold a signal that is still on, and an unread one that it overlaps.
	end := result.Open
	if len(frames) > 0 {
		end = s.Signal.Len()
	}
	if whole := reach.join(b.samples(b.core)); whole.To > end-3*blockSize {
		result.Open = min(result.Open, max(0, whole.From))
	}
	if b.worthCancelling(s.Noise) && r.survey.hides(reach) {
		b.learn(true)
		r.survey.cancelled(s.Signal, r.canceller.cancel(s.Signal, b), seed)
		return
	}
	r.survey.giveUp(seed)
	r.survey.giveUp(b.samples(b.core))
}

// decode searches and learns by turns, until there is a frame or no hope of one.
func (r *Reader) decode(s Stretch) (frames []Frame) {
	const garbled = 0.04 // errors in a bit, from which no later pass gets to a frame
	b, ladder := r.burst, passes[:]
	if s.Light {
		ladder = ladder[:2]
	}
	for i, p := range ladder {
		b.search(p)
		last := i == len(ladder)-1 || i > 1 && b.errors(b.core) > garbled*float64(b.core.size())
		found, known := r.framer.frames(b, last && !s.NoRepair)
		if b.bound(known); len(found) > 0 {
			frames = found
		}
		// The first pass is too rough to cancel with.
		if len(frames) > 0 && i > 0 || last {
			break
		}
		b.learn(i > 0)
	}
	return frames
}
