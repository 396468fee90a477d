package simulate

import (
	"cmp"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"time"

	"digid/modem"
)

// AudioRate is the sample rate of a burst's audio.
const AudioRate = 48000

// Burst is one key-up of an FM transmitter.
type Burst struct {
	Audio     []float32 // at AudioRate, of any level
	Start     time.Duration
	SNR       float64 // dB over the noise in 12 kHz, on average if it fades
	Offset    float64 // of the carrier, in Hz above the centre
	Deviation float64 // Hz at the audio's peak; 0 means 3000
	Emphasis  bool    // the audio rises by 6 dB an octave, as through a microphone input
	Fading    float64 // the highest Doppler shift of Rayleigh fading, in Hz; 0 means none
}

// Packet returns the audio of a frame, given without its check sequence, after flags for lead.
func Packet(baud int, frame []byte, lead time.Duration) ([]float32, error) {
	tx, err := modem.NewTransmitter(modem.Config{Baud: baud, Rate: AudioRate})
	if err != nil {
		return nil, err
	}
	return tx.Modulate([][]byte{frame}, lead, 20*time.Millisecond), nil
}

// Length returns how long the burst is on the air.
func (b Burst) Length() time.Duration { return time.Duration(len(b.Audio)) * time.Second / AudioRate }

// keyed is a burst that is on the air or still to come.
type keyed struct {
	Burst
	first     int64 // the sample that it starts at
	rate      float64
	amplitude float64
	phase     float64
	swing     []float64 // Hz from the carrier, at AudioRate; nil until it starts
	rays      []ray
}

// ray is one path of a fading signal.
type ray struct{ phase, hz float64 }

func key(b Burst, first int64, scene Scene, random *rand.Rand) *keyed {
	angle := func() float64 { return 2 * math.Pi * random.Float64() }
	k := &keyed{Burst: b, first: first, rate: float64(scene.Rate), amplitude: amplitude(scene.Noise + b.SNR), phase: angle()}
	for b.Fading > 0 && len(k.rays) < 12 {
		k.rays = append(k.rays, ray{angle(), b.Fading * math.Cos(angle())})
	}
	return k
}

func (k *keyed) shape() {
	const pole = 0.96 // a corner at 300 Hz
	k.swing = make([]float64, len(k.Audio))
	peak := math.SmallestNonzeroFloat32
	for i, x := range k.Audio {
		if k.swing[i] = float64(x); k.Emphasis {
			k.swing[i] = 0
			if i > 0 {
				k.swing[i] = float64(x - pole*k.Audio[i-1])
			}
		}
		peak = max(peak, math.Abs(k.swing[i]))
	}
	for i := range k.swing {
		k.swing[i] *= cmp.Or(k.Deviation, 3000) / peak
	}
}

// gain returns the signal's amplitude and phase shift at a sample.
func (k *keyed) gain(sample int64) complex128 {
	if k.rays == nil {
		return complex(k.amplitude, 0)
	}
	var sum complex128
	for _, r := range k.rays {
		sum += cmplx.Rect(k.amplitude/math.Sqrt(float64(len(k.rays))), r.phase+2*math.Pi*r.hz*float64(sample-k.first)/k.rate)
	}
	return sum
}

// addTo adds the burst to a block that begins at the sample now, and reports whether the burst is over.
func (k *keyed) addTo(block []complex128, now int64) (over bool) {
	end := now + int64(len(block))
	if end <= k.first {
		return false
	}
	if k.swing == nil {
		k.shape()
	}
	const stride = 32 // samples for which the fading stands still
	var gain complex128
	for n, i := 0, max(now, k.first); i < end; n, i = n+1, i+1 {
		at := float64(i-k.first) * AudioRate / k.rate
		j := int(at)
		if j+1 >= len(k.swing) {
			return true
		}
		if n%stride == 0 {
			gain = k.gain(i)
		}
		k.phase += 2 * math.Pi * (k.Offset + k.swing[j] + (at-float64(j))*(k.swing[j+1]-k.swing[j])) / k.rate
		block[i-now] += gain * cmplx.Rect(1, k.phase)
	}
	k.phase = math.Mod(k.phase, 2*math.Pi)
	return false
}
