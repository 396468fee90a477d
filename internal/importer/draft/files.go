package draft

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"digid/internal/config"
	"digid/internal/text/textfile"
)

const privateMode = 0o600

// File is a file of the new station.
type File struct {
	// Name is relative to the station's folder, with forward slashes.
	Name string
	Data []byte
	Mode fs.FileMode

	origin string
}

// Read returns a file that the configuration names, which may be in the wrong letter case or a DOS path.
func (s *Station) Read(name string) (File, error) {
	found, _ := textfile.Find(s.Dir(), name)
	f := File{Name: filepath.Base(found), Mode: 0o644, origin: found}
	if relative, err := filepath.Rel(absolute(s.Dir()), absolute(found)); err == nil && filepath.IsLocal(relative) {
		f.Name = filepath.ToSlash(relative)
	}
	var err error
	if f.Data, err = textfile.Read(found); err != nil {
		return f, err
	}
	if info, err := os.Stat(found); err == nil {
		f.Mode = info.Mode().Perm() | 0o600
	}
	s.originals = append(s.originals, found)
	return f, nil
}

func absolute(name string) string {
	if abs, err := filepath.Abs(name); err == nil {
		return abs
	}
	return name
}

// Copy puts a file that a line names into the station, byte for byte, and returns it with its name there.
// For a file that cannot be read the line gets a warning, and the name is where the sysop should put it.
func (s *Station) Copy(l *Line, name string) (f File, ok bool) {
	f, err := s.Read(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		l.Warn("%s was not found beside %s; put it in the station's folder as %s", name, s.source.Name(), f.Name)
	case err != nil:
		l.Warn("%v; put a copy in the station's folder as %s", err, f.Name)
	default:
		f.Name = s.Add(f)
		l.Note("copied %s", f.Name)
	}
	return f, err == nil
}

// Add puts a file into the station and returns its name, which differs if another file has it.
// A file from Read or Copy may be changed and added again.
func (s *Station) Add(f File) string {
	if i := slices.IndexFunc(s.files, func(old File) bool { return f.origin != "" && old.origin == f.origin }); i >= 0 {
		f.Name = s.files[i].Name
		s.files[i] = f
		return f.Name
	}
	f.Name = s.Reserve(f.Name)
	if f.Mode == 0 {
		f.Mode = 0o644
	}
	s.files = append(s.files, f)
	return f.Name
}

// Reserve returns a name for a new file of the station, which differs if another file has it.
func (s *Station) Reserve(name string) string {
	for n, base := 2, path.Base(name); s.taken(name); n++ {
		name = fmt.Sprintf("%d-%s", n, base)
	}
	s.names = append(s.names, strings.ToLower(name))
	return name
}

// taken ignores letter case, as some file systems do.
func (s *Station) taken(name string) bool {
	top, _, _ := strings.Cut(strings.ToLower(name), "/")
	return slices.Contains([]string{ConfigName, RulesName, ReportName, config.StateFolder}, top) ||
		slices.Contains(s.names, strings.ToLower(name))
}

// Files returns all files of the station, the configuration last.
func (s *Station) Files() []File {
	var toml Script
	toml.comments("#", []string{fmt.Sprintf("Imported from %s (%s). %s says what became of each line.", s.source.Name(), s.program, ReportName), ""})
	s.Root.write(&toml, "")
	mode := fs.FileMode(0o644)
	if s.private {
		mode = privateMode
	}
	return append(slices.Clone(s.files),
		File{Name: ReportName, Data: []byte(s.Report()), Mode: 0o644},
		File{Name: RulesName, Data: []byte(s.Rules.String()), Mode: 0o644},
		File{Name: ConfigName, Data: []byte(toml.String()), Mode: mode})
}
