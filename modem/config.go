// Package modem turns audio into AX.25 frames and back: AFSK at 1200 and 300 baud, and G3RUH
// at 9600, each plain or with FX.25 or IL2P. It does no device I/O.
package modem

import (
	"cmp"
	"errors"
	"fmt"

	"digid/modem/internal/afsk"
	"digid/modem/internal/fec"
	"digid/modem/internal/g3ruh"
)

// The sample rates that the modem works at, in Hz.
const (
	minRate = 8000
	maxRate = 192000
)

// Config describes one radio channel's modem.
type Config struct {
	Baud int // 300, 1200 or 9600
	Rate int // samples a second, 8000 to 192000; at least 16000 for 9600 baud

	// Mark and Space are the AFSK tones in Hz. Zero means the usual one: 1200 and 2200 at
	// 1200 baud, 1600 and 1800 at 300.
	Mark, Space float64

	Light    bool // receive with fewer detectors, for the slowest computers
	NoRepair bool // deliver only frames whose check sequence was right as received

	// FEC is the error-correcting code to transmit with: "" for none, "fx25-16", "fx25-32",
	// "fx25-64" or "il2p". A frame too long for the code is sent without it.
	// A receiver understands them all, whatever this says.
	FEC string
}

// Check returns the error that NewReceiver and NewTransmitter would.
func (c Config) Check() error {
	if c.Baud != 300 && c.Baud != 1200 && c.Baud != g3ruh.Baud {
		return fmt.Errorf("no modem for %d baud; the rates are 300, 1200 and 9600", c.Baud)
	}
	if c.Rate < minRate || c.Rate > maxRate {
		return fmt.Errorf("sample rate %d Hz is outside %d to %d Hz", c.Rate, minRate, maxRate)
	}
	if c.FEC != "" && c.FEC != fec.IL2P && !fec.IsFX25(c.FEC) {
		return fmt.Errorf("no error correction is called %q; there are fx25-16, fx25-32, fx25-64 and il2p", c.FEC)
	}
	switch {
	case c.Baud != g3ruh.Baud:
		return c.checkTones()
	case c.Rate < g3ruh.MinRate:
		return fmt.Errorf("sample rate %d Hz is too low for 9600 baud, which needs at least %d Hz", c.Rate, g3ruh.MinRate)
	case c.Mark != 0 || c.Space != 0:
		return errors.New("9600 baud has no tones; leave out mark and space")
	}
	return nil
}

func (c Config) checkTones() error {
	a, baud := c.afsk(), float64(c.Baud)
	low, high := min(a.Mark, a.Space), max(a.Mark, a.Space)
	switch top := min(float64(c.Rate)/2, afsk.Ceiling) - baud; {
	case !(low >= 0.75*baud && high <= top): // also catches NaN
		return fmt.Errorf("tones of %g and %g Hz do not fit: at %d baud and %d samples a second they must be from %g to %g Hz",
			a.Mark, a.Space, c.Baud, c.Rate, 0.75*baud, top)
	case high-low < baud/2 || high-low > 1.5*baud:
		return fmt.Errorf("tones of %g and %g Hz are %g Hz apart; at %d baud they must be %g to %g Hz apart",
			a.Mark, a.Space, high-low, c.Baud, baud/2, 1.5*baud)
	}
	return nil
}

func (c Config) afsk() afsk.Config {
	mark, space := 1200.0, 2200.0
	if c.Baud == 300 {
		mark, space = 1600, 1800
	}
	return afsk.Config{
		Baud: c.Baud, Rate: c.Rate,
		Mark: cmp.Or(c.Mark, mark), Space: cmp.Or(c.Space, space),
		Light: c.Light, NoRepair: c.NoRepair,
	}
}
