package main

import (
	"fmt"
	"os"
	"time"

	"digid/internal/replay/explain"
)

type explainCommand struct {
	stationFlag
	Port   string `placeholder:"NAME" help:"The port that hears it. By default the first."`
	At     string `placeholder:"TIME" help:"When it is heard: 22:30, '2026-03-14 22:30', or either with Z for UTC. By default now."`
	Packet string `arg:"" help:"Such as 'N0ABC-9>APRS,WIDE2-2:>hello', in quotes."`

	at time.Time
}

func (c *explainCommand) Validate() (err error) {
	if c.at, err = explain.ParseTime(c.At, time.Now()); err != nil {
		return fmt.Errorf("--at: %w", err)
	}
	return nil
}

func (c *explainCommand) Run() error {
	config, err := c.load()
	if err != nil {
		return err
	}
	report, err := explain.Packet(config, c.at, c.Port, c.Packet, nil)
	if err != nil {
		return err
	}
	return report.Write(os.Stdout)
}
