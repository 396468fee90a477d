// Package sdr is the port that listens with a software-defined radio, and may transmit with a sound card's radio.
package sdr

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"digid/internal/driver/sound"
	"digid/internal/hardware/audio"
	"digid/internal/hardware/dongle"
	"digid/modem/iq"
	"digid/ports"
)

// retryPause is the wait before a dongle or a radio is tried again while the other one works.
const retryPause = time.Second

// silence is the level in dB that is shown while there are no samples.
const silence = -96

// Driver is the settings of one channel of a dongle. It implements [ports.Driver].
type Driver struct {
	// Dongle and Timeout are the same for all ports of one source.
	Dongle dongle.Settings
	// Timeout is how long the samples may pause before the dongle counts as stalled.
	Timeout time.Duration

	Frequency int64 // Hz
	// Radio has the modem's settings. With an output it transmits, and with an input it is heard as well.
	Radio sound.Driver

	// Hardware, if not nil, stands in for the dongle.
	Hardware Hardware
}

// Hardware gives the samples of a dongle.
type Hardware interface {
	OpenSamples(dongle.Settings) (io.ReadCloser, error)
}

// Device implements [ports.Driver].
func (d Driver) Device() string { return "SDR " + d.Dongle.String() }

// Place is what no port of another type may open too.
func (d Driver) Place() string { return d.Dongle.String() }

// Conflict says why another port cannot share this one's dongle.
func (d Driver) Conflict(other ports.Driver) error {
	o, ok := other.(Driver)
	if !ok {
		return errors.New("they are of different types")
	}
	if d.Frequency != 0 && d.Frequency == o.Frequency && d.Radio.Modem.Baud == o.Radio.Modem.Baud {
		return fmt.Errorf("both hear %s at %d baud; remove one", dongle.Megahertz(d.Frequency), d.Radio.Modem.Baud)
	}
	return nil
}

func (d Driver) channel() iq.Channel {
	m := d.Radio.Modem
	return iq.Channel{Offset: d.Dongle.Offset(d.Frequency), Baud: m.Baud, Light: m.Light, NoRepair: m.NoRepair}
}

func (d Driver) hearsAudio() bool { return !d.Radio.Input.IsZero() }

// Run implements [ports.Driver]. A lost radio leaves the dongle's ports up, with a fault on its own.
// A lost dongle takes them down, unless one can still hear through its radio.
func (d Driver) Run(ctx context.Context, s *ports.Session) error {
	var all []*port
	for _, link := range s.Links() {
		p := &port{Driver: link.Driver().(Driver), link: link, faults: faults{link: link}}
		all = append(all, p)
		if p.hearsAudio() || !p.Radio.Output.IsZero() {
			radio, err := p.openRadio(ctx, s) // before the dongle, so that what is heard can be answered
			s.Go(func() error { return p.keepRadio(ctx, s, radio, err) })
		}
	}
	for {
		err := d.listen(ctx, s, all)
		if ctx.Err() != nil || !slices.ContainsFunc(all, (*port).hasAudio) {
			return err
		}
		for _, p := range all {
			p.faults.set(dongleFault, "the dongle is lost: "+err.Error())
			p.link.SetAudio(silence, false)
			p.setCarrier(!p.hearsAudio()) // a port that cannot listen must not transmit
		}
		if audio.Sleep(ctx, retryPause) != nil {
			return nil
		}
	}
}
