// Package install adds, updates and removes the add-ons of a station. Each change is first
// checked on files in memory, so a failure leaves the station as it was.
package install

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"digid/addons"
	"digid/internal/addon"
	"digid/internal/config"
	"digid/internal/replay"
	"digid/internal/station"
	"digid/internal/text/atomicfile"
	"digid/internal/text/owner"
	"digid/internal/text/suggest"
	"digid/internal/text/textfile"
	"digid/ports"
	"digid/rules"
)

// Station is the station to change. What is done is told to Out.
type Station struct {
	Config *config.Config
	Out    io.Writer
}

func (s Station) say(format string, args ...any) { _, _ = fmt.Fprintf(s.Out, format+"\n", args...) }

func (s Station) folder(name string) string { return filepath.Join(s.Config.Dir, addon.Folder, name) }

func (s Station) configFile() string {
	return filepath.Join(s.Config.Dir, filepath.Base(s.Config.Path))
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func isBuiltin(name string) bool {
	_, err := fs.Stat(addons.Files, name+".lua")
	return err == nil
}

func checkName(name string) error {
	if !plainKey.MatchString(name) {
		return fmt.Errorf("%q cannot be an add-on's name; use letters, digits, - and _", name)
	}
	return nil
}

func (s Station) checkFree(name string) error {
	if exists(s.folder(name)) || exists(s.folder(name)+".lua") {
		return fmt.Errorf("the station has an add-on %s already; update it, or choose another name", name)
	}
	return checkName(name)
}

// Add installs an add-on and turns it on. With "" the name comes from the source. Each setting is KEY=VALUE.
func (s Station) Add(source, name string, settings []string) error {
	if !gitSource.MatchString(source) || exists(source) {
		source, _ = filepath.Abs(source) // it fails only without a working folder, and then so does fetch
	}
	if filepath.Base(source) == addon.MainFile {
		source = filepath.Dir(source)
	}
	if strings.Contains(filepath.Base(source), ".tar") || strings.HasSuffix(source, ".tgz") {
		return fmt.Errorf("%s: a tar file cannot be read; unpack it, and give the folder", source)
	} else if isBuiltin(nameOf(source)) && name == "" {
		return fmt.Errorf("%[1]s is the name of a built-in add-on; give --name %[1]s to take its place, or another name", nameOf(source))
	}
	name = cmp.Or(name, nameOf(source))
	options, err := optionLines(settings)
	if err := cmp.Or(err, s.checkFree(name)); err != nil {
		return err
	}
	all, err := s.fetchAndTest(source, name)
	if err == nil {
		err = s.change(name, all, turnOn(name, options))
	}
	if err == nil {
		s.say("%s is installed and turned on", name)
	}
	return err
}

// Update replaces an add-on by what its source, or another, has now. Files that the sysop has added stay.
func (s Station) Update(name, source string, force bool) error {
	old, r, err := s.installed(name)
	if err != nil {
		return err
	} else if source = cmp.Or(source, r.Source); source == "" {
		return fmt.Errorf("%s was not installed with \"digid addon add\"; name its source", name)
	} else if exists(source) {
		source, _ = filepath.Abs(source)
	}
	all, err := s.fetchAndTest(source, name)
	if err != nil {
		return err
	}
	var lost, notes []string
	for _, edited := range r.edits(old) {
		switch next, comes := all[edited]; {
		case comes && next.sum() == old[edited].sum():
		case !comes && r.Sums[edited] == "", comes && next.sum() == r.Sums[edited]:
			all[edited] = old[edited]
			notes = append(notes, "your "+edited+" is kept")
		default:
			lost, notes = append(lost, edited), append(notes, "your "+edited+" is overwritten")
		}
	}
	if len(lost) > 0 && !force {
		return fmt.Errorf("%s is not updated: you have changed %s; give --force to overwrite that", name, strings.Join(lost, ", "))
	}
	if err := s.change(name, all, nil); err != nil {
		return err
	}
	for _, path := range slices.Sorted(maps.Keys(all)) {
		if _, there := old[path]; !there && r.Sums[path] != "" {
			notes = append(notes, path+", which you had deleted, is back")
		}
	}
	outcome := name + " is updated"
	if delete(all, receiptFile); maps.EqualFunc(old, all, func(a, b file) bool { return bytes.Equal(a.data, b.data) }) {
		outcome = name + " was up to date"
	}
	s.say("%s", strings.Join(append(notes, outcome), "\n"))
	return nil
}

// Remove turns an add-on off and deletes its folder. What it has stored stays.
func (s Station) Remove(name string, force bool) error {
	old, r, err := s.installed(name)
	if err != nil {
		return err
	}
	if edits := append(r.edits(old), hiddenEntries(s.folder(name))...); len(edits) > 0 && !force {
		return fmt.Errorf("%s is not removed: you have written or changed %s; give --force to delete that", name, strings.Join(edits, ", "))
	}
	if i := slices.IndexFunc(s.Config.Ports, func(p ports.Spec) bool { return p.Type == name }); i >= 0 && old[portFile].data != nil {
		return fmt.Errorf("%s is not removed: port %s is of its type", name, s.Config.Ports[i].Name)
	}
	if err := s.change(name, nil, turnOff(name)); err != nil {
		return err
	}
	s.say("%s is removed", name)
	return nil
}

func (s Station) installed(name string) (files, receipt, error) {
	dir := s.folder(name)
	if info, err := os.Lstat(dir); checkName(name) != nil || err != nil || !info.IsDir() {
		hint := "; an add-on of another kind is turned off with enabled = false"
		if !isBuiltin(name) && !exists(dir+".lua") {
			var known []string
			for _, a := range s.Config.Addons {
				known = append(known, a.Name)
			}
			hint = suggest.Hint(name, known)
		}
		return nil, receipt{}, fmt.Errorf("the station has no folder %s/%s%s", addon.Folder, name, hint)
	}
	all, err := readTree(os.DirFS(dir))
	return all, readReceipt(dir), err
}

func (s Station) fetchAndTest(source, name string) (files, error) {
	s.say("An add-on runs with the station's rights: it can transmit, read files and run programs. Use only what you trust.")
	all, err := fetch(source)
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "digid-addon")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // the system clears what is left
	if err := all.write(filepath.Join(dir, addon.Folder, name)); err != nil {
		return nil, err
	}
	manifest := filepath.Join(dir, addon.Folder, name, addon.ManifestFile)
	if _, err := addon.ReadManifest(addon.ManifestFile, manifest, textfile.Read); err != nil {
		return nil, fmt.Errorf("%w\nnothing was changed", err)
	}
	if _, ok := all[portFile]; ok {
		if err := s.checkPortType(dir, name); err != nil {
			return nil, fmt.Errorf("%w\nnothing was changed", err)
		}
	}
	count, failures := replay.TestAddon(dir, name, replay.Options{ReadFile: textfile.Read})
	if len(failures) > 0 {
		return nil, errors.Join(append(failures, errors.New("the add-on fails its own tests, and nothing was changed"))...)
	}
	if count == 0 {
		s.say("it has no transcripts in its folder tests, so it is not tested")
	} else {
		s.say("tests passed: %d", count)
	}
	all[receiptFile] = newReceipt(source, all)
	return all, nil
}

