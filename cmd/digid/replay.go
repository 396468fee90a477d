package main

import (
	"bufio"
	"errors"
	"io"
	"os"

	"digid/core"
	"digid/internal/inspect/display"
	"digid/internal/replay"
	"digid/internal/text/progress"
)

type programsFlag struct {
	NoPrograms bool `help:"Run no program for a script. Without this they really run, with all their effects."`
}

type replayCommand struct {
	stationFlag
	programsFlag
	Verbose    bool   `short:"v" help:"Show each packet's fate on standard error."`
	Transcript string `arg:"" help:"The transcript, or - for standard input."`
}

func (c *replayCommand) Run() error {
	// A replay keeps a few megabytes and makes garbage as fast as it can, so it collects less often than by default.
	tuneCollector(400)
	config, err := c.load()
	if err != nil {
		return err
	}
	meter := progress.New(os.Stderr)
	out, notices, style := bufio.NewWriter(meter.Around(os.Stdout)), meter.Around(os.Stderr), display.StyleFor(os.Stderr)
	observe := func(e core.Event) {
		if line, ok := replay.SentLine(e); ok {
			_, _ = out.WriteString(line.String()) // Flush reports the error
			_ = out.WriteByte('\n')
		}
		if c.Verbose || e.Notice != nil {
			_, _ = io.WriteString(notices, style.Format(e)) // there is nowhere else to say it
		}
	}
	err = withProgress(meter, c.Transcript, func(name string, input io.Reader) error {
		return replay.Run(config, name, input, replay.Options{NoPrograms: c.NoPrograms, Observe: observe}, nil)
	})
	return errors.Join(err, out.Flush())
}
