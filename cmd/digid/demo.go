package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"digid/internal/station"
	"digid/internal/tool/demo"
)

type demoCommand struct {
	Duration time.Duration `placeholder:"TIME" help:"End after this long, such as 10s."`
	SDR      bool          `name:"sdr" help:"Listen with a simulated SDR dongle, and recover packets from collisions."`
}

func (c *demoCommand) Run() error {
	if c.Duration < 0 {
		return usageError{errors.New("--duration cannot be negative")}
	}
	ctx := context.Background()
	if c.Duration > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.Duration)
		defer cancel()
	}
	d, err := demo.New()
	what := "noisy audio to a real digipeater"
	if err == nil && c.SDR {
		what = "radio signals to a real digipeater with a simulated dongle.\nN0LOW-7 is hidden under stronger stations: look for \"recovered\""
		err = d.UseSDR()
	}
	if err != nil {
		return fmt.Errorf("cannot write the demo's files: %w", err)
	}
	fmt.Fprintf(os.Stderr, `Invented stations are sending %s. Nothing goes on the air.
Watch it in a browser:

    %s

To send a message from the page, log in with the password %s
Edit its rules while it runs, and save; Ctrl-C ends it.

    %s

`, what, d.Page(), d.Password, d.Rules())
	err = runStation(ctx, station.Options{Path: d.Dir, Adapt: d.Adapt}, os.Stdout)
	fmt.Fprintf(os.Stderr, "\nFrames that the invented stations decoded from the transmitter's audio: %d\n", d.Decoded())
	kept, closeErr := d.Close()
	if kept {
		fmt.Fprintf(os.Stderr, "Your changes are kept in %s\n", d.Dir)
	}
	fmt.Fprintln(os.Stderr, `For a station of your own: digid init DIR`)
	return errors.Join(err, closeErr)
}
