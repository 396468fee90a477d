package station

import (
	"slices"

	"digid/core"
	"digid/internal/config"
	"digid/internal/replay"
	"digid/rules"
)

// load is a configuration and its scripts, ready to be swapped in.
type load struct {
	config *config.Config
	rules  *rules.Set
	files  *fileLog
	read   reader
	// inputs are the files that the scripts read as they loaded, by path.
	inputs   map[string][]byte
	warnings []string
	// failure is what is wrong with the files of a station that starts all the same.
	failure error
}

// Check validates a station's files as a reload does, and opens nothing.
func Check(path string) (c *config.Config, warnings []string, err error) {
	files := newFileLog()
	if c, err = config.Load(path, files.readFile); err != nil {
		return nil, nil, err
	}
	var said []string
	warnings, err = rehearse(c, files, func(text string) { said = append(said, text) })
	return c, append(warnings, said...), err
}

// rehearse tries a configuration's scripts on a station of their own, away from the engine.
func rehearse(c *config.Config, files *fileLog, said func(string)) (warnings []string, err error) {
	if warnings, err = replay.Probe(c, files.readFile, said); err == nil {
		err = runTests(c, files)
	}
	return slices.Concat(c.Warnings, warnings), err
}

// ignoreOutput drops what scripts say in a rehearsal: they say it again when they start for real.
func ignoreOutput(string) {}

func (s *Station) readConfig(files *fileLog) (*config.Config, error) {
	c, err := config.Load(s.options.Path, files.readFile)
	if err == nil && s.options.Adapt != nil {
		s.options.Adapt(c)
	}
	return c, err
}

// loadScripts fills in the rules of a load, and their inputs.
func (s *Station) loadScripts(l *load, read reader, atAnyCost bool) (err error) {
	l.inputs = map[string][]byte{}
	sources := l.config.Sources(func(path string) ([]byte, error) {
		data, err := read(path)
		if err == nil {
			l.inputs[path] = data
		}
		return data, err
	})
	sources.Now, sources.Uptime, sources.AtAnyCost = s.clock.Now(), s.clock.Uptime(), atAnyCost
	l.rules, err = s.state.Host.Load(sources)
	return err
}

// nextLoad builds and checks a new load beside the one that is running.
func (s *Station) nextLoad(files *fileLog) (*load, error) {
	c, err := s.readConfig(files)
	if err != nil {
		return nil, err
	}
	l := &load{config: c, files: files, read: files.reread}
	if l.warnings, err = rehearse(c, files, ignoreOutput); err != nil {
		return nil, err
	}
	if err = s.loadScripts(l, files.readFile, false); err != nil {
		return nil, err
	}
	return l, nil
}

// install swaps a load in, on the engine's goroutine.
func (s *Station) install(l *load) {
	state := &s.state
	state.Config, state.Rules, state.Loaded, state.LoadError = l.config, l.rules, s.clock.Now(), l.failure
	state.ReadFile = l.read
	s.frames.configure(l.config.Settings.Ports)
	s.ports.Apply(l.config.Ports)
	for _, service := range s.options.Services {
		service.Configure(s, l.config)
	}
	state.Engine.Configure(l.config.Settings, l.rules)
	if l.failure != nil {
		state.Engine.Notify(core.LevelError, source, "%v", l.failure)
	}
	for _, warning := range l.warnings {
		state.Engine.Notify(core.LevelWarning, source, "%s", warning)
	}
}
