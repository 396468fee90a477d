package orbit

import (
	"bytes"
	"fmt"
	"strings"
	"time"

	"digid/internal/text/atomicfile"
	"digid/internal/text/textfile"
)

// epochResolution is the last digit of a TLE's epoch. OMM has more, and must not seem newer for that.
const epochResolution = 864 * time.Microsecond

// Update returns a .sat or TLE file with newer elements taken over, as Merge does, and counts the changes.
// Only their lines change: titles, notes and damaged groups stay. The name is for messages.
func Update(name string, data []byte, other Catalog) (rewritten []byte, updated int, err error) {
	text, err := decode(name, data)
	if err != nil {
		return nil, 0, err
	}
	groups := (&reader{file: name}).readGroups(text)
	if len(groups) == 0 {
		return nil, 0, fmt.Errorf("%s: no two-line elements to update", name)
	}
	lines := strings.Split(textfile.Normalize(data), "\n") // still in the file's own code page
	newest := other.newest()
	for _, g := range groups {
		e := newest[g.Number]
		if e.Epoch.Sub(g.Epoch) < epochResolution {
			continue
		}
		fresh, err := e.lines()
		if err != nil {
			return nil, 0, fmt.Errorf("%s:%d: %w", name, g.lines[0]+1, err)
		}
		lines[g.lines[0]], lines[g.lines[1]] = fresh[0], fresh[1]
		updated++
	}
	if updated == 0 {
		return data, 0, nil
	}
	ending := "\n"
	if bytes.ContainsRune(data, '\r') {
		ending = "\r\n"
	}
	return []byte(strings.Join(lines, ending)), updated, nil
}

// UpdateFile applies Update to a file and replaces it atomically, if anything changed.
func UpdateFile(path string, other Catalog) (updated int, err error) {
	data, err := textfile.Read(path)
	if err != nil {
		return 0, err
	}
	if data, updated, err = Update(path, data, other); err != nil || updated == 0 {
		return 0, err
	}
	if err := atomicfile.Write(path, data); err != nil {
		return 0, err
	}
	return updated, nil
}
