package sound

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"sync"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/hardware/audio"
	"digid/modem"
)

// toneTime is how long a tone lasts unless the caller says.
const toneTime = 5 * time.Second

// Calibration is a session of setting levels.
type Calibration struct {
	// Tones are transmitted in turn, each for Duration and in a key-up of its own.
	// With none, the input is shown for Duration, or until the context ends if that is zero.
	Tones    []modem.Tone
	Duration time.Duration
	// Out gets the level, and each frame with how it sounded. On a Terminal the level is one line that moves.
	Out      io.Writer
	Terminal bool
}

// Calibrate opens the port by itself, outside any station. The end of ctx is no error.
func (d Driver) Calibrate(ctx context.Context, cal Calibration) error {
	if len(cal.Tones) == 0 {
		d.Output = audio.Endpoint{} // listening must not touch the transmitter
	} else if d.Output.IsZero() {
		return errors.New("the port has no output, so it cannot send tones")
	}
	c, err := openCard(ctx, []Driver{d})
	if err != nil {
		return err
	}
	screen := &display{out: cal.Out, terminal: cal.Terminal}
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var receiving sync.WaitGroup
	if c.input != nil {
		receiving.Go(func() { stop(c.receive([]listener{screen})) })
	}
	err = c.radios[0].calibrate(running, cal, screen)
	c.close()
	receiving.Wait()
	screen.end()
	if ctx.Err() != nil {
		return nil
	}
	return err
}

func (r *radio) calibrate(ctx context.Context, cal Calibration, screen *display) error {
	if len(cal.Tones) == 0 {
		return audio.Sleep(ctx, cmp.Or(cal.Duration, math.MaxInt64))
	}
	cal.Duration = cmp.Or(cal.Duration, toneTime)
	if err := r.checkLength(cal.Duration); err != nil {
		return fmt.Errorf("a tone of %s is %w", cal.Duration, err)
	}
	names := map[modem.Tone]string{modem.ToneMark: "the mark tone", modem.ToneSpace: "the space tone", modem.ToneAlternating: "both tones, alternating"}
	for _, tone := range cal.Tones {
		screen.line(fmt.Sprintf("sending %s for %s at level %.0f", names[tone], cal.Duration, 100*r.Level))
		if err := r.output.Ready(ctx); err != nil {
			return err
		}
		if err := r.keyAndPlay(ctx, r.transmitter.Calibration(tone, cal.Duration)); err != nil {
			return err
		}
	}
	return nil
}

// display is a listener that shows a person what the radio hears.
type display struct {
	out      io.Writer
	terminal bool

	mu       sync.Mutex
	readings int
	peak     float64
}

const eraseLine = "\r\x1b[K"

func (d *display) line(text string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.terminal {
		text = eraseLine + text
	}
	_, _ = fmt.Fprintln(d.out, text)
}

func (d *display) end() {
	if d.terminal {
		_, _ = io.WriteString(d.out, eraseLine)
	}
}

func (d *display) Hear(r core.Reception) {
	s := r.Signal
	d.line(fmt.Sprintf("packet %5.1f dB (%s), twist %+.1f dB, quality %d: %s", s.Level, describeLevel(s.Level), s.Twist, s.Quality, ax25.Format(r.Data)))
}

func (d *display) Warn(format string, args ...any) {
	d.line("warning: " + fmt.Sprintf(format, args...))
}

func (d *display) Overrun() { d.Warn("overrun: received audio was lost") }

// SetAudio redraws the meter. Into a file or pipe it writes the peak of each second.
func (d *display) SetAudio(level float64, carrier bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.terminal {
		_, _ = io.WriteString(d.out, eraseLine+levelBar(level, carrier))
		return
	}
	if d.readings == 0 || level > d.peak {
		d.peak = level
	}
	if d.readings++; d.readings == int(time.Second/meterWindow) {
		_, _ = fmt.Fprintln(d.out, levelBar(d.peak, carrier))
		d.readings = 0
	}
}

// levelBar draws the top 60 dB.
func levelBar(level float64, carrier bool) string {
	const width = 40
	filled := max(0, min(width, int(width+level*width/60+0.5)))
	text := fmt.Sprintf("level  %5.1f dB [%s%s]", level, strings.Repeat("#", filled), strings.Repeat(".", width-filled))
	if carrier {
		text += " carrier"
	}
	return text
}

func describeLevel(level float64) string {
	switch {
	case level > -3:
		return "too loud"
	case level < -30:
		return "too quiet"
	}
	return "good"
}
