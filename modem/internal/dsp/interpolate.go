package dsp

const (
	interpolatorTaps  = 16
	interpolatorBits  = 6 // of a place's fraction
	interpolatorReach = interpolatorTaps/2 - 1
)

// Interpolator reads a signal between its samples, through a low-pass filter.
type Interpolator struct {
	bank    [interpolatorTaps << interpolatorBits]float32
	windows [256]window
}

// NewInterpolator returns one whose filter is 6 dB down at cutoff, in cycles a sample.
func NewInterpolator(cutoff float64) *Interpolator {
	p, response := new(Interpolator), LowPass(cutoff, interpolatorTaps)
	for i := range p.bank {
		fraction := (float64(i/interpolatorTaps) + 0.5) / (1 << interpolatorBits)
		p.bank[i] = float32(response(float64(i%interpolatorTaps-interpolatorReach) - fraction))
	}
	return p
}

// Read sets dst to src at the places first, first+step and so on. Too near an end of src, or
// beyond it, that is silence.
func (p *Interpolator) Read(dst, src Signal, first, step float64) {
	const one = 1 << 32
	at, by := int64((first-interpolatorReach)*one), int64(step*one)
	last := int64(src.Len()-interpolatorTaps) * one
	for i := 0; i < dst.Len(); {
		windows := p.windows[:0]
		for ; at >= 0 && at <= last && len(windows) < min(len(p.windows), dst.Len()-i); at += by {
			windows = append(windows, window{int32(uint32(at)>>(32-interpolatorBits)) * interpolatorTaps, int32(at >> 32)})
		}
		if len(windows) == 0 {
			dst.Re[i], dst.Im[i] = 0, 0
			i, at = i+1, at+by
			continue
		}
		polyphase(dst.Re[i:][:len(windows)], windows, p.bank[:], src.Re, interpolatorTaps)
		polyphase(dst.Im[i:][:len(windows)], windows, p.bank[:], src.Im, interpolatorTaps)
		i += len(windows)
	}
}
