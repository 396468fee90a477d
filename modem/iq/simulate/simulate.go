// Package simulate makes the IQ samples that a software-defined radio would give for a scene of FM
// transmissions in noise. The same scene always gives the same samples.
package simulate

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"time"
)

// bandwidth is the width in Hz of the noise that an SNR is measured against.
const bandwidth = 12000

// Scene is what is on the air, and the receiver that hears it.
type Scene struct {
	Format string // "cu8", "cs16" or "cf32"
	Rate   int    // samples a second
	Seed   uint64
	// Length is when the samples end. With 0 they never do.
	Length time.Duration
	// Noise is the power of the noise in 12 kHz, in dB against full scale. 0 means -45.
	Noise float64
	// Spike is the strength of a steady carrier at the centre, in dB like an SNR. 0 means none.
	Spike  float64
	Bursts []Burst
}

// Samples is the stream of a scene. It belongs to one goroutine.
type Samples struct {
	scene   Scene
	random  *rand.Rand
	bursts  []*keyed
	now     int64 // samples made
	block   []complex128
	encoded []byte
	unread  []byte
}

// New returns the samples of a scene.
func New(scene Scene) (*Samples, error) {
	if !slices.Contains([]string{"cu8", "cs16", "cf32"}, scene.Format) {
		return nil, fmt.Errorf("no format of IQ samples is called %q", scene.Format)
	}
	if scene.Rate < 1000 {
		return nil, fmt.Errorf("a rate of %d samples a second is too low", scene.Rate)
	}
	scene.Noise = cmp.Or(scene.Noise, -45)
	s := &Samples{scene: scene, random: rand.New(rand.NewPCG(scene.Seed, 0x1f)), block: make([]complex128, scene.Rate/200)}
	for _, b := range scene.Bursts {
		s.Add(b)
	}
	return s, nil
}

// Add puts one more burst on the air. If its start has passed, it starts now.
func (s *Samples) Add(b Burst) {
	s.bursts = append(s.bursts, key(b, max(s.now, s.count(b.Start)), s.scene, s.random))
}

// Now returns the time of the samples made so far, which is at most 5 ms ahead of those read.
func (s *Samples) Now() time.Duration {
	return time.Duration(float64(s.now) / float64(s.scene.Rate) * float64(time.Second))
}

func (s *Samples) count(d time.Duration) int64 {
	return int64(math.Round(d.Seconds() * float64(s.scene.Rate)))
}

// Read implements [io.Reader].
func (s *Samples) Read(p []byte) (n int, err error) {
	for n < len(p) {
		if len(s.unread) == 0 && !s.render() {
			if n == 0 {
				return 0, io.EOF
			}
			break
		}
		copied := copy(p[n:], s.unread)
		n, s.unread = n+copied, s.unread[copied:]
	}
	return n, nil
}

// render makes the next block, unless the scene is over.
func (s *Samples) render() bool {
	block := s.block
	if s.scene.Length > 0 {
		block = block[:min(int64(len(block)), s.count(s.scene.Length)-s.now)]
	}
	noise := amplitude(s.scene.Noise) * math.Sqrt(float64(s.scene.Rate)/bandwidth/2)
	var spike float64
	if s.scene.Spike != 0 {
		spike = amplitude(s.scene.Noise + s.scene.Spike)
	}
	for i := range block {
		block[i] = complex(spike+noise*s.random.NormFloat64(), noise*s.random.NormFloat64())
	}
	s.bursts = slices.DeleteFunc(s.bursts, func(k *keyed) bool { return k.addTo(block, s.now) })
	s.now += int64(len(block))
	s.encoded = s.encoded[:0]
	for _, z := range block {
		s.encode(real(z))
		s.encode(imag(z))
	}
	s.unread = s.encoded
	return len(block) > 0
}

// encode clips at full scale, as a converter does.
func (s *Samples) encode(x float64) {
	x = max(-1, min(1, x))
	switch s.scene.Format {
	case "cu8":
		s.encoded = append(s.encoded, byte(127.5*x+128))
	case "cs16":
		s.encoded = binary.LittleEndian.AppendUint16(s.encoded, uint16(int16(math.Round(32767*x))))
	default:
		s.encoded = binary.LittleEndian.AppendUint32(s.encoded, math.Float32bits(float32(x)))
	}
}

func amplitude(decibels float64) float64 { return math.Pow(10, decibels/20) }
