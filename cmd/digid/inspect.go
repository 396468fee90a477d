package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"digid/internal/inspect"
	"digid/internal/inspect/deviceid"
	"digid/internal/text/textfile"
)

type inspectCommand struct {
	JSON   bool   `name:"json" help:"Print one JSON object for each packet line."`
	Config string `short:"c" placeholder:"PATH" help:"The station's folder or its digid.toml, for the aprs-deviceid file there. The current folder if left out."`
	File   string `arg:"" optional:"" default:"-" help:"Packets or another program's log, one packet on each line. Standard input if left out."`
}

func (c inspectCommand) Run() error {
	dir := cmp.Or(c.Config, ".")
	if info, err := os.Stat(dir); err != nil && c.Config != "" {
		return fmt.Errorf("-c: %w", err)
	} else if err == nil && !info.IsDir() {
		dir = filepath.Dir(dir)
	}
	devices, warnings := deviceid.Load(dir, textfile.Read)
	for _, warning := range warnings {
		fmt.Fprintln(os.Stderr, "warning:", inspect.Printable(warning))
	}
	return withInput(c.File, func(_ string, in io.Reader) error {
		if c.JSON {
			return inspect.WriteJSON(os.Stdout, in, devices)
		}
		return inspect.WriteWords(os.Stdout, in, devices)
	})
}
