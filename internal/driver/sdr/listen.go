package sdr

import (
	"context"
	"errors"
	"fmt"
	"time"

	"digid/core"
	"digid/internal/hardware/dongle"
	"digid/modem/iq"
	"digid/ports"
)

// meterWindow is how often the levels are looked at, in the time of the samples.
const meterWindow = 200 * time.Millisecond

// listener takes a dongle's samples to its ports.
type listener struct {
	ports    []*port
	receiver *iq.Receiver
	health   health
	metered  time.Duration
}

// listen serves the ports until the dongle fails or ctx ends.
func (d Driver) listen(ctx context.Context, s *ports.Session, all []*port) (err error) {
	config := iq.Config{Format: d.Dongle.Format, Rate: d.Dongle.Rate, Background: true}
	for _, p := range all {
		config.Channels = append(config.Channels, p.channel())
	}
	l := &listener{ports: all, health: health{rate: d.Dongle.Rate}}
	if l.receiver, err = iq.NewReceiver(config, func(f iq.Frame) { all[f.Channel].hearSamples(f) }); err != nil {
		return err
	}
	defer l.receiver.Close()
	up := false
	err = d.stream(ctx, func(b block) {
		if !up {
			up = true
			s.UpAs(fmt.Sprintf("%s, centre %s, %d samples a second", d.Device(), dongle.Megahertz(d.Dongle.Center), d.Dongle.Rate))
		}
		l.write(b)
	})
	if up && ctx.Err() == nil {
		l.receiver.Flush()
	}
	if errors.Is(err, errRecordingOver) {
		for _, p := range all {
			p.setCarrier(false)
			p.link.SetAudio(silence, false)
			p.link.Note(err.Error())
		}
		<-ctx.Done() // to open it again would repeat its packets without end
	}
	return err
}

func (l *listener) write(b block) {
	for i, p := range l.ports {
		keyed := p.keyed()
		if keyed {
			l.health.transmitting(b.at)
		}
		l.receiver.Ignore(i, keyed && b.live() && !p.Radio.FullDuplex)
	}
	l.receiver.Write(b.raw)
	l.health.arrived(b.at, b.clock)
	for i, p := range l.ports {
		p.followCarrier(l.receiver.Busy(i), b.at)
	}
	if b.at-l.metered < meterWindow {
		return
	}
	l.metered = b.at
	levels := l.receiver.Levels()
	l.health.measured(b.at, levels)
	for i, p := range l.ports {
		p.link.SetAudio(min(0, levels.Power), l.receiver.Busy(i))
		p.faults.set(dongleFault, "")
		for kind, text := range l.health.troubles(b.at) {
			p.faults.set(fault(kind), text)
		}
	}
}

func signalOf(f iq.Frame) *core.Signal {
	return &core.Signal{
		Level: min(0, f.Level), Twist: f.Twist, Quality: f.Quality, Repaired: f.Repaired, FEC: f.FEC,
		RF: &core.RF{SNR: f.SNR, Offset: f.Offset, Recovered: f.Recovered},
	}
}
