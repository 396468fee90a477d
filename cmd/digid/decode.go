package main

import (
	"fmt"
	"io"
	"os"

	"digid/core/ax25"
	"digid/internal/hardware/wav"
	"digid/internal/text/progress"
	"digid/internal/tool/recording"
	"digid/modem"
)

// signalFlags describe the signal, for decode and encode.
type signalFlags struct {
	Baud  int     `default:"1200" help:"300, 1200 or 9600."`
	Mark  float64 `placeholder:"HZ" help:"The mark tone, if not 1200 Hz (1600 Hz at 300 baud)."`
	Space float64 `placeholder:"HZ" help:"The space tone, if not 2200 Hz (1800 Hz at 300 baud)."`
}

func (s signalFlags) config(rate int) modem.Config {
	return modem.Config{Baud: s.Baud, Rate: rate, Mark: s.Mark, Space: s.Space}
}

type decodeCommand struct {
	Signal   signalFlags `embed:""`
	Channel  string      `enum:"both,left,right" default:"both" help:"Of a stereo file: both, left or right. A transmission that is on both is printed once."`
	Light    bool        `help:"Use the receiver for the smallest boards, which misses some weak frames."`
	NoRepair bool        `help:"Print only frames whose check sequence was right as received."`
	Verbose  bool        `short:"v" help:"Give the time, level, twist and quality of each frame on standard error."`
	File     string      `arg:"" placeholder:"FILE.wav" help:"A WAV file, or - for standard input."`
}

func (c decodeCommand) Run() error {
	config := c.Signal.config(wav.MaxRate) // the file's own rate is checked when it is known
	config.Light, config.NoRepair = c.Light, c.NoRepair
	if err := config.Check(); err != nil {
		return usageError{err}
	}
	channels := map[string]recording.Channels{"both": recording.Both, "left": recording.Left, "right": recording.Right}
	meter := progress.New(os.Stderr)
	show := func(h recording.Heard) error {
		meter.Erase()
		return c.print(h)
	}
	return withProgress(meter, c.File, func(name string, in io.Reader) error {
		summary, err := recording.Decode(in, config, channels[c.Channel], show)
		if meter.Erase(); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		for _, warning := range summary.Warnings() {
			fmt.Fprintf(os.Stderr, "%s: warning: %s\n", name, warning)
		}
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, summary)
		return nil
	})
}

func (c decodeCommand) print(h recording.Heard) error {
	if c.Verbose {
		fmt.Fprintln(os.Stderr, h.Describe())
	}
	_, err := fmt.Println(ax25.Format(h.Data))
	return err
}
