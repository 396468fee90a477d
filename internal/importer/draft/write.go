package draft

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"digid/internal/text/atomicfile"
	"digid/internal/text/owner"
	"digid/internal/text/textfile"
)

// Write makes the station's folder. Only with force does it write into one that holds
// anything, and then it keeps a copy of what it replaces. It changes no file of the old station.
func (s *Station) Write(dir string, force bool) error {
	entries, err := os.ReadDir(dir)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s cannot be the station's folder: %w", dir, err)
	case len(entries) > 0 && !force:
		return fmt.Errorf("%s is not empty; name another folder, or add --force to write over its files", dir)
	}
	var files []File
	for _, f := range s.Files() {
		target := filepath.Join(dir, f.Name)
		if !s.isOriginal(target) {
			files = append(files, f)
		} else if old, err := textfile.Read(target); err != nil || !bytes.Equal(old, f.Data) {
			return fmt.Errorf("%s belongs to the old station and would be changed; name another folder", target)
		}
	}
	if err := s.backUp(dir, files); err != nil {
		return err
	}
	for _, f := range files {
		if f.Name == ReportName {
			f.Data = []byte(s.Report()) // which now names the backups
		}
		if err := writeFile(filepath.Join(dir, f.Name), f); err != nil {
			return err
		}
	}
	return nil
}

func (s *Station) isOriginal(target string) bool {
	info, err := os.Stat(target)
	return err == nil && slices.ContainsFunc(s.originals, func(name string) bool {
		original, err := os.Stat(name)
		return err == nil && os.SameFile(info, original)
	})
}

func writeFile(target string, f File) error {
	if err := owner.MkdirAll(filepath.Dir(target), 0o755); err != nil {
		return err
	}
	return atomicfile.Fill(target, func(file *os.File) error {
		// The mode comes first, so that a passcode is never in a file that others can open.
		if err := file.Chmod(f.Mode); err != nil {
			return err
		}
		_, err := file.Write(f.Data)
		return err
	})
}
