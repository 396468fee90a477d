package ned

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"digid/core/ax25"
	"digid/internal/importer/draft"
	"digid/internal/inspect"
	"digid/internal/text/textfile"
)

const (
	maxMinutes = 999_999
	// longestTimer is the most minutes that DIGI_NED can count.
	longestTimer = 546
)

var placeholderBeacon = regexp.MustCompile(`(?i)DDMM\.|[XYN]{4}\.[XYN]{2}[NS]|0000\.00[NS].00000\.00[EW]|N[0O]CALL|MYCALL|YOURCALL|DIGI_NED: `)

// measurement finds weather, telemetry, a GPS sentence or a time stamp.
var measurement = regexp.MustCompile(`(?m)^(_\d{8}|T#|\$(GP|GN|ULTW)|!!|[@/>]\d{6}[zh/])|_[\d. ]{3}/[\d. ]{3}[gt]`)

// convertTimed converts the rules that send files, templates and queries by the clock.
func convertTimed(f *file) {
	for _, l := range f.all("send", "beacon", "wx", "automessage") {
		ports, addresses, ok := f.portsAndAddresses(l, 1, 1+ax25.MaxPath)
		if !ok {
			continue
		}
		data := l.data
		if data == "" {
			l.Skip("the next line is empty, so it sends nothing")
			continue
		}
		switch l.keyword {
		case "send", "beacon":
			data = f.copyBeacon(l, addresses)
		case "wx":
			f.warnOfPacket(l.Line, addresses, "")
		}
		item := f.Addon(servicesAddon).Item("timed", l.Line)
		item.Set(l.keyword, data)
		item.Set("time", ruleTime(l))
		f.setPorts(item, l.word(1), ports)
		f.setAddresses(item, addresses)
	}
}

// ruleTime returns minutes, or text such as "@20".
func ruleTime(l *line) any {
	digits, byTheClock := strings.CutPrefix(l.word(0), "@")
	minutes := min(max(atoi(digits), 0), maxMinutes)
	if !leadingNumber.MatchString(digits) {
		l.Warn("the time is no number, so it counts as 0, as it did in DIGI_NED")
	}
	if byTheClock {
		return fmt.Sprintf("@%d", minutes)
	}
	if minutes > longestTimer {
		l.Change("the interval is kept as written; above %d minutes DIGI_NED sent without a pause, which is a bug", longestTimer)
	}
	return minutes
}

// setAddresses sets dest and path from DEST,PATH, where they differ from the defaults.
func (f *file) setAddresses(t *draft.Table, addresses []string) {
	if len(addresses) > 0 && addresses[0] != f.dest.String() {
		t.Set("dest", addresses[0])
	}
	if len(addresses) > 1 {
		t.Set("path", strings.Join(addresses[1:], ","))
	}
}

// copyBeacon returns the name of a rule's file in the station.
func (f *file) copyBeacon(l *line, addresses []string) string {
	f.warnOfPacket(l.Line, addresses, "")
	copied := f.beaconFile(l.Line, strings.TrimSpace(l.data))
	for _, info := range textLines(l.Line, copied, servicesAddon) {
		if placeholderBeacon.MatchString(info) {
			l.Warn("%q in %s looks like a sample or a placeholder, and it would go on the air as it is", info, copied.Name)
		} else if info != "" {
			f.warnOfPacket(l.Line, addresses, info)
		}
	}
	return copied.Name
}

// beaconFile leaves a file where it is if another program may rewrite it there, and copies any other.
func (f *file) beaconFile(l *draft.Line, name string) draft.File {
	found, exists := textfile.Find(f.Dir(), name)
	target, _ := filepath.EvalSymlinks(found)
	folder, _ := filepath.EvalSymlinks(f.Dir())
	relative, _ := filepath.Rel(folder, target) // empty if there is no such file
	named := filepath.IsAbs(name) && strings.EqualFold(found, filepath.Clean(name))
	if place, err := filepath.Abs(found); err == nil && (named || exists && !filepath.IsLocal(relative)) {
		file, err := f.Read(name)
		file.Name = place
		l.Note("%s stays where it is, and is read again each time; the systemd unit hides /home and /tmp from the station", place)
		if err != nil {
			l.Warn("%s cannot be read now, and nothing is sent until it can", place)
		}
		return file
	}
	file, copied := f.Copy(l, name)
	if copied && measurement.Match(file.Data) {
		l.Change("%s holds a measurement or a time, and the station sends a copy; have the program that rewrites it write to the copy", file.Name)
	} else if copied {
		l.Note("the station sends the copy, so whatever rewrites the file must now write there")
	}
	return file
}

// textLines returns the lines of a file that an add-on will read, and reports a code page.
func textLines(l *draft.Line, file draft.File, addon string) (lines []string) {
	text, encoding, _ := textfile.Text(file.Data, "") // only a named encoding can fail
	if n, sample := textfile.Sample(text, encoding); n > 0 {
		l.Change("%s is read as %s and sent as UTF-8; in [addons.%s], encoding names another code page, or with \"bytes\" none",
			file.Name, encoding, addon)
		l.Note("check that its line %d reads right: %s", n, sample)
	}
	for line := range strings.Lines(text) {
		lines = append(lines, strings.TrimRight(line, " \t\n"))
	}
	return lines
}

// warnOfPacket names the mistakes of a packet to DEST,PATH. With no information it judges the addresses alone.
func (f *file) warnOfPacket(l *draft.Line, addresses []string, info string) {
	dest, path := f.dest, []ax25.Address(nil)
	if len(addresses) > 0 { // they have been checked
		dest, _ = ax25.ParseAddress(addresses[0])
		path, _ = ax25.ParsePath(strings.Join(addresses[1:], ","))
	}
	if info == "" {
		info = ">status"
	}
	for _, problem := range inspect.Problems(ax25.NewUI(f.call, dest, path, info)) {
		l.Warn("%s %s", problem.Text, problem.Fix)
	}
}
