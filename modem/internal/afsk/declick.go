package afsk

import (
	"math"

	"digid/modem/internal/dsp"
)

// An FM signal near its threshold does not fade into hiss. It breaks into clicks, each about as big
// as a whole bit, and a detector built for Gaussian noise believes them. But a click has energy at
// every frequency, also where the tones and the hiss have little, and there it stands out.

const (
	order = 7 // of the model of the spectrum
	taps  = 2*order + 1

	clickSize     = 3    // the least surprise that counts as a click, in standard deviations
	spectrumFloor = 0.04 // of the audio's power
	clipLevel     = 1.5  // times the mean magnitude; a sine wave peaks at 1.57
)

// declicker takes clicks out of a burst and says where they were.
type declicker struct {
	hum      highPass
	clean    []float32
	surprise []float32    // each sample's distance from what its neighbours predict
	rest     []float32    // the same as the clicks are taken out
	shifted  dsp.Quad     // the filter at four places in a row
	fours    [][4]float32 // their output
	usual    float32      // the surprise's standard deviation between clicks
}

func newDeclicker(c Config, samples int) *declicker {
	buffer := func() []float32 { return make([]float32, samples) }
	return &declicker{
		hum: newHighPass(c), clean: buffer(), surprise: buffer(), rest: buffer(),
		shifted: dsp.NewQuad(taps + 3), fours: make([][4]float32, samples/4),
	}
}

// run returns a cleaner version of audio, made from raw. The burst itself starts at sample from.
func (d *declicker) run(raw, audio []float32, from int) []float32 {
	n := len(raw)
	d.clean, d.surprise, d.rest = d.clean[:n], d.surprise[:n], d.rest[:n]
	filter := surpriseFilter(raw[from:], float64(dsp.Dot(audio[from:], audio[from:]))*spectrumFloor)
	d.convolve(&filter, raw)
	d.usual = spread(d.surprise[from:])
	copy(d.clean, raw)
	copy(d.rest, d.surprise)
	for _, times := range [...]float32{2, 1.4, 1, 1} { // the biggest first, as their ripples look like small ones
		d.subtract(&filter, times*clickSize*d.usual)
	}
	hum := d.hum
	hum.filter(d.clean, d.clean)
	limit(d.clean, from)
	return d.clean
}

// convolve sets the surprise, four samples at a time.
func (d *declicker) convolve(filter *[taps]float32, raw []float32) {
	for i := range d.shifted.Len() {
		var four [4]float32
		for shift := range four {
			if j := i - shift; j >= 0 && j < taps {
				four[shift] = filter[j]
			}
		}
		d.shifted.Set(i, four)
	}
	fours := d.fours[:(len(raw)-d.shifted.Len())/4+1]
	d.shifted.Run(fours, raw, 4)
	clear(d.surprise)
	for i := range fours {
		*(*[4]float32)(d.surprise[order+4*i:]) = fours[i]
	}
}

// surpriseFilter returns the filter that weighs each frequency by the inverse of its power in x,
// which is the best detector of an impulse. floor is added to the energy as if it were white noise, so
// that bands which the receiver has filtered away, clicks and all, do not get all the weight.
func surpriseFilter(x []float32, floor float64) (filter [taps]float32) {
	var correlation [order + 1]float64
	for i := range correlation {
		correlation[i] = float64(dsp.Dot(x[i:], x))
	}
	// The Levinson-Durbin recursion gives the predictor. The last term covers the sums' rounding.
	predictor, residue := [order + 1]float64{1}, correlation[0]+floor+1e-4*correlation[0]
	for m := 1; m <= order; m++ {
		sum := 0.0
		for j := range m {
			sum += predictor[j] * correlation[m-j]
		}
		reflection, old := -sum/residue, predictor
		for j := 1; j <= m; j++ {
			predictor[j] += reflection * old[m-j]
		}
		residue *= 1 - reflection*reflection
	}
	for i, a := range predictor { // applied forwards and backwards
		for j, b := range predictor {
			filter[order+i-j] += float32(a * b)
		}
	}
	return filter
}

// spread estimates the standard deviation of x without its outliers.
func spread(x []float32) float32 {
	deviation := math.Inf(1)
	for range 3 {
		sum, most := 0.0, math.Float32bits(float32(2*deviation))
		for _, v := range x { // sizes compare as their bits do, and that is quicker
			sum += float64(math.Float32frombits(min(math.Float32bits(v)&^(1<<31), most)))
		}
		deviation = 1.28 * sum / float64(len(x)) // right for a Gaussian cut off at twice its deviation
	}
	return float32(deviation)
}

// subtract removes an impulse at each peak of the remaining surprise that is above threshold.
func (d *declicker) subtract(filter *[taps]float32, threshold float32) {
	for i := order; i < len(d.rest)-order; i++ {
		peak := d.rest[i] * d.rest[i]
		if peak <= threshold*threshold {
			continue
		}
		around, highest := d.rest[i-order:][:taps], true
		for _, v := range around[order-4 : order+5] {
			highest = highest && v*v <= peak
		}
		if highest {
			click := d.rest[i] / filter[order]
			d.clean[i] -= click
			for j := range around {
				around[j] -= click * filter[j]
			}
		}
	}
}

// limit clips x at about the tones' own peak, which takes the top off the clicks that are left.
func limit(x []float32, from int) {
	sum := 0.0
	for _, v := range x[from:] {
		sum += math.Abs(float64(v))
	}
	peak := float32(clipLevel * sum / float64(len(x)-from))
	for i, v := range x {
		x[i] = (magnitude(v+peak) - magnitude(v-peak)) / 2 // no branch to mispredict
	}
}

func magnitude(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// trust returns the weight, up to 1, of the bit around a sample: less in a fade or where a click was.
func (d *declicker) trust(sample, reach int) float64 {
	around := d.surprise[max(0, sample-reach):min(len(d.surprise), sample+reach)]
	excess := float64(dsp.Dot(around, around)) / (float64(d.usual)*float64(d.usual)*float64(len(around)) + 1e-60)
	return 2 / (1 + max(1, excess))
}
