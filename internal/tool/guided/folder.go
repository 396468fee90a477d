package guided

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"digid/internal/tool/scaffold"
)

// folder returns dir if a station can be made there, and otherwise asks for another.
func (d *dialog) folder(dir string, mustBeEmpty bool) string {
	if dir != "" {
		err := usable(dir, mustBeEmpty)
		if err == nil {
			return dir
		}
		d.say("%v\nPress Ctrl-C to stop here.", err)
	}
	usual := ""
	if usable(".", true) == nil {
		usual = "."
	} else if usable("station", true) == nil {
		usual = "station"
	}
	d.ask("Folder for the station", usual, func(answer string) error {
		if dir = answer; dir == "" {
			return errors.New("type the name of a folder")
		}
		if dir == "~" || strings.HasPrefix(dir, "~/") {
			home, err := os.UserHomeDir()
			if err != nil {
				return err
			}
			dir = filepath.Join(home, dir[1:])
		}
		return usable(dir, mustBeEmpty)
	})
	return dir
}

// usable finds out before the questions what would go wrong after them.
func usable(dir string, mustBeEmpty bool) error {
	if err := scaffold.Vacant(dir); err != nil {
		return err
	}
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s cannot be the station's folder: %w", dir, errors.Unwrap(err))
	}
	if mustBeEmpty && len(entries) > 0 {
		return fmt.Errorf("%s is not empty; an import needs an empty or a new folder", dir)
	}
	nearest := filepath.Clean(dir)
	for nearest != filepath.Dir(nearest) {
		if _, err := os.Lstat(nearest); err == nil {
			break
		}
		nearest = filepath.Dir(nearest)
	}
	probe, err := os.MkdirTemp(nearest, ".digid")
	if err != nil {
		return fmt.Errorf("digid cannot write in %s: %w", nearest, errors.Unwrap(err))
	}
	return os.Remove(probe)
}

// UsualPlaces returns the folders in which Dire Wolf, aprx and DIGI_NED usually have their configurations.
func UsualPlaces() []string {
	places := []string{"."}
	if home, err := os.UserHomeDir(); err == nil {
		places = append(places, home, filepath.Join(home, "digi_ned"))
	}
	return append(places, "/etc", "/etc/direwolf", "/etc/digi_ned", "/etc/ax25/digi_ned", "/usr/local/etc", "/usr/local/digi_ned")
}

// oldConfigurations returns each file once. DOS wrote the names in capitals.
func oldConfigurations(places []string) (paths []string) {
	var seen []fs.FileInfo
	for _, place := range places {
		for _, name := range []string{"direwolf.conf", "aprx.conf", "digi_ned.ini", "DIGI_NED.INI"} {
			path := filepath.Join(place, name)
			info, err := os.Stat(path)
			if err == nil && info.Mode().IsRegular() && !slices.ContainsFunc(seen, func(s fs.FileInfo) bool { return os.SameFile(s, info) }) {
				paths, seen = append(paths, path), append(seen, info)
			}
		}
	}
	return paths
}
