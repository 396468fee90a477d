package station

import (
	"context"
	"maps"
	"slices"
	"time"

	"digid/core"
	"digid/internal/config"
	"digid/internal/replay/trial"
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
	// trial is nil if the scripts did not get through one.
	trial *trial.Result
	// failure is what is wrong with the files of a station that starts all the same.
	failure error
	edition edition
}

// Check validates a station's files as a reload does, and opens nothing.
func Check(path string) (c *config.Config, warnings []string, err error) { return CheckWith(path, nil) }

// CheckWith is Check on files that need not be on disk. It leaves out the add-ons' own tests, which do not depend on the station.
func CheckWith(path string, read func(path string) ([]byte, error)) (c *config.Config, warnings []string, err error) {
	files := newFileLog()
	files.source = read
	if c, err = config.Load(path, files.readFile); err != nil {
		return nil, nil, err
	}
	l := &load{config: c, files: files}
	err = l.rehearse(nil, trial.Past{Now: time.Now()})
	if l.trial != nil {
		l.warnings = append(l.warnings, l.trial.Said...)
	}
	return c, l.warnings, err
}

// rehearse tries the scripts of a load on a station of their own, away from the engine.
func (l *load) rehearse(running *trial.Scripts, past trial.Past) (err error) {
	l.warnings = slices.Clone(l.config.Warnings)
	if l.trial, err = trial.Run(trial.Scripts{Config: l.config, ReadFile: l.files.readFile}, running, past); err != nil {
		return err
	}
	l.warnings = append(l.warnings, l.trial.Warnings...)
	return runTests(l.config, l.files, l.files.source == nil)
}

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
	var running trial.Scripts
	var past trial.Past
	err = s.Do(context.Background(), func(state *State) {
		running, past = trial.Scripts{Config: state.Config, ReadFile: state.ReadFile}, s.past()
	})
	if err == nil {
		err = l.rehearse(&running, past)
	}
	if err != nil {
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
	state.ReadFile, s.runsFlawed = l.read, l.failure != nil && l.edition == onDisk
	// A reload of the same files, as when one is asked for after a save, must not hide what the save has changed.
	if !maps.Equal(s.hashes, l.files.hashes) {
		s.hashes, state.Changed = l.files.hashes, state.Loaded
		s.repeats.loaded(l.trial, state.Engine.Uptime())
	}
	state.Change = s.repeats.trial.Change
	s.watchRadios(l.config.Settings.Ports)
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
