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

// diskPatience is how long a radio packet may wait for a script that reads a file: a 1-Wire thermometer takes 750 ms.
// Even if the packet is late already, the read gets at least leastDiskPatience.
const diskPatience, leastDiskPatience = 850 * time.Millisecond, 50 * time.Millisecond

type fileContent struct {
	data []byte
	err  error
}

// readFile reads a file for a script that waits for the result. A file that is read during loading
// is watched for changes.
func (sc *script) readFile(path string) ([]byte, error) {
	file, known := sc.origin.files[path]
	switch {
	case !sc.loading():
		file = sc.readInTime(path)
	case !known:
		read := sc.origin.read
		if read == nil {
			read = textfile.Read
		}
		file.data, file.err = read(path)
		sc.origin.files[path] = file
	}
	return file.data, file.err
}

// readInTime reads a file, and stops the script's call if the disk takes too long.
func (sc *script) readInTime(path string) (file fileContent) {
	h := sc.set.host
	if h.options.RadioWait == nil {
		file.data, file.err = textfile.Read(path)
		return file
	}
	if h.reading.Load() >= maxJobs {
		return fileContent{err: errBusy}
	}
	h.reading.Add(1)
	result, done := new(fileContent), make(chan struct{})
	go func() {
		defer close(done)
		defer h.reading.Add(-1)
		result.data, result.err = textfile.Read(path)
	}()
	if !sc.vm.Wait(done, max(leastDiskPatience, diskPatience-h.options.RadioWait())) {
		sc.vm.StopForTime("%s is slow to read; give digi.read a function done, and the station need not wait", filepath.Base(path))
	}
	return *result
}

// locate turns a script's name for a file into a path. A name may have come from the air, so it must
// be in the station's folder and must not be a secret file, unless the sysop wrote exactly that name
// as an option.
func (sc *script) locate(name string) (string, error) {
	dir := sc.set.host.options.Dir
	path, _ := textfile.Find(dir, name)
	if sc.addon != nil && mentions(sc.addon.Options, name) {
		if filepath.IsAbs(name) { // if a sensor's file is gone, a file of the same name in the folder must not be read instead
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
	// The add-on's own folder comes first, unless the sysop has named the file.
	places := []string{path}
	if own, err := sc.locate(sc.folder + "/" + name); sc.folder != "" && err == nil && !filepath.IsAbs(name) {
		if places = []string{own, path}; mentions(sc.addon.Options, name) {
			places = []string{path, own}
		}
	}
	data, err := readFile(places[0])
	if errors.Is(err, fs.ErrNotExist) && len(places) > 1 {
		data, err = readFile(places[1])
	}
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
		if text, ok := text.(string); ok {
			sc.vm.Spend(len(text) / dataBytesPerStep)
		}
		return sc.results(L, text, err)
	}
	var age any // stays nil on a virtual clock, where two runs must give the same result
	readDated := func(path string) ([]byte, error) {
		if sc.set.host.live() {
			if info, err := os.Stat(path); err == nil {
				age = time.Since(info.ModTime())
			}
		}
		return textfile.Read(path)
	}
	sc.reserve(len(name))
	slowWork(sc, done, func() (any, error) { return read(readDated) }, func(text any, err error) []any { return []any{text, err, age} })
	return 0
}
