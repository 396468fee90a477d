// Package draft holds a station while an importer puts it together: its configuration,
// its files, and the report of what became of each legacy line.
package draft

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"digid/core"
	"digid/core/ax25"
)

// The files that every imported station has.
const (
	ConfigName = "digid.toml"
	RulesName  = "rules.lua"
	ReportName = "import-report.txt"
)

// firstPlaceholder is the TCP port of port 1's placeholder, and the usual one of a software TNC.
const firstPlaceholder = 8001

// Station is a station that is not yet on disk.
type Station struct {
	// Root is digid.toml.
	Root *Table
	// Rules is rules.lua.
	Rules Script
	// PortCount is the number of ports, which are named from 1.
	PortCount int
	// Placeholders is set if the ports are still to be filled in.
	Placeholders bool

	program string
	source  Source
	lines   []*Line
	general Line
	files   []File
	names   []string
	// originals are the files that were read, which writing must leave alone.
	originals []string
	// private is set if the configuration holds a passcode.
	private bool
}

// New starts a station from the configuration of the named program, with a placeholder for each port.
// An importer that knows the devices asks for none, and fills in [Station.Port] itself.
func New(program string, source Source, ports int) *Station {
	s := &Station{Root: &Table{}, PortCount: ports, Placeholders: ports > 0, program: program, source: source, originals: []string{source.Path}}
	for n := 1; n <= ports; n++ {
		port := s.Port(n)
		port.Comment(
			fmt.Sprintf("Placeholder: put in the TNC or the sound card of port %d. For a TNC on a serial line:", n),
			`  type = "kiss-serial", device = "/dev/ttyUSB0" and no address.`,
			`For a sound card: type = "sound", with the device and ptt that "digid devices" lists.`)
		port.Set("type", "kiss-tcp")
		port.Set("address", fmt.Sprintf("127.0.0.1:%d", firstPlaceholder+n-1))
	}
	return s
}

// Port returns the table of port n.
func (s *Station) Port(n int) *Table { return s.Root.Table("ports").Table(strconv.Itoa(n)) }

// Addon returns the table of an add-on, and so turns it on.
func (s *Station) Addon(name string) *Table {
	t := s.Root.Table("addons").Table(name)
	t.always = true
	return t
}

// Dir is the folder of the legacy configuration.
func (s *Station) Dir() string { return filepath.Dir(s.source.Path) }

// Line enters a line of a legacy file in the report, as converted until it is judged otherwise.
func (s *Station) Line(file string, number int, text string) *Line {
	l := &Line{File: file, Number: number, Text: text}
	s.lines = append(s.lines, l)
	return l
}

// AddRule appends a line to rules.lua, and tells the lines that it comes from where it is.
func (s *Station) AddRule(lua string, from ...*Line) {
	s.Rules.Add(lua)
	for _, l := range from {
		l.ruleLines = append(l.ruleLines, len(s.Rules.lines))
	}
}

// Note tells the sysop something that belongs to no line.
func (s *Station) Note(format string, args ...any) { s.general.Note(format, args...) }

// Warn names a risk that belongs to no line, such as that of a default.
func (s *Station) Warn(format string, args ...any) { s.general.Warn(format, args...) }

// OwnCall reads the station's callsign from a line, and refuses what stands in sample files.
func OwnCall(l *Line, text string) (ax25.Address, error) {
	call, err := ax25.ParseAddress(text)
	upper := strings.ToUpper(text)
	switch {
	case core.IsPlaceholder(call), strings.Contains(upper, "YOURCALL"):
		return call, l.Errorf("%s is a placeholder; put in your own callsign, wherever the file has it, and import again", text)
	case err != nil:
		return call, l.Errorf("the station's callsign is not valid: %v", err)
	}
	return call, nil
}
