package main

import (
	"fmt"

	"github.com/alecthomas/kong"

	"digid/internal/tool/usage"
	"digid/internal/version"
)

type manpageCommand struct{}

func (manpageCommand) Run(line *kong.Context) error {
	_, err := fmt.Print(usage.Manual(line.Model, version.Number))
	return err
}
