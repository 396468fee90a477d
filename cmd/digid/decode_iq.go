package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/alecthomas/kong"

	"digid/internal/hardware/dongle"
	"digid/internal/text/progress"
	"digid/internal/tool/recording"
	"digid/modem/iq"
)

// iqFlags describe a recording of a software-defined radio.
type iqFlags struct {
	IQ     string `name:"iq" placeholder:"FORMAT" help:"The file holds raw IQ samples: cu8, cs16 or cf32."`
	Rate   hertz  `placeholder:"N" help:"With --iq: the samples a second, such as 240000."`
	Offset hertz  `placeholder:"HZ" help:"With --iq: how far the channel is above the centre of the samples."`
}

// hertz is a flag such as 240000, 2.048M or -24k.
type hertz float64

// Decode takes the next word even if it begins with a minus sign.
func (h *hertz) Decode(ctx *kong.DecodeContext) error {
	word := ctx.Scan.Pop()
	if word.IsEOL() {
		return errors.New("a number must follow")
	}
	hz, _, err := dongle.ParseHertz(fmt.Sprint(word.Value))
	*h = hertz(hz)
	return err
}

func extension(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// namesIQ reports whether a file is named like "busy.cu8".
func namesIQ(path string) bool { return iq.Format(extension(path)).Size() > 0 }

func (c decodeCommand) iqConfig() (iq.Config, error) {
	switch {
	case c.Samples.IQ == "" && namesIQ(c.File):
		return iq.Config{}, fmt.Errorf("%s: for IQ samples add their format and rate, like --iq %s --rate 240000", c.File, extension(c.File))
	case c.Samples.IQ == "":
		return iq.Config{}, errors.New("--rate and --offset are for IQ samples; add --iq cu8, cs16 or cf32")
	case c.Samples.Rate == 0:
		return iq.Config{}, errors.New("a file of IQ samples does not contain its rate; add it, like --rate 240000")
	case c.Signal.Mark != 0 || c.Signal.Space != 0 || c.Channel != "both":
		return iq.Config{}, errors.New("--mark, --space and --channel are for audio, not for --iq")
	}
	config := iq.Config{
		Format: iq.Format(strings.ToLower(c.Samples.IQ)), Rate: int(math.Round(max(-1e9, min(1e9, float64(c.Samples.Rate))))),
		Channels: []iq.Channel{{Offset: float64(c.Samples.Offset), Baud: c.Signal.Baud, Light: c.Light, NoRepair: c.NoRepair}},
	}
	return config, config.Check()
}

func (c decodeCommand) runIQ() error {
	config, err := c.iqConfig()
	if err != nil {
		return usageError{err}
	}
	meter := progress.New(os.Stderr)
	return c.decode(meter, func(in io.Reader) (summary, error) {
		return recording.DecodeIQ(in, config, func(h recording.HeardIQ) error { return c.print(meter, h.Data, h.Describe) })
	})
}
