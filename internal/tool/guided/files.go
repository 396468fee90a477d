package guided

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"digid/internal/config"
	"digid/internal/station"
	"digid/internal/text/atomicfile"
	"digid/internal/text/owner"
	"digid/internal/tool/scaffold"
)

// stationFiles is a folder that is written again as the answers change.
type stationFiles struct {
	dir     string
	written map[string][]byte
}

// write saves the station, and checks it as "digid check" does. The configuration comes last, so half a station cannot run.
func (d *dialog) write(files *stationFiles, p plan) (*config.Config, error) {
	rules, rulesErr := p.fill(rulesTemplate)
	text, textErr := p.fill(configTemplate)
	if err := errors.Join(rulesErr, textErr, owner.MkdirAll(files.dir, 0o755)); err != nil {
		return nil, err
	}
	mode := os.FileMode(0o644)
	if p.Server != nil {
		mode = 0o600 // for the passcode
	}
	if err := scaffold.WriteTypes(files.dir); err != nil {
		return nil, err
	}
	if err := files.save("rules.lua", rules, 0o644); err != nil {
		return nil, err
	}
	if err := files.save(config.FileName, text, mode); err != nil {
		return nil, err
	}
	c, warnings, err := station.Check(files.dir)
	for _, warning := range warnings {
		d.say("warning: %s", warning)
	}
	return c, err
}

// save never replaces what the sysop has saved meanwhile, for example in a second terminal while digid listened.
func (f *stationFiles) save(name string, data []byte, mode os.FileMode) error {
	if bytes.Equal(data, f.written[name]) {
		return nil
	}
	path := filepath.Join(f.dir, name)
	if now, err := os.ReadFile(path); !errors.Is(err, fs.ErrNotExist) && (err != nil || !bytes.Equal(now, f.written[name])) {
		return fmt.Errorf("%s was changed by another program, so digid leaves it as it is; your last answers are not in it", path)
	}
	f.written[name] = data
	return atomicfile.Fill(path, func(file *os.File) error {
		if err := file.Chmod(mode); err != nil {
			return err
		}
		_, err := file.Write(data)
		return err
	})
}
