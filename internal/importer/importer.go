// Package importer turns the configuration of an older digipeater into a station's folder.
package importer

import (
	"fmt"
	"strings"

	"digid/internal/importer/aprx"
	"digid/internal/importer/direwolf"
	"digid/internal/importer/draft"
	"digid/internal/importer/ned"
	"digid/internal/importer/uidigi"
)

// MaxPorts is the most ports that an imported station can have.
const MaxPorts = ned.MaxPorts

// Convert reads a configuration, whose format it tells from the content. With 0 ports, the file decides their number.
func Convert(path string, ports int) (*draft.Station, error) {
	source, err := draft.ReadSource(path)
	if err != nil {
		return nil, err
	}
	return convert(source, ports)
}

func convert(source draft.Source, ports int) (*draft.Station, error) {
	switch asNed, asUIDIGI, asDirewolf := ned.Score(source), uidigi.Score(source), direwolf.Score(source); {
	case aprx.Score(source) > max(asNed, asUIDIGI, asDirewolf):
		return aprx.Import(source, ports)
	case asDirewolf > max(asNed, asUIDIGI):
		return direwolf.Import(source, ports)
	case asNed > asUIDIGI:
		return ned.Import(source, ports)
	case asUIDIGI > 0:
		return uidigi.Import(source, ports)
	}
	return nil, neither(source)
}

func neither(source draft.Source) error {
	const wanted = `a DIGI_NED setting, such as "digi_call: N0ABC-1", nor a UIDIGI one, such as "DigipeaterCallsign = N0ABC-1", ` +
		`nor one of Dire Wolf or aprx, such as "MYCALL N0ABC-1"`
	for i, line := range source.Lines {
		// Only the start of the line is shown: the wrong file may hold a password.
		if words := strings.Fields(line); len(words) > 0 && !strings.ContainsAny(words[0][:1], ";#/") {
			start, _, _ := strings.Cut(words[0][1:], "=")
			return fmt.Errorf("%s:%d: the line that starts with %.20q is neither %s, and no other line is; "+
				"name the main configuration, not a beacon or .mes file", source.Path, i+1, words[0][:1]+start, wanted)
		}
	}
	return fmt.Errorf("%s: the file is empty or all comments: it has neither %s", source.Path, wanted)
}
