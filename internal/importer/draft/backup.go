package draft

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// backUp copies what these files would replace to a new folder inside dir, and says so in the report.
func (s *Station) backUp(dir string, files []File) error {
	folder := ""
	for n := 1; folder == ""; n++ {
		name := fmt.Sprintf("backup-%d", n)
		if _, err := os.Lstat(filepath.Join(dir, name)); err != nil && !s.taken(name) {
			folder = name
		}
	}
	for _, f := range files {
		target := filepath.Join(dir, f.Name)
		old, err := os.ReadFile(target)
		if errors.Is(err, fs.ErrNotExist) || err == nil && (bytes.Equal(old, f.Data) || f.Name == ReportName) {
			continue
		}
		var info fs.FileInfo
		if err == nil {
			info, err = os.Stat(target)
		}
		if err == nil {
			mode := info.Mode().Perm()
			if f.Mode == privateMode {
				mode &^= 0o077
			}
			err = writeFile(filepath.Join(dir, folder, f.Name), File{Data: old, Mode: mode})
		}
		if err != nil {
			return fmt.Errorf("nothing is replaced, since %s could not be backed up: %w", target, err)
		}
		s.Note("%s is replaced, and kept as %s/%[1]s.", f.Name, folder)
	}
	return nil
}
