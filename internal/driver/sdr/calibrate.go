package sdr

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"digid/core/ax25"
	"digid/internal/hardware/dongle"
	"digid/modem/iq"
)

const (
	// A dongle that is far off frequency hears nothing on its channel. So calibration listens
	// every searchStep Hz, as far as searchReach to each side.
	searchStep, searchReach = 3000, 15000
	// copySpread is how far apart those channels may deliver one frame.
	copySpread = 1200 * time.Millisecond

	reportEvery = 2 * time.Second
	// The noise should be well over that of 8-bit samples, which is -50 dB, and leave room for signals.
	leastNoise, mostNoise = -40, -20
	mostStations          = 1000
)

// Calibrate shows the dongle's levels and each packet, until ctx ends or that many samples have come,
// and then advises on gain and ppm. A length of 0 is no limit. It never transmits.
func (d Driver) Calibrate(ctx context.Context, length time.Duration, out io.Writer) error {
	c := &calibration{Driver: d, out: out, stations: map[string]float64{}, noise: math.Inf(1), low: math.Inf(1), high: math.Inf(-1)}
	config := iq.Config{Format: d.Dongle.Format, Rate: d.Dongle.Rate, Background: true}
	for shift := -float64(searchReach); shift <= searchReach; shift += searchStep {
		ch := d.channel()
		ch.Offset, ch.Light, ch.NoRepair = ch.Offset+shift, true, true
		if shift == 0 || math.Abs(ch.Offset) <= iq.MaxOffset(config.Rate) {
			config.Channels, c.shifts = append(config.Channels, ch), append(c.shifts, shift)
		}
	}
	receiver, err := iq.NewReceiver(config, c.hear)
	if err != nil {
		return err
	}
	defer receiver.Close()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	err = d.stream(ctx, func(b block) {
		receiver.Write(b.raw)
		if c.now = b.at; c.now-c.metered >= meterWindow {
			c.measure(receiver.Levels())
		}
		if length > 0 && b.at >= length {
			stop()
		}
	})
	if ctx.Err() != nil || errors.Is(err, errRecordingOver) {
		err = nil
	}
	if c.metered > 0 {
		receiver.Flush()
		c.showPackets(math.MaxInt64)
		c.say("%s\n%s", c.gainAdvice(), c.ppmAdvice())
	}
	if err != nil {
		return fmt.Errorf("%s: %w", d.Device(), err)
	}
	return nil
}

type calibration struct {
	Driver
	out    io.Writer
	shifts []float64 // of each channel from the port's frequency

	now, metered, reported time.Duration
	low, high              float64 // the levels since the last report
	clipping               bool
	noise                  float64 // the lowest level of all
	clipped                bool

	pending  []packet
	stations map[string]float64 // the offset of each
}

type packet struct {
	iq.Frame
	at time.Duration
}

func (c *calibration) say(format string, args ...any) {
	_, _ = fmt.Fprintf(c.out, format+"\n", args...)
}

// hear keeps, of the copies of a frame, that from the nearest channel.
func (c *calibration) hear(f iq.Frame) {
	i := slices.IndexFunc(c.pending, func(p packet) bool { return bytes.Equal(p.Data, f.Data) })
	if i < 0 {
		c.pending = append(c.pending, packet{f, c.now})
	} else if math.Abs(f.Offset) < math.Abs(c.pending[i].Offset) {
		c.pending[i].Frame = f
	}
}

func (c *calibration) showPackets(before time.Duration) {
	for ; len(c.pending) > 0 && c.pending[0].at < before; c.pending = c.pending[1:] {
		p := c.pending[0]
		offset, text := c.shifts[p.Channel]+p.Offset, ax25.Format(p.Data)
		c.say("packet SNR %.0f dB, offset %+.0f Hz: %s", p.SNR, offset, text)
		if len(c.stations) < mostStations {
			c.stations[transmitterOf(text)] = offset
		}
	}
}

// transmitterOf returns the last digipeater of a packet, or else its source.
func transmitterOf(packet string) string {
	header, _, _ := strings.Cut(packet, ":")
	if star := strings.LastIndex(header, "*"); star >= 0 {
		return header[strings.LastIndex(header[:star], ",")+1 : star]
	}
	source, _, _ := strings.Cut(header, ">")
	return source
}

func (c *calibration) measure(l iq.Levels) {
	c.metered, c.noise, c.low, c.high = c.now, min(c.noise, l.Power), min(c.low, l.Power), max(c.high, l.Power)
	if overloaded(l) {
		c.clipping, c.clipped = true, true
	}
	c.showPackets(c.now - copySpread)
	if c.now-c.reported >= reportEvery {
		c.say("level %.0f to %.0f dB%s", c.low, c.high, map[bool]string{true: ", overloaded"}[c.clipping])
		c.reported, c.low, c.high, c.clipping = c.now, math.Inf(1), math.Inf(-1), false
	}
}

func (c *calibration) gainAdvice() string {
	text, change := fmt.Sprintf("gain: the noise is at %.0f dB", c.noise), (leastNoise+mostNoise)/2-c.noise
	switch {
	case c.clipped:
		text, change = text+", and the dongle was overloaded", min(change, -6)
	case c.noise > mostNoise:
		text += ", which leaves little room for signals"
	case c.noise < leastNoise && c.Dongle.Format == iq.CU8:
		text += ", so weak signals are lost"
	default:
		return text + ", and nothing was overloaded. Keep the gain."
	}
	next := math.Round(max(0, min(50, c.Dongle.Gain+change)))
	switch {
	case c.Dongle.Gain == dongle.AutoGain:
		return text + ". Write gain = 30, and calibrate again."
	case !c.Dongle.Sets("gain"):
		return text + fmt.Sprintf(". Change the gain of the source by %+.0f dB.", change)
	case math.Abs(next-c.Dongle.Gain) < 1:
		return text + ". The gain is at its limit; check the antenna, or add a filter or an amplifier."
	}
	return text + fmt.Sprintf(". Write gain = %.0f, and calibrate again.", next)
}

func (c *calibration) ppmAdvice() string {
	offsets := slices.Sorted(maps.Values(c.stations))
	n := len(offsets)
	if n == 0 {
		return "ppm: no packet was heard. Listen for longer, or check the frequency and the antenna."
	}
	middle := (offsets[(n-1)/2] + offsets[n/2]) / 2
	text := fmt.Sprintf("ppm: the middle offset is %+.0f Hz. ", middle)
	if change := -middle / float64(c.Frequency) * 1e6; math.Abs(change) < 1 {
		text += "Keep ppm."
	} else {
		text += fmt.Sprintf("Write ppm = %d.", int(math.Round(c.Dongle.PPM+change)))
	}
	if n < 3 {
		text += " Fewer than 3 transmitters were heard, and they may be off frequency themselves."
	}
	return text
}
