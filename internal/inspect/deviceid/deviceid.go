// Package deviceid reads the APRS device identification database (aprs-deviceid), in its YAML and JSON forms.
package deviceid

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"digid/core/aprs"
	"digid/internal/text/textfile"
)

// The published file has some 450 entries in 42 kB.
const (
	maxSize    = 1 << 20
	maxEntries = 5000
	maxName    = 200
)

// The sections that name devices.
const (
	destinations = "tocalls"
	micE         = "mice"
	micELegacy   = "micelegacy"
)

var (
	sections = []string{destinations, micE, micELegacy}
	// fileNames are those under which the database is published, and the name that a JSON form is likely to be given.
	fileNames = []string{"tocalls.yaml", "tocalls.dense.yaml", "tocalls.json", "tocalls.dense.json", "tocalls.pretty.json"}

	destinationPattern = regexp.MustCompile(`^[A-Z0-9?n]{1,9}\*?$`)
)

// entry is one device as a file has it. Its key is a destination or a Mic-E mark.
type entry struct {
	line          int
	section, key  string
	vendor, model string
}

// Load reads the database in a folder. It returns nil if there is none, or none that can be used.
// Each file that is there and is not used gets a warning.
func Load(dir string, read func(path string) ([]byte, error)) (devices *aprs.Devices, warnings []string) {
	used := ""
	for _, name := range fileNames {
		data, err := read(filepath.Join(dir, name))
		switch {
		case errors.Is(err, fs.ErrNotExist):
			continue
		case used != "":
			err = fmt.Errorf("%s: the names of devices come from %s", name, used)
		case err == nil:
			devices, err = Parse(name, data)
		}
		if err != nil {
			warnings = append(warnings, fmt.Sprintf("%v; this file is not used", err))
		} else {
			used = name
		}
	}
	return devices, warnings
}

// Parse reads a database in either form. An error starts with the name, and the line if there is one.
func Parse(name string, data []byte) (*aprs.Devices, error) {
	if len(data) > maxSize {
		return nil, fmt.Errorf("%s: the file has %d bytes, and the limit is %d", name, len(data), maxSize)
	}
	text := textfile.Normalize(data)
	read := readYAML
	switch start := strings.TrimSpace(text); {
	case strings.HasPrefix(start, "{"):
		read = readJSON
	case strings.HasPrefix(start, "<"):
		return nil, fmt.Errorf("%s: this is a web page or XML; download the YAML or JSON file itself", name)
	}
	number := 0
	for line := range strings.Lines(text) {
		if number++; !utf8.ValidString(line) {
			return nil, fmt.Errorf("%s:%d: this line is not UTF-8; save the file as UTF-8", name, number)
		}
	}
	entries, err := read(text)
	if err != nil {
		return nil, fmt.Errorf("%s:%w", name, err)
	}
	if len(entries) == 0 || len(entries) > maxEntries {
		return nil, fmt.Errorf("%s: the file has %d devices under tocalls, mice and micelegacy, and must have 1 to %d", name, len(entries), maxEntries)
	}
	d := &aprs.Devices{MicE: map[string]string{}, MicELegacy: map[string]string{}}
	for _, e := range entries {
		if err := e.addTo(d); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, e.line, err)
		}
	}
	// The forms list their entries in different orders, and must give the same names.
	slices.SortStableFunc(d.Destinations, func(a, b aprs.DeviceDestination) int { return strings.Compare(a.Pattern, b.Pattern) })
	return d, nil
}

func (e entry) addTo(d *aprs.Devices) error {
	// The copies let go of the file's text.
	key, name := strings.Clone(e.key), strings.Clone(e.name())
	switch {
	case len(name) > maxName || strings.ContainsFunc(name, unicode.IsControl):
		return fmt.Errorf("the vendor and the model must be printable text of at most %d bytes", maxName)
	case e.section == destinations && destinationPattern.MatchString(key):
		d.Destinations = append(d.Destinations, aprs.DeviceDestination{Pattern: key, Name: name})
	case e.section == destinations:
		return fmt.Errorf("the tocall %.20q is no destination such as APDW?? or APU2*", key)
	case e.section == micE && len(key) == 2:
		d.MicE[key] = name
	case e.section == micE:
		return fmt.Errorf("the suffix %.20q does not have 2 characters", key)
	case len(key) == 1 || len(key) == 2:
		d.MicELegacy[key] = name
	default:
		return fmt.Errorf("the prefix and suffix %.20q do not have 1 or 2 characters", key)
	}
	return nil
}

// name leaves out the words that the database has in place of a maker or a model.
func (e entry) name() string {
	vendor, model := e.vendor, e.model
	if vendor == "Unknown" || vendor == "Open Source" || strings.HasPrefix(model, vendor) {
		vendor = ""
	}
	if model == "Unknown" {
		model = ""
	}
	return strings.Join(strings.Fields(vendor+" "+model), " ")
}
