package sound

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"digid/internal/hardware/audio"
	"digid/internal/hardware/ptt"
	"digid/modem"
)

// card is an open input, with the one or two radios on it and their outputs.
type card struct {
	input   audio.Input
	radios  []*radio
	outputs map[audio.Endpoint]*output
	echoes  echoes
}

// radio is one open port. Its output, PTT and transmitter are nil if it only receives.
type radio struct {
	Driver
	echoes       *echoes
	carrier      atomic.Bool
	otherCarrier atomic.Bool   // of a receiver beside the radio
	cleared      chan struct{} // holds a token once the carrier has ended
	keyed        atomic.Bool
	sending      atomic.Bool // it has frames, and is waiting for the channel or transmitting
	output       *output
	key          *ptt.Switch
	transmitter  *modem.Transmitter
}

// output is an open output, which the radios on its two channels take turns at.
type output struct {
	audio.Output
	name    string
	playing fairLock // held by the radio that transmits
}

// watch fails when the output is lost, so that it is reopened before a frame needs it.
func (o *output) watch(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return nil
	case <-o.Lost():
		return fmt.Errorf("output %q: %w", o.name, o.Err())
	}
}

// openCard takes drivers that have the same input and do not conflict.
func openCard(ctx context.Context, drivers []Driver) (*card, error) {
	c := &card{outputs: map[audio.Endpoint]*output{}}
	if err := c.open(ctx, drivers); err != nil {
		c.close()
		return nil, err
	}
	return c, nil
}

func (c *card) open(ctx context.Context, drivers []Driver) error {
	// PTT comes first: a radio that was left keyed is released even if the audio is missing.
	var problems []error
	for _, d := range drivers {
		r := &radio{Driver: d, echoes: &c.echoes, cleared: make(chan struct{}, 1)}
		c.radios = append(c.radios, r)
		if !d.Output.IsZero() {
			problems = append(problems, r.openTransmitter())
		}
	}
	if err := cmp.Or(problems...); err != nil {
		return err
	}
	first := drivers[0]
	for _, d := range drivers {
		if d.Input.Timeout > 0 {
			first.Input.Timeout = min(d.Input.Timeout, cmp.Or(first.Input.Timeout, d.Input.Timeout))
		}
	}
	hardware := first.Hardware
	if hardware == nil {
		hardware = systemAudio{}
	}
	// The input comes last, so that nothing is heard that cannot be answered.
	for _, r := range c.radios {
		if !r.Output.IsZero() && c.outputs[r.Output] == nil {
			out, err := hardware.OpenOutput(ctx, r.Output, r.format())
			if err != nil {
				return fmt.Errorf("output %q: %w", r.Output, err)
			}
			c.outputs[r.Output] = &output{Output: out, name: r.Output.String(), playing: newFairLock()}
		}
		r.output = c.outputs[r.Output]
	}
	if first.Input.IsZero() {
		return nil
	}
	in, err := hardware.OpenInput(ctx, first.Input, first.format())
	if err != nil {
		return fmt.Errorf("input %q: %w", first.Input, err)
	}
	c.input = in
	return nil
}

func (r *radio) openTransmitter() (err error) {
	if r.transmitter, err = modem.NewTransmitter(r.Modem); err != nil {
		return err
	}
	settings := r.PTT
	if settings.Method == ptt.CM108 && settings.Device == "" {
		if settings.Device, err = hidrawOf(audio.ListCards(), r.Output.Device); err != nil {
			return fmt.Errorf("%s: %w", r.PTT, err)
		}
	}
	r.key, err = ptt.Open(settings)
	return err
}

// hidrawOf is asked at each opening, because the number changes when a card is plugged in again.
func hidrawOf(cards audio.Cards, device string) (string, error) {
	card, err := cards.Find(device)
	switch {
	case err != nil:
		return "", err
	case card == nil:
		return "", fmt.Errorf("no sound card is called %q; plug it in, or name its hidraw device in ptt_device", device)
	case card.Hidraw == "":
		return "", errors.New("the sound card has no HID interface, so it is no CM108; choose another ptt")
	}
	return card.Hidraw, nil
}

// close does everything at once, so that no transmitter stays keyed while a child takes its time.
func (c *card) close() {
	var closing sync.WaitGroup
	for _, r := range c.radios {
		if r.key != nil {
			closing.Go(func() { _ = r.key.Close() }) // its guardian tries again after a failure
		}
	}
	for _, out := range c.outputs {
		closing.Go(func() { _ = out.Close() })
	}
	if c.input != nil {
		closing.Go(func() { _ = c.input.Close() })
	}
	closing.Wait()
}
