package ned

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"digid/core/ax25"
	"digid/internal/importer/draft"
)

const maxTelemetrySources = 6

var lptSource = regexp.MustCompile(`^(lpt[1-3](?:_8)?)(?:/([0-7]))?$`)

// convertTelemetry always turns the add-on on: without a rule it answers that no source is active, as DIGI_NED does.
func convertTelemetry(f *file) {
	t := f.Addon("telemetry")
	t.Explain("legacy", true, "DIGI_NED's texts and timing")
	if l := f.named("tele_info"); l != nil {
		copied, ok := f.Copy(l.Line, l.word(0))
		t.Set("tele_info", copied.Name, l.Line)
		own := fmt.Sprintf(":%-9s:", f.call)
		if lines := textLines(l.Line, copied, "telemetry"); ok && !strings.Contains(strings.Join(lines, "\n"), own) {
			l.Warn("no line of %s starts with %q, so tlm answers with default names", copied.Name, own)
		}
	}
	if l := f.last("telemetry"); l != nil {
		f.convertReport(t, l)
	}
	if lines := f.all("enable_out_command"); len(lines) > 0 && atoi(lines[len(lines)-1].word(0)) != 0 {
		lines[len(lines)-1].Note("!out 1 fails until [addons.telemetry.outputs.lpt1] names GPIO lines for D0 to D7, as in gpio = [17, 27]")
	}
}

// convertReport converts "telemetry: TIME PORTS SOURCES DEST,PATH".
func (f *file) convertReport(addon *draft.Table, l *line) {
	labels := strings.FieldsFunc(strings.ToLower(l.word(2)), func(r rune) bool { return r == ',' })
	if len(labels) == 0 {
		l.refuse(errMissing)
		return
	}
	if len(labels) > maxTelemetrySources {
		l.refuse(errors.New("there may be five analog sensors and one of 8 bits"))
		return
	}
	names := slices.Clone(labels)
	for i, label := range labels {
		var err error
		if label != "off" {
			names[i], err = sourceName(label, i)
		}
		if err != nil {
			l.refuse(err)
			return
		}
	}
	rule := &line{Line: l.Line, words: slices.Delete(slices.Clone(l.words), 2, 3)} // as the other timed rules are
	ports, addresses, ok := f.portsAndAddresses(rule, 1, 1+ax25.MaxPath)
	if !ok {
		return
	}
	if len(addresses) == 0 {
		l.Change("it goes to %s; without a destination DIGI_NED crashed", f.dest)
	}
	t := addon.Table("report")
	t.Set("time", ruleTime(l), l.Line)
	f.setPorts(t, l.word(1), ports)
	f.setAddresses(t, addresses)
	f.warnOfPacket(l.Line, addresses, "")
	t.Set("sources", names)
	t.Explain("labels", labels, `what follows "From:"`)
	for i, name := range names {
		if name != "off" && slices.Index(names, name) == i {
			f.leaveUnmapped(l, "telemetry", name, "no report is sent")
		}
	}
}

// sourceName names a parallel port's input and its multiplexer address, as in "lpt1_8-3".
func sourceName(source string, address int) (string, error) {
	parts := lptSource.FindStringSubmatch(strings.ToLower(source))
	if parts == nil {
		return "", fmt.Errorf("%q is not an input such as lpt1, lpt2_8 or lpt1/3", source)
	}
	if parts[2] == "" {
		parts[2] = strconv.Itoa(address)
	}
	return parts[1] + "-" + parts[2], nil
}

// leaveUnmapped adds a named source for the sysop to map.
func (f *file) leaveUnmapped(l *line, addon, name, meanwhile string) {
	f.Addon(addon).Table("sources").Table(name).Explain("unmapped", true, `replace with file = "...", gpio = [...] or program = [...]`)
	l.Change("digid reads no parallel port, so this is the sensor %s", name)
	l.Warn("map [addons.%s.sources.%s] to a file, GPIO lines or a program (docs/reference/sources.md); until then %s", addon, name, meanwhile)
}
