package config

import (
	"slices"

	"digid/internal/config/tomldoc"
	"digid/internal/text/suggest"
)

// ProblemKinds names every kind of standing problem.
var ProblemKinds = []string{
	"files", "state-damaged", "state-unsaved", "store-full", "script-fails", "script-rests", "script-off", "script-memory", "script",
	"port-down", "port-fault", "port-deaf", "audio-lost", "airtime", "repeats-nothing", "repeats-more",
}

func (c *Config) readProblems(t *tomldoc.Table) {
	c.Settings.IgnoredProblems = t.Strings("ignore")
	for _, kind := range c.Settings.IgnoredProblems {
		if !slices.Contains(ProblemKinds, kind) {
			t.Errorf("ignore", "there is no problem of the kind %q%s", kind, suggest.Hint(kind, ProblemKinds))
		}
	}
}
