// Package addon knows the folder of an add-on, and its addon.toml.
package addon

import (
	"errors"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"digid/internal/config/tomldoc"
	"digid/internal/version"
)

// The names within a station, and within the folder of an add-on.
const (
	Folder       = "addons"
	MainFile     = "init.lua"
	ManifestFile = "addon.toml"
)

var release = regexp.MustCompile(`^\d{1,6}(\.\d{1,6}){0,2}`)

// Manifest is what an add-on says of itself. Every part may be missing.
type Manifest struct {
	Description, Version string
	// TestOptions are the add-on's options in its own tests.
	TestOptions map[string]any
}

// ReadManifest reads the addon.toml at path, which errors call name. It fails if the add-on needs a later digid.
func ReadManifest(name, path string, read func(string) ([]byte, error)) (Manifest, error) {
	data, err := read(path)
	if errors.Is(err, fs.ErrNotExist) {
		return Manifest{}, nil
	} else if err != nil {
		return Manifest{}, err
	}
	doc := tomldoc.Parse(name, string(data))
	root := doc.Root()
	m := Manifest{Description: root.String("description", ""), Version: root.String("version", ""), TestOptions: map[string]any{}}
	options := root.Table("test_options")
	for _, key := range options.Keys() {
		m.TestOptions[key] = options.Value(key)
	}
	switch needs := strings.TrimSpace(root.String("needs", "0")); {
	case needs == "" || release.FindString(needs) != needs:
		root.Errorf("needs", "needs is the oldest version of digid that works, written like %q", version.Number)
	case slices.Compare(numbers(needs), numbers(version.Number)) > 0:
		root.Errorf("needs", "the add-on needs digid %s, and this is %s", needs, version.Number)
		root.IgnoreUnknown() // a later digid may know more keys
	}
	return m, doc.Err()
}

func numbers(text string) []int {
	parts := make([]int, 3)
	for i, part := range strings.Split(release.FindString(text), ".") {
		parts[i], _ = strconv.Atoi(part) // the pattern allows only digits
	}
	return parts
}
