package iq

import (
	"math"

	"digid/modem"
	"digid/modem/internal/dsp"
	"digid/modem/internal/fm"
)

// furthest is how many Hz a carrier may be off its channel.
const furthest = 5000

// radio is an ordinary FM receiver with a modem on its audio.
type radio struct {
	rate       float64
	noiseWidth float64 // Hz of noise that its filter passes
	tuning     float64 // Hz
	phase      float64
	tuned      dsp.Signal
	filter     filter
	filtered   dsp.Signal // the block, after the last sample of the one before
	audio      []float32
	modem      *modem.Receiver
}

func newRadio(c modem.Config, width float64, deliver func(modem.Frame)) (*radio, error) {
	receiver, err := modem.NewReceiver(c, deliver)
	span, n := 31/float64(c.Rate), c.Rate/blocksPerSecond
	return &radio{
		rate: float64(c.Rate), noiseWidth: width - 0.8/span, modem: receiver,
		filter: newFilter(c.Rate, c.Rate, span, dsp.LowPass(width/2, span)),
		tuned:  dsp.NewSignal(n), filtered: dsp.NewSignal(n + 1), audio: make([]float32, n),
	}, err
}

// tune takes a block, and returns the power within the filter and the mean frequency in Hz.
func (r *radio) tune(block dsp.Signal) (power, hz float64) {
	if r.tuning != 0 {
		r.phase = r.tuned.Turn(block, r.phase, -2*math.Pi*r.tuning/r.rate)
		block = r.tuned
	}
	s := r.filtered
	s.Re[0], s.Im[0] = s.Re[s.Len()-1], s.Im[s.Len()-1]
	s = r.filter.append(s.Slice(0, 1), block)
	gain, tuning := float32(r.rate/(2*math.Pi*fm.FullScale)), float32(r.tuning/fm.FullScale)
	re, im, sum := s.Re[:len(r.audio)+1], s.Im[:len(r.audio)+1], float32(0)
	for i := range r.audio {
		r.audio[i] = tuning + gain*dsp.Angle(re[i+1]*re[i]+im[i+1]*im[i], im[i+1]*re[i]-re[i+1]*im[i])
		sum += r.audio[i]
	}
	return s.Energy() / float64(s.Len()), float64(sum) / float64(len(r.audio)) * fm.FullScale
}

// listen hands the audio of the last block to the modem.
func (r *radio) listen() { r.modem.Write(r.audio) }

// follow moves the tuning towards hz. That finds a carrier within the shortest of preambles.
func (r *radio) follow(hz float64) {
	const pull = 0.3
	r.tuning = max(-furthest, min(furthest, r.tuning+pull*(hz-r.tuning)))
}
