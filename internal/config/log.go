package config

import (
	"path/filepath"

	"digid/internal/config/tomldoc"
)

// Log says which files the station writes. A path is absolute, or "" for none.
type Log struct {
	Transcript, Monitor, TNC2 string
	// MaxSize is the size in bytes at which a file is set aside, and Keep how many of those stay.
	MaxSize int64
	Keep    int
}

func (c *Config) readLog(t *tomldoc.Table) {
	taken := map[string]string{c.Resolve(filepath.Base(c.Path)): "the configuration", c.Resolve(c.Rules): "the rules"}
	path := func(key string) string {
		file := c.Resolve(t.String(key, ""))
		if other := taken[file]; file != "" && other != "" {
			t.Errorf(key, "that file is %s; name another", other)
		}
		taken[file] = "the " + key + " log"
		return file
	}
	c.Log = Log{
		Transcript: path("transcript"), Monitor: path("monitor"), TNC2: path("tnc2"),
		MaxSize: int64(t.Float("max_megabytes", 10, 0.001, 10_000) * 1e6), Keep: t.Int("keep", 3, 0, 1000),
	}
}

func (c *Config) readConsole(t *tomldoc.Table) {
	if socket := t.String("socket", filepath.Join(StateFolder, "console.sock")); t.Bool("enabled", true) {
		c.Console = c.Resolve(socket)
	}
}

// Resolve makes a path of the configuration absolute, and leaves an empty one empty.
func (c *Config) Resolve(path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(c.Dir, path)
}
