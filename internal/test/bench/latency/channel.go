package main

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"digid/core/ax25"
	"digid/modem"
)

const (
	rate = 48000
	// startUp is the time for the programs to open the card, and spacing holds a frame and its answer.
	startUp = 6 * time.Second
	spacing = 1500 * time.Millisecond
	// The client's frames come at each multiple of step below reach, counted from the start of a carrier.
	step  = 4 * time.Millisecond
	reach = 160 * time.Millisecond
	// repeats is how many frames are to be repeated.
	repeats = 21
)

// burst is another station's transmission. Its times count from the start of the audio.
type burst struct{ start, end time.Duration }

// channel is what every program hears.
type channel struct {
	audio    []byte
	carriers []burst // frames without a path
	repeated []burst
}

func frames(d time.Duration) int        { return int(d * rate / time.Second) }
func duration(frames int) time.Duration { return time.Duration(frames) * time.Second / rate }

func newChannel() (*channel, error) {
	tx, err := modem.NewTransmitter(modem.Config{Baud: 1200, Rate: rate})
	if err != nil {
		return nil, err
	}
	const carriers = int(reach / step)
	c, random := &channel{}, rand.New(rand.NewPCG(1, 1))
	samples := make([]float32, frames(startUp+time.Duration(carriers+repeats)*spacing))
	for i := range carriers + repeats {
		path, list := "", &c.carriers
		if i >= carriers {
			path, list = ",WIDE2-1", &c.repeated
		}
		frame, err := ax25.ParseText(fmt.Sprintf("N0ABC>APRS%s:>frame %d", path, i))
		if err != nil {
			return nil, err
		}
		// The starts fall anywhere in a card's periods.
		start := startUp + time.Duration(i)*spacing + time.Duration(random.Int64N(int64(100*time.Millisecond)))
		length := copy(samples[frames(start):], tx.Modulate([][]byte{frame}, 300*time.Millisecond, 10*time.Millisecond))
		*list = append(*list, burst{start, start + duration(length)})
	}
	for _, sample := range samples {
		c.audio = binary.LittleEndian.AppendUint16(c.audio, uint16(int16(8000*float64(sample)+60*random.NormFloat64())))
	}
	return c, nil
}

// answer returns the first of the onsets that belongs to a burst.
func (b burst) answer(onsets []time.Duration) (time.Duration, error) {
	for _, onset := range onsets {
		if onset >= b.start && onset < b.end+spacing/2 {
			return onset, nil
		}
	}
	return 0, fmt.Errorf("nothing was transmitted for the frame at %.1f s", b.start.Seconds())
}

// carrierDetect is the mean time for which a program still begins to transmit over a carrier.
func (c *channel) carrierDetect(onsets []time.Duration) (blind time.Duration, err error) {
	for _, b := range c.carriers {
		onset, err := b.answer(onsets)
		if err != nil {
			return 0, err
		}
		if onset < b.end {
			blind += step
		}
	}
	if blind == reach {
		return 0, fmt.Errorf("no carrier was detected within %s", reach)
	}
	return blind - step/2, nil
}

// turnAround is the median time from the end of a transmission to the start of its repeat.
func (c *channel) turnAround(onsets []time.Duration) (time.Duration, error) {
	var times []time.Duration
	for _, b := range c.repeated {
		onset, err := b.answer(onsets)
		if err != nil {
			return 0, err
		}
		times = append(times, onset-b.end)
	}
	slices.Sort(times)
	return times[len(times)/2], nil
}
