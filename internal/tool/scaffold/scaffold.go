// Package scaffold writes the files of a new station.
package scaffold

import (
	"embed"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/text/owner"
	"digid/scripts"
)

//go:embed all:station
var embedded embed.FS

const (
	placeholder = "N0CALL"
	listenOnly  = "transmit = false"
	// typesFolder holds what editors read to complete and check scripts.
	typesFolder = "types"
	editorFile  = ".luarc.json"
)

// Write makes a station in dir. It overwrites no file of the sysop's.
func Write(dir string, call ax25.Address) error {
	if err := Vacant(dir); err != nil {
		return err
	}
	files := sysopFiles()
	for name, text := range files {
		files[name] = personalize(text, call)
	}
	if err := write(dir, files); err != nil {
		return err
	}
	return WriteTypes(dir)
}

// Vacant returns an error if a new station in dir would overwrite a file of the sysop's.
func Vacant(dir string) error {
	for _, name := range slices.Sorted(maps.Keys(sysopFiles())) {
		if exists(dir, name) {
			return fmt.Errorf("%s is there already; name another folder, or move that file away", filepath.Join(dir, name))
		}
	}
	return nil
}

func sysopFiles() map[string]string {
	files := read(embedded, "station", "*.*")
	delete(files, editorFile)
	return files
}

// WriteTypes writes, or brings up to date, the definitions of the API and copies of the annotated libraries.
func WriteTypes(dir string) error {
	if !exists(dir, editorFile) {
		if err := write(dir, read(embedded, "station", editorFile)); err != nil {
			return err
		}
	}
	return write(filepath.Join(dir, typesFolder), scripts.Types())
}

func exists(dir, name string) bool {
	_, err := os.Lstat(filepath.Join(dir, name))
	return err == nil
}

// read returns the texts of embedded files, which cannot fail to be read, by their names below a folder.
func read(files fs.FS, folder, pattern string) map[string]string {
	texts := map[string]string{}
	names, _ := fs.Glob(files, path.Join(folder, pattern))
	for _, name := range names {
		data, _ := fs.ReadFile(files, name)
		texts[strings.TrimPrefix(name, folder+"/")] = string(data)
	}
	return texts
}

func personalize(text string, call ax25.Address) string {
	if core.IsPlaceholder(call) {
		return text
	}
	return strings.NewReplacer(`"`+placeholder+`"`, `"`+call.String()+`"`, "\n"+listenOnly, "\n# "+listenOnly).Replace(text)
}

func write(dir string, files map[string]string) error {
	for name, text := range files {
		file := filepath.Join(dir, name)
		if err := owner.MkdirAll(filepath.Dir(file), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(file, []byte(text), 0o644); err != nil {
			return err
		}
		owner.Inherit(file)
	}
	return nil
}
