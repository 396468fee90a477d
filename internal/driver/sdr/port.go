package sdr

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"digid/core"
	"digid/internal/driver/sound"
	"digid/modem/iq"
	"digid/ports"
)

// stuckAfter is how long a carrier may last without a frame before the transmitter stops waiting for it.
const stuckAfter = time.Minute

// port is one channel of the dongle, and the radio that may go with it.
type port struct {
	Driver
	link   *ports.Link
	faults faults
	twins  twins
	radio  atomic.Pointer[sound.Beside] // nil unless one is open
	clear  atomic.Bool                  // the radio may transmit, as far as the dongle knows

	// These belong to the dongle's goroutine, and are in the time of its samples.
	now, carrierSince time.Duration
	stuck             bool
}

func (p *port) hasAudio() bool { return p.hearsAudio() && p.radio.Load() != nil }

func (p *port) keyed() bool {
	radio := p.radio.Load()
	return radio != nil && radio.Keyed()
}

func (p *port) setCarrier(carrier bool) {
	p.clear.Store(!carrier)
	if radio := p.radio.Load(); radio != nil {
		radio.SetCarrier(carrier)
	}
}

func (p *port) followCarrier(carrier bool, at time.Duration) {
	if p.now = at; !carrier || at < p.carrierSince {
		p.carrierSince = at
	}
	stuck := at-p.carrierSince >= stuckAfter
	if stuck && !p.stuck {
		p.link.Warn("a carrier has lasted %.0f s without a frame, and is ignored until it ends", stuckAfter.Seconds())
	}
	p.stuck = stuck
	p.setCarrier(carrier && !stuck)
}

func (p *port) hearSamples(f iq.Frame) {
	p.carrierSince = p.now
	if radio := p.radio.Load(); radio != nil && !p.Radio.FullDuplex && radio.Sent(f.Data) {
		return
	}
	p.hear(bySamples, core.Reception{Data: f.Data, Signal: signalOf(f)})
}

func (p *port) hear(by way, r core.Reception) {
	if !p.hearsAudio() || !p.twins.match(by, r.Data, time.Now()) {
		p.link.Hear(r)
	}
}

func (p *port) openRadio(ctx context.Context, s *ports.Session) (*sound.Beside, error) {
	radio, err := p.Radio.OpenBeside(ctx)
	if err != nil {
		return nil, fmt.Errorf("the radio cannot be opened: %w", err)
	}
	p.radio.Store(radio)
	radio.SetCarrier(!p.clear.Load())
	p.faults.set(radioFault, "")
	if p.hearsAudio() {
		s.Up()
	}
	return radio, nil
}

// keepRadio serves the result of openRadio, and opens the radio again after each failure, until ctx ends.
func (p *port) keepRadio(ctx context.Context, s *ports.Session, radio *sound.Beside, err error) error {
	for {
		if err == nil {
			err = radio.Serve(ctx, s, p.link, func(r core.Reception) { p.hear(byAudio, r) })
			p.radio.Store(nil)
		}
		if ctx.Err() != nil || err == nil {
			return err
		}
		p.faults.set(radioFault, err.Error())
		if p.refuseFrames(ctx, err); ctx.Err() != nil {
			return nil
		}
		radio, err = p.openRadio(ctx, s)
	}
}

// refuseFrames drops what is queued during the pause before the next attempt, and says why.
func (p *port) refuseFrames(ctx context.Context, why error) {
	ctx, cancel := context.WithTimeout(ctx, retryPause)
	defer cancel()
	for p.link.Wait(ctx) {
		p.link.Take()
		p.link.Finish(why)
	}
}
