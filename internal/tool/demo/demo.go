// Package demo is a whole station without a radio: its files, and a simulated channel on which
// invented stations transmit. All between the audio in and the audio out is the real thing.
package demo

import (
	"bytes"
	"embed"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"digid/internal/config"
	"digid/internal/config/password"
	"digid/internal/driver/sound"
)

// device is the name in the demo's digid.toml that stands for the simulated channel.
const device = "invented channel"

//go:embed station
var embedded embed.FS

// Demo is a station in a temporary folder.
type Demo struct {
	// Dir holds the station's files.
	Dir string
	// Password lets the page send messages.
	Password string

	files  fs.FS
	config []byte // what digid.toml was written with, if not that of files
	air    *air
	web    webListener
}

// New writes the station's files.
func New() (*Demo, error) {
	files, err := fs.Sub(embedded, "station")
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "digid-demo-")
	if err != nil {
		return nil, err
	}
	word, hash, err := password.Random()
	if err == nil {
		err = errors.Join(os.CopyFS(dir, files), hash.Write(filepath.Join(dir, password.FileName)), inventPast(dir))
	}
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	return &Demo{Dir: dir, Password: word, files: files, air: newAir(), web: openWeb()}, nil
}

// Rules returns the path of the rules file.
func (d *Demo) Rules() string { return filepath.Join(d.Dir, "rules.lua") }

// Adapt wires the station's sound port to the simulated channel, and its page to a free address.
func (d *Demo) Adapt(c *config.Config) {
	d.web.adapt(&c.Web)
	for i, port := range c.Ports {
		d.adaptSDR(&c.Ports[i])
		if driver, ok := port.Driver.(sound.Driver); ok && driver.Input.Device == device {
			driver.Hardware = d.air
			c.Ports[i].Driver = driver
		}
	}
}

// Decoded returns how many frames the invented stations have decoded from the station's audio.
func (d *Demo) Decoded() int { return int(d.air.decoded.Load()) }

// Close removes the folder, unless the user has changed a file in it: then it is kept.
func (d *Demo) Close() (kept bool, err error) {
	d.web.close()
	entries, err := fs.ReadDir(d.files, ".")
	for _, entry := range entries {
		was, _ := fs.ReadFile(d.files, entry.Name())
		if entry.Name() == config.FileName && d.config != nil {
			was = d.config
		}
		if now, err := os.ReadFile(filepath.Join(d.Dir, entry.Name())); err == nil && !bytes.Equal(now, was) {
			return true, nil
		}
	}
	return false, errors.Join(err, os.RemoveAll(d.Dir))
}
