package main

import (
	"context"
	"fmt"
	"os"

	"digid/internal/hardware/devices"
)

type devicesCommand struct{}

func (devicesCommand) Run() error {
	found, err := devices.Scan(context.Background())
	if err != nil {
		fmt.Fprintln(os.Stderr, "warning:", err)
	}
	_, err = fmt.Print(found)
	return err
}