// change gives an add-on these files, or with nil none, and edits the configuration unless edit is nil.
func (s Station) change(name string, all files, edit func([]string) []string) error {
	before, err := textfile.Read(s.configFile())
	after := before
	if err == nil && edit != nil {
		after, err = editLines(before, edit)
	}
	if err == nil {
		err = s.check(name, all, after, edit != nil)
	}
	if err != nil {
		return fmt.Errorf("%w\nnothing was changed", err)
	}
	undo, finish, err := swap(s.folder(name), all)
	if err == nil && !bytes.Equal(before, after) {
		if err = atomicfile.Write(s.configFile(), after); err != nil {
			err = errors.Join(err, undo())
		}
	}
	return errors.Join(err, finish())
}

// check loads the station as it would be. A mistake that it has already does not count.
func (s Station) check(name string, all files, configuration []byte, edited bool) error {
	c, warnings, err := station.CheckWith(s.Config.Path, func(path string) ([]byte, error) {
		within, err := filepath.Rel(s.folder(name), path)
		switch f, ok := all[filepath.ToSlash(within)]; {
		case path == s.configFile():
			return configuration, nil
		case err != nil || !filepath.IsLocal(within):
			return textfile.Read(path)
		case !ok:
			return nil, fmt.Errorf("%s: %w", path, fs.ErrNotExist)
		default:
			return f.data, nil
		}
	})
	if err != nil {
		if _, _, already := station.CheckWith(s.Config.Path, textfile.Read); already == nil || already.Error() != err.Error() {
			return err
		}
		warnings = append(warnings, "the station has a mistake of its own: "+err.Error())
	}
	if on := c != nil && slices.ContainsFunc(c.Addons, func(a rules.Addon) bool { return a.Name == name }); edited && on != (all != nil) {
		if !isBuiltin(name) || all != nil {
			return fmt.Errorf("%s: the table of %s is written in a way that cannot be changed from here; edit it yourself", s.Config.Path, name)
		}
	}
	for _, warning := range warnings {
		s.say("warning: %s", warning)
	}
	return nil
}

// swap puts files in the place of a folder by renaming, so that a running station never finds half of them.
// Hidden files of the old folder are taken along. Finish deletes what has been put aside.
func swap(dir string, all files) (undo, finish func() error, err error) {
	parent, nothing := filepath.Dir(dir), func() error { return nil }
	if err := owner.MkdirAll(parent, 0o755); err != nil {
		return nothing, nothing, err
	}
	work, err := os.MkdirTemp(parent, "."+filepath.Base(dir))
	if err != nil {
		return nothing, nothing, err
	}
	owner.Inherit(work)
	next, aside := filepath.Join(work, "next"), filepath.Join(work, "aside")
	var done [][2]string
	move := func(from, to string) {
		if err == nil && exists(from) {
			if err = os.Rename(from, to); err == nil {
				done = append(done, [2]string{from, to})
			}
		}
	}
	stuck := false
	undo = func() (err error) {
		for _, step := range slices.Backward(done) {
			err = errors.Join(err, os.Rename(step[1], step[0]))
		}
		stuck = err != nil
		return err
	}
	finish = func() error {
		if stuck {
			return fmt.Errorf("the old files are in %s", aside)
		}
		return os.RemoveAll(work)
	}
	if err = all.write(next); all != nil {
		for _, hidden := range hiddenEntries(dir) {
			move(filepath.Join(dir, hidden), filepath.Join(next, hidden))
		}
	}
	move(dir, aside)
	if move(next, dir); err != nil {
		err = errors.Join(err, undo())
	}
	return undo, finish, err
}
