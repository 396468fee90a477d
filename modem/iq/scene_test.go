package iq_test

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"digid/core/ax25"
	"digid/modem"
	"digid/modem/iq"
	"digid/modem/iq/simulate"
)

// scene is what a dongle hears.
type scene struct {
	testing.TB
	*rand.Rand
	simulate.Scene
}

const channelOffset = 24000

func newScene(t testing.TB, seed uint64, rate int, length float64) *scene {
	return &scene{t, rand.New(rand.NewPCG(seed, 1)), simulate.Scene{Rate: rate, Seed: seed, Length: seconds(length), Noise: -42}}
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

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
	const deviation = 3000
	if by.frames == nil {
		by.frames = [][]byte{s.frame()}
	}
	by.modem.Rate, by.modem.Baud = int(simulate.AudioRate/(1+by.clock)), cmp.Or(by.modem.Baud, 1200)
	tx, err := modem.NewTransmitter(by.modem)
	if err != nil {
		s.Fatal(err)
	}
	audio := append(make([]float32, int(by.bare*simulate.AudioRate)), tx.Modulate(by.frames, seconds(0.2), seconds(0.02))...)
	for i := range audio {
		audio[i] += float32(by.ctcss / deviation * math.Sin(2*math.Pi*100*float64(i)/simulate.AudioRate))
	}
	s.Bursts = append(s.Bursts, simulate.Burst{
		Audio: audio, Start: seconds(by.start), SNR: by.snr, Offset: channelOffset + by.hz, Deviation: deviation + by.ctcss,
	})
	return by.frames[0]
}

func (s *scene) bytes(format iq.Format) []byte {
	s.Format = string(format)
	samples, err := simulate.New(s.Scene)
	if err != nil {
		s.Fatal(err)
	}
	raw, err := io.ReadAll(samples)
	if err != nil {
		s.Fatal(err)
	}
	return raw
}
