package main

import (
	"fmt"
	"os"

	"digid/internal/inspect/display"
	"digid/internal/station"
)

type checkCommand struct{ stationFlag }

func (c *checkCommand) Run() error {
	config, warnings, err := station.Check(c.Config)
	for _, warning := range warnings {
		fmt.Fprintln(os.Stderr, "warning:", display.SafeLines(warning))
	}
	if err != nil {
		return err
	}
	but := ""
	if len(config.Settings.Transmitters()) == 0 {
		but = ", but only listens: each radio port has transmit = false or no output"
	}
	_, err = fmt.Printf("%s: %s is ready to run%s\n", config.Path, config.Settings.Call, but)
	return err
}
