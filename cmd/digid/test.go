package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"digid/internal/inspect/display"
	"digid/internal/replay"
	"digid/internal/text/textfile"
)

type testCommand struct {
	stationFlag
	programsFlag
	Transcripts []string `arg:"" optional:"" name:"transcript" help:"Transcripts whose tx lines are what the station should send. By default those in its tests folder, and those of its add-ons."`
}

func (c *testCommand) Run() error {
	config, err := c.load()
	if err != nil {
		return err
	}
	var addons []string
	ownTests := replay.TestFiles(config.Dir)
	if len(c.Transcripts) == 0 {
		if c.Transcripts, addons = ownTests, replay.AddonsWithTests(config); len(ownTests)+len(addons) == 0 {
			return usageError{fmt.Errorf("name a transcript, or put some in the station's folder %s", replay.TestFolder)}
		}
	}
	var failures []error
	count := len(c.Transcripts)
	for _, path := range c.Transcripts {
		err := withInput(path, func(name string, input io.Reader) error {
			program, err := replay.TestNotingPrograms(config, name, input, replay.Options{NoPrograms: c.NoPrograms})
			if absolute, _ := filepath.Abs(path); program != "" && !c.NoPrograms && slices.Contains(ownTests, absolute) {
				fmt.Fprintf(os.Stderr, "warning: %s has run a program, which a check and a reload do not; "+
					"give its answer with a line like: 0 program %s => 0 OUTPUT\n", name, display.Safe(program))
			}
			return err
		})
		if err != nil {
			failures = append(failures, err)
		}
	}
	for _, name := range addons {
		n, failed := replay.TestAddon(config.Dir, name, replay.Options{ReadFile: textfile.Read})
		count, failures = count+n, append(failures, failed...)
	}
	_, err = fmt.Printf("%d passed, %d failed\n", count-len(failures), len(failures))
	return errors.Join(append(failures, err)...)
}
