package install

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"digid/addons"
	"digid/core"
	"digid/internal/addon"
	"digid/internal/inspect/display"
	"digid/internal/text/suggest"
	"digid/internal/text/textfile"
	"digid/rules"
)

// entry is an add-on that a station could run.
type entry struct {
	from, description string
	source            []byte
}

// catalog finds the built-in add-ons, and those of the station, which come first.
func (s Station) catalog() map[string]entry {
	all := map[string]entry{}
	builtins, _ := fs.Glob(addons.Files, "*.lua") // the pattern is sound
	for _, name := range builtins {
		source, _ := fs.ReadFile(addons.Files, name)
		all[strings.TrimSuffix(name, ".lua")] = entry{"built in", firstComment(source), source}
	}
	entries, _ := os.ReadDir(s.folder("")) // most stations have none
	for _, e := range entries {
		name, single := strings.CutSuffix(e.Name(), ".lua")
		main := addon.Folder + "/" + e.Name()
		if !single {
			main += "/" + addon.MainFile
		}
		source, err := textfile.Read(s.Config.Resolve(main))
		if err != nil || checkName(name) != nil {
			continue
		}
		found := entry{main, firstComment(source), source}
		if !single {
			// A mistake in it is shown with the options.
			m, _ := addon.ReadManifest("", filepath.Join(s.folder(name), addon.ManifestFile), textfile.Read)
			if found.from = strings.TrimSpace(addon.Folder + "/" + name + "/ " + m.Version); m.Description != "" {
				found.description = m.Description
			}
		}
		all[name] = found
	}
	return all
}

func firstComment(source []byte) string {
	line, _, _ := strings.Cut(textfile.Normalize(source), "\n")
	text, isComment := strings.CutPrefix(line, "--")
	if !isComment {
		return ""
	}
	text, _, _ = strings.Cut(text, " See docs/")
	return strings.TrimSpace(text)
}

// List writes each add-on with its state and the names of its options. It shows defaults, and no value that may be a secret.
func (s Station) List() error {
	var text strings.Builder
	all := s.catalog()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		a, state := rules.Addon{Name: name, Where: func(string) string { return s.Config.Path }}, "off"
		if i := slices.IndexFunc(s.Config.Addons, func(a rules.Addon) bool { return a.Name == name }); i >= 0 {
			a, state = s.Config.Addons[i], "on"
		}
		sources := s.Config.Sources(nil)
		options, err := rules.NewHost(core.New(core.Environment{}), rules.HostOptions{Dir: s.Config.Dir}).Options(sources, a)
		if err != nil && state == "on" {
			state = "on, but does not load"
		}
		fmt.Fprintf(&text, "%s (%s; %s)\n", name, state, display.Safe(all[name].from))
		for _, line := range []string{all[name].description, describeOptions(options, a.Options)} {
			if line != "" {
				text.WriteString("    " + display.Safe(line) + "\n")
			}
		}
	}
	_, err := fmt.Fprint(s.Out, text.String())
	return err
}

func describeOptions(defaults map[string]string, given map[string]any) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(defaults)) {
		if _, set := given[name]; set {
			name += " (set)"
		} else if defaults[name] != "" {
			name += " = " + defaults[name]
		}
		parts = append(parts, name)
	}
	if parts == nil {
		return ""
	}
	return "options: " + strings.Join(parts, ", ")
}

// Show writes the source of an add-on.
func (s Station) Show(name string) error {
	all := s.catalog()
	found, ok := all[name]
	if !ok {
		return fmt.Errorf("there is no add-on %q%s", name, suggest.Hint(name, slices.Sorted(maps.Keys(all))))
	}
	_, err := fmt.Fprint(s.Out, strings.ReplaceAll(textfile.Normalize(found.source), "\t", "  "))
	return err
}
