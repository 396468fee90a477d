package main

import (
	"os"

	"digid/internal/tool/state"
)

type stateCommand struct {
	Show    stateShowCommand    `cmd:"" help:"List the parts of the state, or the keys of one."`
	Backup  stateBackupCommand  `cmd:"" help:"Write the state to a file."`
	Restore stateRestoreCommand `cmd:"" help:"Go back to a backup. Mutes and used one-time codes stay."`
	Clear   stateClearCommand   `cmd:"" help:"Empty parts of the state."`
}

func (f stationFlag) withState(use func(*state.Folder) error) error {
	folder, err := state.Of(f.Config, os.Stdout, os.Stderr)
	if err != nil {
		return err
	}
	return use(folder)
}

type stateShowCommand struct {
	stationFlag
	Part string `arg:"" optional:"" help:"A part, such as heard or mailbox."`
}

func (c *stateShowCommand) Run() error {
	return c.withState(func(f *state.Folder) error { return f.Show(c.Part) })
}

type stateBackupCommand struct {
	stationFlag
	File string `arg:"" help:"The backup to write."`
}

func (c *stateBackupCommand) Run() error {
	return c.withState(func(f *state.Folder) error { return f.Backup(c.File) })
}

type stateRestoreCommand struct {
	stationFlag
	File string `arg:"" help:"A backup, or a copy of a state.db."`
}

func (c *stateRestoreCommand) Run() error {
	return c.withState(func(f *state.Folder) error { return f.Restore(c.File) })
}

type stateClearCommand struct {
	stationFlag
	Parts []string `arg:"" optional:"" help:"By default all but mutes, codes and scripts."`
}

func (c *stateClearCommand) Run() error {
	return c.withState(func(f *state.Folder) error { return f.Clear(c.Parts) })
}
