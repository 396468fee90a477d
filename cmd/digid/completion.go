package main

import (
	"fmt"
	"os"

	"github.com/alecthomas/kong"

	"digid/internal/tool/usage"
)

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (c *completionCommand) Run() error {
	script, err := usage.Script(c.Shell)
	if err == nil {
		_, err = os.Stdout.Write(script)
	}
	return err
}

// completeCommand is what those scripts call for each press of the tab key.
type completeCommand struct {
	Words []string `arg:"" optional:""`
}

func (c *completeCommand) Run(line *kong.Context) error {
	_, err := fmt.Print(usage.Complete(line.Model, c.Words))
	return err
}
