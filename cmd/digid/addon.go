package main

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"digid/internal/addon/install"
	"digid/internal/config"
	"digid/internal/inspect/display"
)

type addonCommand struct {
	List   addonList   `cmd:"" help:"List the built-in and the installed add-ons, with their state and options."`
	Show   addonShow   `cmd:"" help:"Print the code of an add-on."`
	New    addonNew    `cmd:"" help:"Write a working add-on with a test, and turn it on."`
	Add    addonAdd    `cmd:"" help:"Test an add-on from elsewhere, copy it into the station and turn it on."`
	Update addonUpdate `cmd:"" help:"Fetch an installed add-on again."`
	Remove addonRemove `cmd:"" help:"Turn an installed add-on off, and delete it."`
}

// safeWriter keeps the texts of somebody else's add-on from acting on the terminal.
type safeWriter struct{ io.Writer }

func (w safeWriter) Write(p []byte) (int, error) {
	_, err := io.WriteString(w.Writer, display.SafeLines(string(p)))
	return len(p), err
}

func (f stationFlag) withAddons(do func(install.Station) error) error {
	c, err := f.load()
	if err != nil {
		return err
	}
	return do(install.Station{Config: c, Out: safeWriter{os.Stdout}})
}

// withAnyAddons is withAddons, but shows the built-in ones where there is no station.
func (f stationFlag) withAnyAddons(do func(install.Station) error) error {
	if _, err := os.Stat(f.Config); f.Config != config.FileName || !errors.Is(err, fs.ErrNotExist) {
		return f.withAddons(do)
	}
	c, err := config.TestStation(".")
	if err != nil {
		return err
	}
	return do(install.Station{Config: c, Out: safeWriter{os.Stdout}})
}

type addonName struct {
	stationFlag
	Name string `arg:"" help:"The add-on's name."`
}

type addonList struct{ stationFlag }

func (c *addonList) Run() error { return c.withAnyAddons(install.Station.List) }

type addonShow struct{ addonName }

func (c *addonShow) Run() error {
	return c.withAnyAddons(func(s install.Station) error { return s.Show(c.Name) })
}

type addonNew struct{ addonName }

func (c *addonNew) Run() error {
	return c.withAddons(func(s install.Station) error { return s.New(c.Name) })
}

type addonAdd struct {
	stationFlag
	Name   string   `help:"The name to give it. By default that of the source."`
	Set    []string `sep:"none" placeholder:"KEY=VALUE" help:"An option of the add-on. It may be given several times."`
	Source string   `arg:"" help:"A folder, a zip file, a Lua file or a git URL."`
}

func (c *addonAdd) Run() error {
	return c.withAddons(func(s install.Station) error { return s.Add(c.Source, c.Name, c.Set) })
}

type addonUpdate struct {
	addonName
	Force  bool   `help:"Overwrite the files that you have changed."`
	Source string `arg:"" optional:"" help:"Where to fetch it. By default where it came from."`
}

func (c *addonUpdate) Run() error {
	return c.withAddons(func(s install.Station) error { return s.Update(c.Name, c.Source, c.Force) })
}

type addonRemove struct {
	addonName
	Force bool `help:"Also delete the files that you have written or changed."`
}

func (c *addonRemove) Run() error {
	return c.withAddons(func(s install.Station) error { return s.Remove(c.Name, c.Force) })
}
