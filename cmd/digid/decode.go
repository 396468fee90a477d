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
	Samples  iqFlags     `embed:""`
	Channel  string      `enum:"both,left,right" default:"both" help:"Of a stereo file: both, left or right. A transmission that is on both is printed once."`
	Light    bool        `help:"Use the receiver for the slowest computers, which misses some weak frames."`
	NoRepair bool        `help:"Print only frames whose check sequence was right as received."`
	Verbose  bool        `short:"v" help:"Give the time, level, twist and quality of each frame on standard error."`
	File     string      `arg:"" placeholder:"FILE.wav" help:"A WAV file, IQ samples with --iq, or - for standard input."`
}

func (c decodeCommand) Run() error {
	if c.Samples != (iqFlags{}) || namesIQ(c.File) {
		return c.runIQ()
	}
	config := c.Signal.config(wav.MaxRate) // the file's own rate is checked when it is known
	config.Light, config.NoRepair = c.Light, c.NoRepair
	if err := config.Check(); err != nil {
		return usageError{err}
	}
	channels := map[string]recording.Channels{"both": recording.Both, "left": recording.Left, "right": recording.Right}
	meter := progress.New(os.Stderr)
	return c.decode(meter, func(in io.Reader) (summary, error) {
		return recording.Decode(in, config, channels[c.Channel], func(h recording.Heard) error { return c.print(meter, h.Data, h.Describe) })
	})
}

// summary is what a recording turned out to hold.
type summary interface {
	fmt.Stringer
	Warnings() []string
}

func (c decodeCommand) decode(meter *progress.Meter, read func(io.Reader) (summary, error)) error {
	return withProgress(meter, c.File, func(name string, in io.Reader) error {
		found, err := read(in)
		if meter.Erase(); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		for _, warning := range found.Warnings() {
			fmt.Fprintf(os.Stderr, "%s: warning: %s\n", name, warning)
		}
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, found)
		return nil
	})
}

func (c decodeCommand) print(meter *progress.Meter, frame []byte, describe func() string) error {
	if meter.Erase(); c.Verbose {
		fmt.Fprintln(os.Stderr, describe())
	}
	_, err := fmt.Println(ax25.Format(frame))
	return err
}
