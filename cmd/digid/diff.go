package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"digid/internal/replay/compare"
)

type diffCommand struct {
	Spacing time.Duration `default:"3s" help:"The time between packets, for a log that has no times."`
	Summary bool          `short:"s" help:"Print the totals only."`
	Old     string        `arg:"" name:"old-config" help:"The station as it is."`
	New     string        `arg:"" name:"new-config" help:"The station as it would be."`
	Traffic string        `arg:"" name:"transcript" help:"A transcript, a log of Dire Wolf or aprx, or TNC-2 text; - for standard input."`
}

func (c *diffCommand) Run() error {
	before, oldErr := stationFlag{c.Old}.load()
	after, newErr := stationFlag{c.New}.load()
	if err := errors.Join(oldErr, newErr); err != nil {
		return err
	}
	return withInput(c.Traffic, func(name string, input io.Reader) error {
		traffic, err := compare.ReadTraffic(input, c.Spacing)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		result, err := compare.Run(before, after, traffic)
		if err != nil {
			return err
		}
		for _, note := range result.Notes {
			fmt.Fprintf(os.Stderr, "%s: %s\n", name, note)
		}
		if !c.Summary {
			err = result.WritePackets(os.Stdout)
		}
		return errors.Join(err, result.WriteTotals(os.Stdout))
	})
}
