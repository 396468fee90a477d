package station

import (
	"bytes"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"digid/core"
	"digid/internal/config"
	"digid/internal/replay"
	"digid/rules"
)

// goodScripts is the bucket that holds the station's own Lua files as they last loaded.
const goodScripts = "scripts"

// load is a configuration and its scripts, ready to be swapped in.
type load struct {
	config   *config.Config
	rules    *rules.Set
	files    *fileLog
	read     func(path string) ([]byte, error)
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

func (s *Station) loadScripts(c *config.Config, read func(string) ([]byte, error)) (*rules.Set, error) {
	sources := c.Sources(read)
	sources.Now, sources.Uptime = s.clock.Now(), s.clock.Uptime()
	return s.state.Host.Load(sources)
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
	if l.rules, err = s.loadScripts(c, files.readFile); err != nil {
		return nil, err
	}
	return l, nil
}

// firstLoad has no running load to fall back on, so it takes the best there is. A broken edit followed
// by a power cut must not silence the station: the scripts run as they last loaded, and an add-on that
// does not load even so is left out. Only rules that never worked keep the station from starting.
func (s *Station) firstLoad(c *config.Config, files *fileLog) (*load, error) {
	l := &load{config: c, files: files, read: files.reread}
	if l.warnings, l.failure = rehearse(c, files, ignoreOutput); l.failure != nil && s.hasGoodScripts() {
		set, err := s.loadScripts(c, s.goodScript(c, files.readFile))
		if set != nil {
			if err != nil && !strings.Contains(l.failure.Error(), err.Error()) {
				l.failure = errors.Join(l.failure, err)
			}
			l.rules, l.read = set, s.goodScript(c, files.reread)
			l.warnings = append(l.warnings, "the scripts run as they last loaded")
			return l, nil
		}
	}
	var err error
	if l.rules, err = s.loadScripts(c, files.readFile); l.rules == nil {
		return nil, err
	}
	if err != nil {
		l.failure = err
	} else if l.failure == nil {
		s.keepScripts(c, files)
	}
	return l, nil
}

func scriptKey(c *config.Config, path string) string {
	if relative, err := filepath.Rel(c.Dir, path); err == nil {
		return filepath.ToSlash(relative)
	}
	return path
}

func (s *Station) keepScripts(c *config.Config, files *fileLog) {
	scripts, changed := map[string][]byte{}, false
	for path, file := range files.read {
		if key := scriptKey(c, path); file.err == nil && (filepath.Ext(path) == ".lua" || key == c.Rules) {
			scripts[key] = file.data
		}
	}
	s.store.Each(goodScripts, func(key string, old []byte) {
		if data, ok := scripts[key]; !ok {
			s.store.Delete(goodScripts, key)
			changed = true
		} else if bytes.Equal(data, old) {
			delete(scripts, key)
		}
	})
	for key, data := range scripts {
		// A script too large to keep only has no fallback.
		changed = s.store.Put(goodScripts, key, data) == nil || changed
	}
	if changed {
		s.store.Sync(nil)
	}
}

func (s *Station) hasGoodScripts() (found bool) {
	s.store.Each(goodScripts, func(string, []byte) { found = true })
	return found
}

func (s *Station) goodScript(c *config.Config, read func(string) ([]byte, error)) func(string) ([]byte, error) {
	return func(path string) ([]byte, error) {
		data, err := read(path) // also so that the file is watched
		if good, ok := s.store.Get(goodScripts, scriptKey(c, path)); ok {
			return good, nil
		}
		return data, err
	}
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
