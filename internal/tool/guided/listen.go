package guided

import (
	"context"
	"strings"
	"sync"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/config"
	"digid/internal/driver/sound"
	"digid/internal/inspect/display"
	"digid/ports"
)

// listen shows what the radio hears until Enter, and reports whether the sysop wants another radio.
func (d *dialog) listen(c *config.Config) (another bool) {
	d.say("\nListening. digid does not transmit. Packets may take some minutes to come.")
	if c.Ports[0].Type == "sound" {
		d.say("Open the squelch. Set the radio's volume so that packets show between -30 and -3 dB.")
	}
	d.say("Press Enter to continue. To choose another radio, type r and press Enter.")
	ctx, stop := context.WithCancel(d.ctx)
	screen := &dialog{out: d.out} // d belongs to this goroutine
	var hearing sync.WaitGroup
	hearing.Go(func() {
		if err := screen.hear(ctx, c); err != nil {
			screen.say("digid cannot listen: %v\nType r and press Enter to try again.", err)
		}
	})
	answer := d.line()
	stop()
	hearing.Wait()
	return strings.EqualFold(strings.TrimSpace(answer), "r")
}

// hear opens only the radio port, and has no engine behind it that could send.
func (d *dialog) hear(ctx context.Context, c *config.Config) error {
	spec := c.Ports[0]
	if dongle, ok := c.SDRPort(spec.Name); ok {
		return dongle.Calibrate(ctx, 0, d.out)
	}
	if card, ok := spec.Driver.(sound.Driver); ok {
		return card.Calibrate(ctx, sound.Calibration{Out: d.out, Terminal: true})
	}
	set := ports.NewSet(
		func(r core.Reception) { d.say("packet: %s", display.Safe(ax25.Unescape(ax25.Format(r.Data)))) },
		func(e ports.Event) { d.say("%s: %s: %s", e.Port, e.Kind, display.Safe(e.Text)) })
	defer set.Close()
	set.Apply([]ports.Spec{spec})
	<-ctx.Done()
	return nil
}
