package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/term"

	"digid/internal/driver/sound"
	"digid/modem"
)

type calibrateCommand struct {
	stationFlag
	Port     string        `placeholder:"NAME" help:"The sound or SDR port, if there are several."`
	Tone     string        `enum:"none,mark,space,alternating,all" default:"none" help:"Key the radio and send a tone: mark, space, alternating or all."`
	Duration time.Duration `placeholder:"TIME" help:"How long to send each tone (default 5s), or to listen (default: until Ctrl-C)."`
}

var calibrationTones = map[string][]modem.Tone{
	"mark":        {modem.ToneMark},
	"space":       {modem.ToneSpace},
	"alternating": {modem.ToneAlternating},
	"all":         {modem.ToneMark, modem.ToneSpace, modem.ToneAlternating},
}

func (c *calibrateCommand) Run() error {
	if c.Duration < 0 {
		return usageError{errors.New("--duration cannot be negative")}
	}
	station, err := c.load()
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	tones := calibrationTones[c.Tone]
	if dongle, ok := station.SDRPort(c.Port); ok && len(tones) == 0 {
		fmt.Fprintln(os.Stderr, "Listening. Wait for packets from a few stations; Ctrl-C then gives advice on gain and ppm.")
		return dongle.Calibrate(ctx, c.Duration, os.Stdout)
	}
	driver, err := station.SoundPort(c.Port, len(tones) > 0)
	if err != nil {
		return err
	}
	if len(tones) == 0 {
		fmt.Fprintln(os.Stderr, "Listening; Ctrl-C ends it. Aim for packets between -30 and -3 dB. To transmit, add --tone all.")
	}
	return driver.Calibrate(ctx, sound.Calibration{
		Tones: tones, Duration: c.Duration, Out: os.Stdout, Terminal: term.IsTerminal(int(os.Stdout.Fd())),
	})
}
