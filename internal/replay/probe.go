package replay

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/config"
	"digid/internal/text/textfile"
)

// samples are the packets of any channel: with and without a position, a due address and a path.
var samples = []string{
	"N0ABC-9>APRS,WIDE1-1,WIDE2-1:!4903.50N/07201.75W>on the road",
	"N0ABC>APRS,N0ONE*,WIDE2-1:>a status",
	"N0ABC-7>APRS,WIDE2-2::N0DEF    :a message{1",
	"N0ABC-1>APRS,N0ONE,WIDE2*:T#001,1,2,3,4,5,00000000",
	"N0ABC-2>APRS:>no path",
}

// Probe loads a station's scripts and tries them on ordinary packets, since Lua finds most mistakes
// only when a line runs. A failure that leaves a packet unrouted would silence the station, and is an
// error. One that a later rule makes up for is a warning. What the scripts complain of as they start goes to said.
func Probe(c *config.Config, readFile func(path string) ([]byte, error), said func(string)) (warnings []string, err error) {
	if err := emptyRules(c, readFile); err != nil {
		return nil, err
	}
	var last *core.Decision
	starting := true
	s, err := Open(c, time.Now(), Options{ReadFile: readFile, NoPrograms: true, Observe: func(e core.Event) {
		if e.Decision != nil && !e.Decision.Resumed {
			last = e.Decision
		} else if n := e.Notice; starting && n != nil && n.Level != core.LevelInfo {
			said(n.Source + ": " + n.Text)
		}
	}})
	if err != nil {
		return nil, err
	}
	defer s.Close()
	starting = false
	if len(s.Rules.Rules()) == 0 && len(c.Settings.Transmitters()) > 0 {
		warnings = append(warnings, c.Rules+": no script calls digi.route, so no rule repeats anything")
	}
	for _, port := range c.Settings.Ports {
		for _, sample := range samples {
			data, _ := ax25.ParseText(sample)
			if s.Engine.Hear(core.Reception{Port: port.Name, Data: data}); last == nil {
				continue // a script has ended the station
			}
			failed := slices.IndexFunc(last.Steps, func(s core.Step) bool { return s.Result == core.ResultFailed })
			if failed < 0 {
				continue
			}
			text := fmt.Sprintf("%s (on the packet %s)", blame(last.Steps[failed]), sample)
			if silenced(last, failed) {
				return nil, errors.New(text)
			}
			return append(warnings, text), nil
		}
	}
	return warnings, nil
}

// blame puts the sysop's own line before a failure inside a built-in library, as when a rule is wide.standard without its ().
func blame(failed core.Step) string {
	if strings.HasPrefix(failed.Reason, "builtin:") && !strings.HasPrefix(failed.Rule.File, "builtin:") {
		return fmt.Sprintf("%s:%d: this rule fails in %s", failed.Rule.File, failed.Rule.Line, failed.Reason)
	}
	return failed.Reason
}

// emptyRules refuses what a full disk or a slip in an editor leaves behind: it is valid Lua, and repeats nothing.
func emptyRules(c *config.Config, readFile func(path string) ([]byte, error)) error {
	if c.Rules == "" {
		return nil
	}
	if data, err := readFile(c.Resolve(c.Rules)); err != nil || strings.TrimSpace(textfile.Normalize(data)) != "" {
		return nil // loading reports a file that cannot be read
	}
	return fmt.Errorf("%s:1: the file is empty, so nothing would be repeated; if that is meant, say so in a comment there", c.Rules)
}

// silenced reports whether a packet that asked for a hop got no decision after the step that failed.
func silenced(d *core.Decision, failed int) bool {
	f := d.Packet.Frame
	return f.Used() < len(f.Path) && slices.ContainsFunc(d.Steps[failed:], func(s core.Step) bool { return s.Guard == core.GuardNoRule })
}
