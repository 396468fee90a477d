// Package guided makes a first station from the answers to a few questions on a terminal.
package guided

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"digid/internal/config"
	"digid/internal/hardware/devices"
	"digid/internal/importer"
)

// Options is the terminal and the machine.
type Options struct {
	In  io.Reader
	Out io.Writer
	// Dir is the station's folder, or "" to ask for one.
	Dir string
	// Places are the folders that may hold the configuration of another program.
	Places []string
	Scan   func(context.Context) (devices.Inventory, error)
}

// Result is what the sysop chose.
type Result struct {
	Dir string
	// Import is a file to make the station from. If it is set, nothing has been written.
	Import string
	// Start says that the station is to run now.
	Start bool
}

// Run asks, writes the station and listens. It sends nothing. The end of ctx or of the input is an error that says what was written.
func Run(ctx context.Context, o Options) (Result, error) {
	d := newDialog(ctx, o.In, o.Out)
	d.say("This makes a new station. digid transmits only after you allow it.\nEnter takes the answer in [brackets]. Ctrl-C stops.")
	dir := d.folder(o.Dir, false)
	old := d.oldConfiguration(o.Places)
	var p plan
	if old != "" {
		dir = d.folder(dir, true)
	} else {
		p = plan{Call: d.callsign(), Position: d.position(), Web: webAddress()}
		d.equip(&p, o)
	}
	if d.err != nil {
		return Result{}, errors.New("stopped; nothing was written")
	}
	if old != "" {
		return Result{Dir: dir, Import: old}, nil
	}
	files := &stationFiles{dir: dir, written: map[string][]byte{}}
	for d.err == nil {
		c, err := d.write(files, p)
		if err != nil {
			return Result{}, err
		}
		d.say("\nWrote %s. For now the station only listens.", c.Path)
		if !d.listen(c) {
			break
		}
		d.equip(&p, o)
	}
	if p.Allowed = d.allow(p); d.err != nil {
		return Result{}, fmt.Errorf("stopped; the station is in %s, and it only listens", dir)
	}
	return d.finish(files, p)
}

// oldConfiguration returns the file that the sysop wants to import, or "".
func (d *dialog) oldConfiguration(places []string) string {
	for _, path := range oldConfigurations(places) {
		d.say("\ndigid found %s, the configuration of another program. An import does not change that file.", path)
		if !d.confirm("Import it?", "no") {
			continue
		}
		_, err := importer.Convert(path, 0)
		if err == nil {
			return path
		}
		d.say("digid cannot import it: %v", err)
	}
	return ""
}

// equip asks for the radio, and for what depends on it.
func (d *dialog) equip(p *plan, o Options) {
	r := d.radio(func() (devices.Inventory, error) { return o.Scan(d.ctx) })
	p.Radio, p.Role = r.port, d.role(p.Call, r)
	if !p.Role.Gates {
		p.Server = nil
	} else if p.Server == nil {
		p.Server = d.server()
	}
}

func (d *dialog) allow(p plan) bool {
	if !p.Role.sends() {
		return false
	}
	does, question := "repeat packets and answer messages", "May it transmit?"
	if p.Role.Gates {
		does, question = "pass the packets that it hears to APRS-IS", "May it send to APRS-IS?"
	}
	d.say("\nThe station will %s, as %s.", does, p.Call)
	if p.Position != nil {
		d.say("It will also send its position every 30 minutes.")
	}
	return d.confirm(question, "no")
}

func (d *dialog) finish(files *stationFiles, p plan) (Result, error) {
	if p.Allowed {
		if _, err := d.write(files, p); err != nil {
			return Result{}, err
		}
	} else if p.Role.sends() {
		d.say("The station only listens. The comments in %s say how to let it send.", filepath.Join(files.dir, config.FileName))
	}
	d.say("\nThe station is ready. While it runs, its web page is at http://%s/", p.Web)
	return Result{Dir: files.dir, Start: d.confirm("Start it now?", "yes")}, nil
}
