package main

import (
	"os"

	"digid/internal/replay/explain"
)

type explainCommand struct {
	stationFlag
	Port   string `placeholder:"NAME" help:"The port that hears it. By default the first."`
	Packet string `arg:"" help:"Such as 'N0ABC-9>APRS,WIDE2-2:>hello', in quotes."`
}

func (c *explainCommand) Run() error {
	config, err := c.load()
	if err != nil {
		return err
	}
	report, err := explain.Packet(config, c.Port, c.Packet, nil)
	if err != nil {
		return err
	}
	return report.Write(os.Stdout)
}
