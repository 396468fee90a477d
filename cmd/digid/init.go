package main

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/alecthomas/kong"
	"golang.org/x/term"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/tool/scaffold"
)

type initCommand struct {
	Callsign string `default:"N0CALL" help:"The station's callsign. With N0CALL it only listens."`
	Types    bool   `help:"Write only the definitions for editors, into a station that is there already."`
	Dir      string `arg:"" optional:"" help:"The folder to make the station in. On a terminal and with no flags, digid asks for it."`
}

func (c *initCommand) Run(line *kong.Context) error {
	hasFlag := slices.ContainsFunc(line.Path, func(p *kong.Path) bool { return p.Flag != nil })
	if !hasFlag && term.IsTerminal(int(os.Stdin.Fd())) && term.IsTerminal(int(os.Stdout.Fd())) {
		return guidedStart(c.Dir)
	}
	if c.Dir == "" {
		return usageError{errors.New(`expected "<dir>"`)}
	}
	call, err := ax25.ParseAddress(c.Callsign)
	if err != nil {
		return usageError{err}
	}
	if c.Types {
		if info, err := os.Stat(c.Dir); err != nil || !info.IsDir() {
			return fmt.Errorf("%s: there is no such folder; leave out --types to make a station", c.Dir)
		}
		return scaffold.WriteTypes(c.Dir)
	}
	if err := scaffold.Write(c.Dir, call); err != nil {
		return err
	}
	missing := "its port"
	if core.IsPlaceholder(call) {
		missing = "its callsign and its port"
	}
	_, err = fmt.Printf("Wrote a station in %s. Set %s in digid.toml, then:\n%s", c.Dir, missing, nextSteps(c.Dir))
	return err
}
