package main

import (
	"fmt"
	"io"
	"os"

	"digid/internal/tool/recording"
)

type encodeCommand struct {
	Signal  signalFlags `embed:""`
	Rate    int         `default:"48000" help:"Samples a second, 8000 to 192000."`
	FEC     string      `name:"fec" placeholder:"CODE" help:"Send with error correction: fx25-16, fx25-32, fx25-64 or il2p."`
	Output  string      `short:"o" required:"" placeholder:"FILE.wav" help:"The file to write, or - for standard output."`
	Packets string      `arg:"" optional:"" default:"-" help:"A file with one packet on each line. Standard input if left out."`
}

func (c encodeCommand) Run() error {
	config := c.Signal.config(c.Rate)
	config.FEC = c.FEC
	if err := config.Check(); err != nil {
		return usageError{err}
	}
	if c.overwritesInput() {
		return usageError{fmt.Errorf("-o %s would overwrite the list of packets", c.Output)}
	}
	return withInput(c.Packets, func(name string, in io.Reader) error {
		frames, err := recording.ReadPackets(name, in)
		if err != nil {
			return err
		}
		if c.Output == "-" {
			return recording.Encode(os.Stdout, config, frames)
		}
		return recording.EncodeFile(c.Output, config, frames)
	})
}

func (c encodeCommand) overwritesInput() bool {
	in, inErr := os.Stat(c.Packets)
	out, outErr := os.Stat(c.Output)
	return inErr == nil && outErr == nil && os.SameFile(in, out)
}
