// Package iq finds AX.25 frames in the IQ samples of a software-defined radio. It does no device I/O.
//
// Each channel has three receivers side by side, so each can only add frames: a plain FM receiver
// into the audio modem, a narrow one that follows each burst's carrier, and at 1200 baud one that
// works on the radio signal itself. The last reads weaker signals, and those under stronger ones.
package iq

import (
	"errors"
	"fmt"
	"math"
)

const (
	minRate = 48000
	maxRate = 3200000

	// SpikeClearance is how far in Hz a channel should keep from the centre, where most dongles have a spike.
	SpikeClearance = 12000

	halfChannel = 6000 // Hz
)

// Channel is one frequency and baud rate to listen to.
type Channel struct {
	Offset   float64 // Hz above the centre of the samples
	Baud     int     // 1200 or 9600
	Light    bool    // fewer detectors, for the slowest computers
	NoRepair bool    // deliver only frames whose check sequence was right as received
}

// Config describes a stream of samples and what to hear in it.
type Config struct {
	Format   Format
	Rate     int // samples a second, 48000 to 3200000
	Channels []Channel

	// Background runs the costly steps on a goroutine of their own, and skips them while that is behind.
	// Live samples need it. Without it the frames found depend on the samples alone.
	Background bool
}

// MaxOffset returns how far from the centre a dongle hears well. Its own filter weakens the rest.
func MaxOffset(rate int) float64 { return 0.4*float64(rate) - halfChannel }

// Check returns the error that NewReceiver would.
func (c Config) Check() error {
	if _, err := ParseFormat(string(c.Format)); err != nil {
		return err
	}
	if c.Rate < minRate || c.Rate > maxRate {
		return fmt.Errorf("a rate of %d samples a second is outside %d to %d", c.Rate, minRate, maxRate)
	}
	if len(c.Channels) == 0 {
		return errors.New("there is no channel to listen to")
	}
	for _, ch := range c.Channels {
		if ch.Baud != 1200 && ch.Baud != 9600 {
			return fmt.Errorf("no FM modem for %d baud; the rates are 1200 and 9600", ch.Baud)
		}
		if most := float64(c.Rate)/2 - halfChannel; !(math.Abs(ch.Offset) <= most) {
			return fmt.Errorf("an offset of %.0f Hz does not fit: at %d samples a second a channel must be within %.0f Hz of the centre",
				ch.Offset, c.Rate, most)
		}
	}
	return nil
}
