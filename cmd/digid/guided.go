package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"digid/internal/hardware/devices"
	"digid/internal/inspect/display"
	"digid/internal/station"
	"digid/internal/tool/guided"
)

// guidedStart is "digid init" on a terminal.
func guidedStart(dir string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	chosen, err := guided.Run(ctx, guided.Options{In: os.Stdin, Out: os.Stdout, Dir: dir, Places: guided.UsualPlaces(), Scan: devices.Scan})
	stop()
	switch {
	case err != nil:
		return err
	case chosen.Import != "":
		return (&importCommand{File: chosen.Import, Output: chosen.Dir}).Run()
	}
	if _, err := fmt.Printf("\nTo check and to start the station later:\n%s", nextSteps(display.Safe(chosen.Dir))); err != nil || !chosen.Start {
		return err
	}
	fmt.Print("\nThe station starts. Ctrl-C stops it.\n")
	return runStation(context.Background(), station.Options{Path: chosen.Dir}, os.Stdout)
}
