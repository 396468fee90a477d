// Package config reads digid.toml. Reading opens no device and reports every mistake at once.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"digid/core"
	"digid/core/aprs"
	"digid/internal/config/tomldoc"
	"digid/internal/driver/clients"
	"digid/internal/inspect/deviceid"
	"digid/internal/text/textfile"
	"digid/ports"
	"digid/rules"
)

const (
	// FileName is the configuration's name in a station's folder.
	FileName = "digid.toml"
	// StateFolder is where a station keeps what outlasts a restart.
	StateFolder = "state"
)

// Config is a station's configuration.
type Config struct {
	// Path is the file as the sysop named it, and Dir its folder as an absolute path.
	Path, Dir string
	Settings  core.Settings
	Ports     []ports.Spec
	Clients   []clients.Spec
	// Rules is the rules file, or "" for the standard rules.
	Rules  string
	Addons []rules.Addon
	Log    Log
	Web    Web
	// Devices is the aprs-deviceid file of the station's folder, or nil.
	Devices *aprs.Devices
	// Console is the path of the console's socket, or "" for none.
	Console string
	// Warnings are what is allowed but probably not meant, each with its place.
	Warnings []string

	// While it is read: the way to the files, and the mistakes in the scripts of ports.
	readFile     func(path string) ([]byte, error)
	scriptErrors []error
}

// Load reads a configuration through read. Its error has one line for each mistake.
func Load(path string, read func(path string) ([]byte, error)) (*Config, error) {
	c, doc, err := open(path, read)
	if err != nil {
		return nil, err
	}
	c.readFile = read
	c.read(doc.Root())
	if err := errors.Join(append(c.scriptErrors, doc.Err())...); err != nil {
		return nil, cmp.Or(c.wrongFile(doc.Root()), err)
	}
	// Names are no reason to keep a station off the air, so a bad file is only a warning.
	devices, warnings := deviceid.Load(c.Dir, read)
	c.Devices, c.Warnings = devices, append(c.Warnings, warnings...)
	return c, nil
}

// LoadText is [Load] for a configuration that is not on disk, and has no other files.
func LoadText(path, text string) (*Config, error) {
	return Load(path, func(name string) ([]byte, error) {
		if filepath.Base(name) != filepath.Base(path) {
			return nil, fmt.Errorf("%s: %w", name, fs.ErrNotExist)
		}
		return []byte(text), nil
	})
}

// ConsoleSocket finds the console even if the configuration has mistakes, since that is when it is needed.
func ConsoleSocket(path string) (string, error) {
	c, doc, err := open(path, textfile.Read)
	if err != nil {
		return "", err
	}
	c.readConsole(doc.Root().Table("console"))
	return c.Console, nil
}

// StatePlaces is [ConsoleSocket] that also gives the folder of the state.
// It refuses a file that has neither the usual name nor ports.
func StatePlaces(path string) (folder, socket string, err error) {
	c, doc, err := open(path, textfile.Read)
	if err != nil {
		return "", "", err
	}
	if filepath.Base(c.Path) != FileName && !doc.Root().Has("ports") {
		return "", "", fmt.Errorf("%s is no station's configuration, as no [ports] can be read in it; give -c the station's folder or its %s", path, FileName)
	}
	c.readConsole(doc.Root().Table("console"))
	return c.Resolve(StateFolder), c.Console, nil
}

// open takes the path of a configuration or of its folder.
func open(path string, read func(path string) ([]byte, error)) (*Config, *tomldoc.Document, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, FileName)
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, nil, err
	}
	data, err := read(absolute)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("%s: there is no such file; name the configuration with -c, or make one with \"digid init\"", path)
	}
	if err != nil {
		return nil, nil, err
	}
	c := &Config{Path: path, Dir: filepath.Dir(absolute), Settings: core.DefaultSettings()}
	c.warnOfCodePage(data)
	return c, tomldoc.Parse(path, string(data)), nil
}

// warnOfCodePage says that the encoding is a guess, since a wrong one puts garbled text on the air.
func (c *Config) warnOfCodePage(data []byte) {
	lines := strings.Split(textfile.Normalize(data), "\n")
	if i := slices.IndexFunc(lines, func(line string) bool { return !utf8.ValidString(line) }); i >= 0 {
		_, guess, _ := textfile.Text(data, "") // only a named encoding can fail
		c.Warnings = append(c.Warnings, fmt.Sprintf("%s:%d: this line is not UTF-8, and is read as %s, which may be wrong; "+
			"save the file as UTF-8", c.Path, i+1, guess))
	}
}

func (c *Config) read(root *tomldoc.Table) {
	c.readIdentity(root)
	c.readPorts(root)
	c.Clients = readClients(root.Table("clients"), c.Dir, c.Ports, c.Settings)
	readMessages(root.Table("messages"), &c.Settings.Messages)
	c.readBeacons(root)
	readGuards(root, &c.Settings)
	c.readScripts(root)
	c.warnOfIGateSlips(root)
	c.readLog(root.Table("log"))
	c.readProblems(root.Table("problems"))
	c.readWeb(root.Table("web"))
	c.readConsole(root.Table("console"))
}

func (c *Config) where(t *tomldoc.Table, key string) string {
	return fmt.Sprintf("%s:%d", c.Path, t.Line(key))
}

func (c *Config) warn(t *tomldoc.Table, key, format string, args ...any) {
	c.Warnings = append(c.Warnings, c.where(t, key)+": "+fmt.Sprintf(format, args...))
}
