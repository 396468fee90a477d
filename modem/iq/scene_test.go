package iq_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
	"time"

	"digid/core/ax25"
	"digid/modem"
	"digid/modem/iq"
)

// scene is what a dongle hears, with noise of unit power in 12 kHz.
type scene struct {
	testing.TB
	*rand.Rand
	rate    int
	samples []complex128
}

const channelOffset = 24000

func newScene(t testing.TB, seed uint64, rate int, seconds float64) *scene {
	s := &scene{t, rand.New(rand.NewPCG(seed, 1)), rate, make([]complex128, int(seconds*float64(rate)))}
	deviation := math.Sqrt(float64(rate) / 12000 / 2)
	for i := range s.samples {
		s.samples[i] = complex(deviation*s.NormFloat64(), deviation*s.NormFloat64())
	}
	return s
}

// sender is a transmitter. What is left out is ordinary.
type sender struct {
	start, snr, hz float64 // s, dB, and Hz above the channel
	modem          modem.Config
	clock          float64 // how much too fast it is
	ctcss          float64 // Hz of deviation
	bare           float64 // s of carrier before the modem starts
	frames         [][]byte
}

func (s *scene) frame() []byte {
	data, err := ax25.ParseText(fmt.Sprintf("N%dABC-%d>APZDGD,WIDE2-1:>seen %x", s.IntN(10), 1+s.IntN(15), s.Uint64()))
	if err != nil {
		s.Fatal(err)
	}
	return data
}

// send adds a transmission, and returns its first frame.
func (s *scene) send(by sender) []byte {
	const audioRate, deviation = 96000, 3000
	if by.frames == nil {
		by.frames = [][]byte{s.frame()}
	}
	if by.modem.Rate = audioRate; by.modem.Baud == 0 {
		by.modem.Baud = 1200
	}
	tx, err := modem.NewTransmitter(by.modem)
	if err != nil {
		s.Fatal(err)
	}
	audio := append(make([]float32, int(by.bare*audioRate)), tx.Modulate(by.frames, 200*time.Millisecond, 20*time.Millisecond)...)
	phase, size := 2*math.Pi*s.Float64(), math.Pow(10, by.snr/20)
	for i := range s.samples[int(by.start*float64(s.rate)):] {
		t := float64(i) / float64(s.rate)
		at, part := math.Modf(t * (1 + by.clock) * audioRate)
		if int(at)+1 >= len(audio) {
			break
		}
		hz := deviation*(float64(audio[int(at)])*(1-part)+float64(audio[int(at)+1])*part) + by.ctcss*math.Sin(2*math.Pi*100*t)
		phase += 2 * math.Pi * (channelOffset + by.hz + hz) / float64(s.rate)
		s.samples[int(by.start*float64(s.rate))+i] += cmplx.Rect(size, phase)
	}
	return by.frames[0]
}

func (s *scene) bytes(format iq.Format) (raw []byte) {
	for _, z := range s.samples {
		for _, v := range [...]float64{real(z) / 256, imag(z) / 256} {
			switch format {
			case iq.CU8:
				raw = append(raw, byte(max(0, min(255, math.Round(v*128+127.5)))))
			case iq.CS16:
				raw = binary.LittleEndian.AppendUint16(raw, uint16(int16(v*32767)))
			case iq.CF32:
				raw = binary.LittleEndian.AppendUint32(raw, math.Float32bits(float32(v)))
			}
		}
	}
	return raw
}
