package rules

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/internal/text/textfile"
)

// readFile reads for a script. What is read while loading is watched.
func (sc *script) readFile(path string) ([]byte, error) {
	if read := sc.set.sources.ReadFile; read != nil && sc.loading() {
		return read(path)
	}
	return textfile.Read(path)
}

// locate turns a script's name for a file into a path. A name may have come from the air, so it must
// be in the station's folder and no secret, unless the sysop wrote that very name as an option.
func (sc *script) locate(name string) (string, error) {
	dir := sc.set.host.options.Dir
	path, _ := textfile.Find(dir, name)
	if sc.addon != nil && mentions(sc.addon.Options, name) {
		if filepath.IsAbs(name) { // a sensor that has vanished must not be taken for a file of its name in the folder
			return name, nil
		}
		return path, nil
	}
	if !filepath.IsLocal(strings.ReplaceAll(name, `\`, "/")) || !within(dir, path) {
		return "", fmt.Errorf("%s is outside the station's folder", name)
	}
	if slices.ContainsFunc(sc.set.sources.Secrets, func(secret string) bool { return within(secret, path) }) {
		return "", fmt.Errorf("%s is not for scripts to read", name)
	}
	return path, nil
}

func within(dir, path string) bool {
	relative, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(relative)
}

func mentions(option any, text string) bool {
	switch option := option.(type) {
	case string:
		return option == text
	case []any:
		return slices.ContainsFunc(option, func(item any) bool { return mentions(item, text) })
	case map[string]any:
		for _, item := range option {
			if mentions(item, text) {
				return true
			}
		}
	}
	return false
}

// readNamed reads the file that a script calls name.
func (sc *script) readNamed(name string, readFile func(path string) ([]byte, error)) ([]byte, error) {
	path, err := sc.locate(name)
	if err != nil {
		return nil, err
	}
	data, err := readFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: there is no such file", name)
	}
	return data, err
}

func digiRead(sc *script, L *lua.LState) int {
	name := L.CheckString(1)
	args := readFields(L, "digi.read", L.Get(2), "encoding", "done")
	encoding, done := args.text("encoding", ""), args.function("done")
	read := func(readFile func(string) ([]byte, error)) (any, error) {
		data, err := sc.readNamed(name, readFile)
		switch {
		case err != nil:
			return nil, err
		case encoding == "bytes":
			return textfile.Normalize(data), nil
		}
		text, _, err := textfile.Text(data, encoding)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return text, nil
	}
	if done == nil {
		text, err := read(sc.readFile)
		return sc.results(L, text, err)
	}
	sc.later(func() {
		var age any // stays nil on a virtual clock, where two runs must give the same result
		readDated := func(path string) ([]byte, error) {
			if sc.set.host.live() {
				if info, err := os.Stat(path); err == nil {
					age = time.Since(info.ModTime())
				}
			}
			return textfile.Read(path)
		}
		background(sc.set.host,
			func() (any, error) { return read(readDated) },
			func(text any, err error) { sc.callback(done, text, err, age) })
	})
	return 0
}
