package main

import (
	"fmt"
	"os"

	"digid/internal/importer"
	"digid/internal/inspect/display"
	"digid/internal/station"
)

type importCommand struct {
	File   string `arg:"" help:"A direwolf.conf, an aprx.conf, a DIGI_NED .ini file or a UIDIGI.TXT. The files that it names are looked up beside it."`
	Output string `short:"o" required:"" placeholder:"DIR" help:"The folder to make the station in."`
	Ports  *int   `placeholder:"N" help:"For DIGI_NED and UIDIGI, the number of radio ports, 1 to 8. By default, as many as the file needs."`
	Force  bool   `help:"Write into a folder that is not empty."`
}

func (c *importCommand) Run() error {
	ports := 0
	if c.Ports != nil {
		if ports = *c.Ports; ports < 1 || ports > importer.MaxPorts {
			return usageError{fmt.Errorf("--ports must be 1 to %d", importer.MaxPorts)}
		}
	}
	imported, err := importer.Convert(c.File, ports)
	if err != nil {
		return err
	}
	if err := imported.Write(c.Output, c.Force); err != nil {
		return err
	}
	if _, err := fmt.Print(imported.Report()); err != nil {
		return err
	}
	if _, _, err := station.Check(c.Output); err != nil {
		return fmt.Errorf("the station is in %s, but it will not run until this is corrected:\n%w", c.Output, err)
	}
	dir, task := display.Safe(c.Output), "Read the warnings above, stop the old program"
	if imported.Placeholders {
		task = "Fill in the ports in digid.toml"
	}
	fmt.Fprintf(os.Stderr, "\nThe station is in %s. %s, then:\n%s", dir, task, nextSteps(dir))
	return nil
}
