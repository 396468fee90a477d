package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"digid/internal/replay/compare"
	"digid/internal/text/progress"
)

type diffCommand struct {
	Spacing    time.Duration `default:"3s" help:"The time between packets, for a log that has no times."`
	Summary    bool          `short:"s" help:"Print the totals only."`
	NoPrograms bool          `help:"Run no program for a script. A diff never does, so this changes nothing."`
	Old        string        `arg:"" name:"old-config" help:"The station as it is."`
	New        string        `arg:"" name:"new-config" help:"The station as it would be."`
	Traffic    string        `arg:"" name:"transcript" help:"A transcript, a log of Dire Wolf or aprx, or TNC-2 text; - for standard input."`
}

func (c *diffCommand) Run() error {
	before, oldErr := stationFlag{c.Old}.load()
	after, newErr := stationFlag{c.New}.load()
	if err := errors.Join(oldErr, newErr); err != nil {
		return err
	}
	var result *compare.Result
	options := compare.Options{Old: before, New: after, Spacing: c.Spacing}
	meter := progress.New(os.Stderr)
	if !c.Summary {
		options.Packets = meter.Around(os.Stdout)
	}
	if err := withProgress(meter, c.Traffic, func(name string, input io.Reader) (err error) {
		options.Name = name
		result, err = compare.Run(input, options)
		return err
	}); err != nil {
		return err
	}
	for _, note := range result.Notes {
		fmt.Fprintf(os.Stderr, "%s: %s\n", options.Name, note)
	}
	return result.WriteTotals(os.Stdout)
}
