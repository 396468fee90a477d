package ned

import (
	"fmt"
	"regexp"
	"strings"

	"digid/internal/importer/draft"
	"digid/internal/text/textfile"
)

// macFile holds the channel timing of AX25_MAC, the DOS driver below DIGI_NED.
const macFile = "AX25_MAC.INI"

// macCommand is such as "T 1:30": a command, a port and a value.
var macCommand = regexp.MustCompile(`^(@?[A-Z]+)\s*(\d+)\s*:\s*(\d+)$`)

func convertMAC(f *file) {
	if _, found := textfile.Find(f.Dir(), macFile); !found {
		return
	}
	mac, err := f.Read(macFile)
	var source draft.Source
	if err == nil {
		source, err = draft.NewSource(mac.Name, mac.Data)
	}
	if err != nil {
		f.Warn("The ports' timing was not imported: %v.", err)
		return
	}
	var comments []string
	for i, text := range source.Lines {
		if comment, ok := commentText(text); ok {
			comments = append(comments, comment)
			continue
		}
		l := f.Line(source.Name(), i+1, text)
		l.Comments, comments = comments, nil
		f.convertMACLine(l)
	}
}

func (f *file) convertMACLine(l *draft.Line) {
	command, remark, _ := strings.Cut(l.Text, ";")
	m := macCommand.FindStringSubmatch(strings.ToUpper(strings.TrimSpace(command)))
	if m == nil {
		l.Skip("this is not a command, a port and a value, such as \"T 1:30\"")
		return
	}
	port, value := atoi(m[2]), atoi(m[3])
	if port < 1 || port > f.PortCount {
		l.Skip("the station has no port %d; --ports sets their number", port)
		return
	}
	if value > 255 {
		value = 255
		l.Change("the most is %d", value)
	}
	set := func(key string, value any) {
		f.Port(port).Explain(key, value, strings.TrimSpace(remark), l)
		l.Note("ports.%d.%s", port, key)
	}
	times := map[string]string{"T": "txdelay", "W": "slot_time", "@TA": "tx_tail"}
	switch name := m[1]; {
	case times[name] != "":
		set(times[name], fmt.Sprintf("%dms", 10*value))
	case name == "P":
		set("persistence", value)
	case name == "@D":
		set("full_duplex", value != 0)
	case name == "X":
		set("transmit", value != 0)
	case name == "@C":
		l.Unsupported("a sound port detects the carrier by itself; for a TNC, set that in the TNC")
	default:
		l.Unsupported("digid has no counterpart of %s; if the TNC needs it, send it with the port's init", name)
	}
}
