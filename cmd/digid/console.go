package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"digid/internal/config"
	"digid/internal/service/console"
)

type consoleCommand struct {
	stationFlag
	Command []string `arg:"" optional:"" help:"One command to run, such as status, or help for the list."`
}

func (c *consoleCommand) Run() error {
	socket, err := config.ConsoleSocket(c.Config)
	switch {
	case err != nil:
		return err
	case socket == "":
		return fmt.Errorf("%s turns the console off", c.Config)
	case len(c.Command) == 0:
		return console.Interact(socket)
	}
	return console.Send(context.Background(), socket, strings.Join(c.Command, " "), os.Stdout)
}
