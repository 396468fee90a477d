// Package sound is the port that is its own TNC: a sound card, the modem, channel access and PTT.
package sound

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"digid/internal/hardware/audio"
	"digid/internal/hardware/gpio"
	"digid/internal/hardware/ptt"
	"digid/modem"
	"digid/ports"
)

// Channel is the side of a sound card that a radio is wired to.
type Channel string

// The channels, as the configuration spells them.
const (
	Mono  Channel = "mono"
	Left  Channel = "left"
	Right Channel = "right"
)

// index is the channel's place in a frame of audio.
func (c Channel) index() int {
	if c == Right {
		return 1
	}
	return 0
}

// Driver is the settings of one radio. It implements [ports.Driver].
type Driver struct {
	// Input and Output carry the audio. Without an Output the port only receives.
	Input, Output audio.Endpoint
	Channel       Channel
	Modem         modem.Config
	// Level is the peak of the transmitted audio, with full scale at 1.
	Level float64

	// TXDelay and TXTail are the flags sent before and after the frames.
	TXDelay, TXTail time.Duration
	// In each SlotTime of clear channel, the chance of transmitting is (Persistence+1)/256.
	Persistence int
	SlotTime    time.Duration
	FullDuplex  bool

	PTT ptt.Settings
	// Ports with the same Interlock, unless it is empty, never transmit together.
	Interlock string

	// CarrierLED, unless it is the zero value, is lit while another station is heard.
	CarrierLED gpio.Pin

	// Hardware and Board, if not nil, stand in for the machine's own.
	Hardware Hardware
	Board    gpio.Opener
}

// Hardware opens what a sound port is wired to.
type Hardware interface {
	OpenInput(context.Context, audio.Endpoint, audio.Format) (audio.Input, error)
	OpenOutput(context.Context, audio.Endpoint, audio.Format) (audio.Output, error)
}

type systemAudio struct{}

func (systemAudio) OpenInput(ctx context.Context, e audio.Endpoint, f audio.Format) (audio.Input, error) {
	return audio.OpenInput(ctx, e, f)
}

func (systemAudio) OpenOutput(ctx context.Context, e audio.Endpoint, f audio.Format) (audio.Output, error) {
	return audio.OpenOutput(ctx, e, f)
}

// Device implements [ports.Driver]. The radios on the two channels of an input share it.
func (d Driver) Device() string {
	if d.Input.Device != "" {
		return "sound card " + d.Input.Device
	}
	return "audio from " + d.Input.String()
}

// Conflict says why another port cannot share this one's input.
func (d Driver) Conflict(other ports.Driver) error {
	o, ok := other.(Driver)
	switch {
	case !ok:
		return errors.New("they are of different types")
	case d.Channel == Mono || o.Channel == Mono:
		return errors.New(`two radios on one card need channel = "left" and channel = "right"`)
	case d.Channel == o.Channel:
		return fmt.Errorf("both use the %s channel", d.Channel)
	case d.Modem.Rate != o.Modem.Rate:
		return fmt.Errorf("their sample rates differ, %d and %d", d.Modem.Rate, o.Modem.Rate)
	case d.Output.Delay != o.Output.Delay && d.Output.String() == o.Output.String():
		return errors.New("they share an output, so their output_delay must be the same")
	case d.PTT.Method != ptt.VOX && !d.Output.IsZero() && !o.Output.IsZero() && d.PTT.SameWire(o.PTT):
		return fmt.Errorf("both use %s; give each radio a line of its own", d.PTT)
	}
	return nil
}

func (d Driver) format() audio.Format {
	if d.Channel == Mono {
		return audio.Format{Rate: d.Modem.Rate, Channels: 1}
	}
	return audio.Format{Rate: d.Modem.Rate, Channels: 2}
}

// Run implements [ports.Driver].
func (d Driver) Run(ctx context.Context, s *ports.Session) error {
	var drivers []Driver
	for _, link := range s.Links() {
		drivers = append(drivers, link.Driver().(Driver))
	}
	c, err := openCard(ctx, drivers)
	if err != nil {
		return err
	}
	defer c.close()
	if d.Input.Command == "" {
		s.Up()
	} else {
		c.input = &provenInput{Input: c.input, works: s.Up}
	}
	var transmitting sync.WaitGroup
	defer transmitting.Wait() // a frame on the air is finished before the card is closed
	listeners := make([]listener, len(drivers))
	for i, link := range s.Links() {
		listeners[i] = link
		if r := c.radios[i]; r.output != nil {
			transmitting.Add(1)
			s.Go(func() error {
				defer transmitting.Done()
				return r.transmit(ctx, link)
			})
			s.Go(func() error { return r.output.watch(ctx) })
		}
	}
	s.Go(func() error {
		err := c.receive(listeners)
		if d.Input.Device == "" {
			c.finishSending(ctx)
		}
		return err
	})
	<-ctx.Done()
	return nil
}
