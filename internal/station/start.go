package station

import (
	"errors"
	"slices"
	"strings"

	"digid/internal/config"
)

// edition says which files a station starts with.
type edition int

const (
	onDisk edition = iota
	keptScripts
	keptScriptsAndData
)

// firstLoad has no running load to fall back on, so it takes the best there is. A broken edit, a lost file
// or a stored value, followed by a power cut, must not silence the station. Only rules that never worked
// keep it from starting.
func (s *Station) firstLoad(c *config.Config, files *fileLog) (*load, error) {
	base := load{config: c, files: files}
	base.failure = base.rehearse(nil, s.past())
	hasRun, editions := s.hasKeptFiles(), []edition{onDisk}
	if hasRun && base.failure == nil {
		editions = []edition{onDisk, keptScripts, keptScriptsAndData}
	} else if hasRun {
		editions = []edition{keptScripts, keptScriptsAndData, onDisk}
	}
	var partial *load // the first that lacks only add-ons
	for _, e := range editions {
		l, err := s.loadEdition(base, e, false)
		switch {
		case err == nil && (partial == nil || e != onDisk):
			if l.failure == nil {
				s.keepFiles(l)
			}
			return l, nil
		case partial == nil && l.rules != nil:
			partial = l
		}
		if base.failure == nil {
			base.failure = err
		}
	}
	if partial != nil {
		return partial, nil
	} else if !hasRun {
		return nil, base.failure
	}
	var l *load
	for _, e := range editions[:2] {
		if l, _ = s.loadEdition(base, e, true); !l.rules.Status()[0].Suspended { // the error is its failure
			return l, nil
		}
	}
	l.warnings = []string{"the station runs without its rules until they are corrected"}
	return l, nil
}

// loadEdition returns a load, which may lack its rules, and what was wrong with this edition.
func (s *Station) loadEdition(l load, e edition, atAnyCost bool) (*load, error) {
	read := l.files.readFile
	l.read, l.edition = l.files.reread, e
	if e != onDisk {
		l.trial = nil
		read, l.read = s.readKept(l.config, read, e == keptScriptsAndData), s.readKept(l.config, l.read, e == keptScriptsAndData)
		l.warnings = append(slices.Clip(l.warnings), "the scripts run as they last loaded")
	}
	err := s.loadScripts(&l, read, atAnyCost)
	switch {
	case err == nil, l.failure != nil && strings.Contains(l.failure.Error(), err.Error()):
	case l.failure == nil || strings.Contains(err.Error(), l.failure.Error()):
		l.failure = err
	default:
		l.failure = errors.Join(l.failure, err)
	}
	return &l, err
}
