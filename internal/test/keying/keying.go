// Package keying is an AFSK transmitter with faults that the modem's own does not have, for tests and benchmarks.
package keying

import (
	"cmp"
	"math"
	"slices"
	"time"

	"digid/modem"
)

// Faults describes a transmitter. The zero value has none.
type Faults struct {
	BT     float64 // of a Gaussian filter on its changes of tone; 0 for none
	Fast   float64 // its bit clock, as a fraction; the tones stay
	Offset float64 // Hz on both tones
}

// Modulate is [modem.Transmitter.Modulate] with the faults, at 300 or 1200 baud.
func (f Faults) Modulate(c modem.Config, frames [][]byte, lead, tail time.Duration) ([]float32, error) {
	marks, err := levels(c, frames, lead, tail)
	if err != nil {
		return nil, err
	}
	usual := map[int][2]float64{300: {1600, 1800}, 1200: {1200, 2200}}[c.Baud]
	mark, space := cmp.Or(c.Mark, usual[0]), cmp.Or(c.Space, usual[1])
	var audio []float32
	for t, phase := 0.0, 0.0; int(t) < len(marks); t += float64(c.Baud) * (1 + f.Fast) / float64(c.Rate) {
		hz := space + f.Offset
		for i := max(0, int(t)-2); i < min(len(marks), int(t)+3); i++ {
			if marks[i] {
				hz += (mark - space) * (f.changed(t-float64(i)) - f.changed(t-float64(i+1)))
			}
		}
		phase += 2 * math.Pi * hz / float64(c.Rate)
		audio = append(audio, float32(math.Sin(phase)))
	}
	return audio, nil
}

// changed returns how much of a change of tone has happened t bits after its time.
func (f Faults) changed(t float64) float64 {
	if f.BT == 0 {
		return (1 + math.Copysign(1, t)) / 2
	}
	return (1 + math.Erf(t*math.Pi*f.BT*math.Sqrt(2/math.Ln2))) / 2
}

// levels returns whether each bit of a key-up is a mark. It reads them off the modem's own audio, made
// with one whole cycle for a mark and two for a space.
func levels(c modem.Config, frames [][]byte, lead, tail time.Duration) (marks []bool, err error) {
	const perBit = 32
	c.Rate, c.Mark, c.Space = perBit*c.Baud, float64(c.Baud), float64(2*c.Baud)
	tx, err := modem.NewTransmitter(c)
	if err != nil {
		return nil, err
	}
	for bit := range slices.Chunk(tx.Modulate(frames, lead, tail), perBit) {
		marks = append(marks, bit[perBit*3/8] > 0)
	}
	return marks, nil
}
