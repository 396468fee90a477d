package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"

	"digid/core"
	"digid/internal/inspect/display"
	"digid/internal/replay"
)

type replayCommand struct {
	stationFlag
	Verbose    bool   `short:"v" help:"Show each packet's fate on standard error."`
	Transcript string `arg:"" help:"The transcript, or - for standard input."`
}

func (c *replayCommand) Run() error {
	config, err := c.load()
	if err != nil {
		return err
	}
	out, style := bufio.NewWriter(os.Stdout), display.StyleFor(os.Stderr)
	observe := func(e core.Event) {
		if line, ok := replay.SentLine(e); ok {
			_, _ = fmt.Fprintln(out, line) // Flush reports the error
		}
		if c.Verbose || e.Notice != nil {
			fmt.Fprint(os.Stderr, style.Format(e))
		}
	}
	err = withInput(c.Transcript, func(name string, input io.Reader) error {
		return replay.Run(config, name, input, replay.Options{Observe: observe}, nil)
	})
	return errors.Join(err, out.Flush())
}
