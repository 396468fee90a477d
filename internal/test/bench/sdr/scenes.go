package main

import (
	"fmt"
	"math/rand/v2"
	"time"

	"digid/core/ax25"
	"digid/modem/iq/simulate"
)

// Every scene has its channel this far above the centre, at this rate.
const offset, rate = 24000, 240000

// condition is a kind of traffic. Its fill adds about that many frames.
type condition struct {
	name string
	fill func(t *traffic, frames int)
}

var conditions = []condition{
	{"weak, fixed", func(t *traffic, n int) { t.inTurn(n, func() { t.send(0, t.between(0, 10), 0) }) }},
	{"weak, fading", func(t *traffic, n int) { t.inTurn(n, func() { t.send(0, t.between(4, 16), t.between(2, 12)) }) }},
	{"pairs, 3 dB apart", pairs(3)},
	{"pairs, 6 dB apart", pairs(6)},
	{"pairs, 12 dB apart", pairs(12)},
	{"busy, load 30%", busy(0.3)},
	{"busy, load 60%", busy(0.6)},
	{"no neighbour", neighbour(0)},
	{"+30 dB at 12.5 kHz", neighbour(12500)},
	{"+30 dB at 25 kHz", neighbour(25000)},
	{"empty", func(t *traffic, n int) { t.now = time.Duration(n) * time.Second }},
}

func pairs(apart float64) func(*traffic, int) {
	return func(t *traffic, n int) {
		t.inTurn((n+1)/2, func() {
			snr := t.between(14, 24)
			t.send(seconds(t.between(0, 0.3)), snr, 0)
			t.send(seconds(t.between(0, 0.3)), snr+apart, 0)
		})
	}
}

// busy has stations that cannot hear each other. A third of them move.
func busy(load float64) func(*traffic, int) {
	return func(t *traffic, n int) {
		for range n {
			length := t.send(0, t.between(4, 34), max(0, t.between(-20, 10)))
			t.now += seconds(t.random.ExpFloat64() * length.Seconds() / load)
		}
	}
}

// neighbour covers each frame with a transmission 30 dB stronger, that many Hz away. The frames are the same for all.
func neighbour(away float64) func(*traffic, int) {
	return func(t *traffic, n int) {
		t.inTurn(n, func() {
			snr := t.between(-3, 7)
			length := t.send(100*time.Millisecond, snr, 0)
			filler := make([]byte, int(length.Seconds()*150))
			for i := range filler {
				filler[i] = byte(t.random.Uint32())
			}
			b := t.burst(filler, 0, snr+30, 0)
			if t.end = max(t.end, b.Start+b.Length()); away != 0 {
				b.Offset += away
				t.bursts = append(t.bursts, b)
			}
		})
	}
}

// traffic builds a scene.
type traffic struct {
	random   *rand.Rand
	now, end time.Duration
	bursts   []simulate.Burst
	sent     map[string]bool
	err      error
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

func (t *traffic) between(low, high float64) float64 { return low + (high-low)*t.random.Float64() }

// inTurn leaves the channel clear after each call of add.
func (t *traffic) inTurn(n int, add func()) {
	for range n {
		add()
		t.now = t.end + 400*time.Millisecond
	}
}

// send adds a frame of its own, and returns its length.
func (t *traffic) send(after time.Duration, snr, fading float64) time.Duration {
	comment := make([]byte, 20+t.random.IntN(40))
	for i := range comment {
		comment[i] = byte('a' + t.random.IntN(26))
	}
	packet := fmt.Sprintf("N0%03d>APRS,WIDE2-1:>%s", len(t.sent)%1000, comment)
	frame, err := ax25.ParseText(packet)
	if err != nil {
		t.err = err
	}
	b := t.burst(frame, after, snr, fading)
	t.bursts, t.sent[packet], t.end = append(t.bursts, b), true, max(t.end, b.Start+b.Length())
	return b.Length()
}

// burst gives each transmitter its own deviation, frequency error and audio response.
func (t *traffic) burst(frame []byte, after time.Duration, snr, fading float64) simulate.Burst {
	audio, err := simulate.Packet(1200, frame, seconds(t.between(0.15, 0.3)))
	if err != nil {
		t.err = err
	}
	return simulate.Burst{
		Audio: audio, Start: t.now + after, SNR: snr, Fading: fading,
		Offset: offset + t.between(-700, 700), Deviation: t.between(2200, 3500), Emphasis: t.random.IntN(2) == 0,
	}
}

// scene returns the condition's scene, and the packets in it.
func (c condition) scene(seed uint64, frames int) (simulate.Scene, map[string]bool, error) {
	t := &traffic{random: rand.New(rand.NewPCG(seed, 7)), now: time.Second, sent: map[string]bool{}}
	c.fill(t, frames)
	return simulate.Scene{
		Format: "cu8", Rate: rate, Seed: seed, Noise: -48, Spike: 15, Length: max(t.now, t.end) + time.Second, Bursts: t.bursts,
	}, t.sent, t.err
}
