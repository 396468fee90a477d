package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"

	"digid/internal/config"
	"digid/internal/service/console"
	"digid/internal/service/logbook"
	"digid/internal/service/monitor"
	"digid/internal/service/systemd"
	"digid/internal/service/web"
	"digid/internal/station"
	"digid/internal/text/textfile"
)

// stationFlag is the flag of every command that works on a station.
type stationFlag struct {
	Config string `short:"c" default:"digid.toml" placeholder:"FILE" help:"The station's folder, or its configuration. By default ${default}."`
}

func (f stationFlag) load() (*config.Config, error) { return config.Load(f.Config, textfile.Read) }

type runCommand struct {
	stationFlag
	Quiet bool `short:"q" help:"Show notices only, and no packets."`
}

func (c *runCommand) Run() error {
	var traffic io.Writer = os.Stdout
	if c.Quiet {
		traffic = nil
	}
	return runStation(context.Background(), station.Options{Path: c.Config}, traffic)
}

// runStation runs a live station with all its services, until ctx ends or a signal asks it to.
func runStation(ctx context.Context, options station.Options, traffic io.Writer) error {
	// A station makes little garbage, so it can afford to collect it early on a board with little memory.
	tuneCollector(40)
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	options.Services = append(options.Services, monitor.New(traffic, os.Stderr), logbook.New(), console.NewServer(), web.NewServer(), systemd.New(ctx))
	s := station.New(options)

	// SIGPIPE is caught so that the station outlives whatever reads its output.
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, syscall.SIGHUP, syscall.SIGPIPE)
	defer signal.Stop(signals)
	go func() {
		for {
			select {
			case <-ctx.Done():
				return
			case sig := <-signals:
				if sig == syscall.SIGHUP {
					s.Reload()
				}
			}
		}
	}()
	return s.Run(ctx)
}
