package install

import (
	"digid/core"
	"digid/internal/text/textfile"
	"digid/rules"
)

// checkPortType loads the type of port of an add-on that lies under dir, as a port with no options would.
func (s Station) checkPortType(dir, name string) error {
	script := rules.PortScript{Type: name, Dir: dir, Call: s.Config.Settings.Call, Files: map[string]string{}}
	needsOptions := false
	where := func(string) string { // asked only for a mistake in the options
		needsOptions = true
		return "a port"
	}
	_, err := script.Load(textfile.Read, where, func(level core.Level, text string) {
		if level != core.LevelInfo {
			s.say("warning: %s", text)
		}
	})
	if err != nil && needsOptions {
		s.say("its %s needs options, so the rest of it is checked when a port uses it", portFile)
		return nil
	}
	return err
}
