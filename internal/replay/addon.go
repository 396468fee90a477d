package replay

import (
	"bytes"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"digid/internal/addon"
	"digid/internal/config"
	"digid/rules"
)

// TestAddon runs the tests in an add-on's folder, within the station in dir, on the standard test station.
// The add-on sees no file outside its folder as it loads, and no program runs. The options need a ReadFile.
func TestAddon(dir, name string, options Options) (count int, failures []error) {
	folder, read := filepath.Join(dir, addon.Folder, name), options.ReadFile
	shown := func(path string) string {
		within, _ := filepath.Rel(dir, path) // it lies there
		return filepath.ToSlash(within)
	}
	manifestPath := filepath.Join(folder, addon.ManifestFile)
	manifest, err := addon.ReadManifest(shown(manifestPath), manifestPath, read)
	if err != nil {
		return 1, []error{err}
	}
	c, err := config.TestStation(dir)
	if err != nil {
		return 1, []error{err}
	}
	own := rules.Addon{Name: name, Options: manifest.TestOptions, Where: func(string) string { return shown(manifestPath) + ", [test_options]" }}
	c.Addons = append([]rules.Addon{own}, slices.DeleteFunc(c.Addons, func(a rules.Addon) bool { return a.Name == name })...)
	options.NoPrograms, options.noSecrets = true, true
	options.ReadFile = func(path string) ([]byte, error) {
		if within, err := filepath.Rel(folder, path); err != nil || !filepath.IsLocal(within) {
			return nil, fmt.Errorf("%s: %w", shown(path), fs.ErrNotExist)
		}
		return read(path)
	}
	for _, path := range TestFiles(folder) {
		data, err := read(path)
		if count++; err == nil {
			err = Test(c, shown(path), bytes.NewReader(data), options)
		}
		if err != nil {
			failures = append(failures, err)
		}
	}
	return count, failures
}

// AddonsWithTests names the station's add-ons that are turned on and have a folder of tests.
func AddonsWithTests(c *config.Config) (names []string) {
	for _, a := range c.Addons {
		if len(TestFiles(filepath.Join(c.Dir, addon.Folder, a.Name))) > 0 {
			names = append(names, a.Name)
		}
	}
	return names
}
