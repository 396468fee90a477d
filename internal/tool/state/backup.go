package state

import (
	"fmt"
	"os"
	"path/filepath"

	"digid/internal/config"
	"digid/internal/store"
)

// Backup writes the state to a file.
func (f *Folder) Backup(path string) error {
	s, err := f.read()
	if err != nil {
		return err
	}
	if err := f.checkPlace(path); err != nil {
		return err
	}
	values := 0
	for _, part := range s.Parts() {
		values += len(part)
	}
	switch {
	case s.Damage() != nil:
		return fmt.Errorf("no backup is written of a damaged state; restore one, or start the station to keep what is left in %s", f.dir)
	case values == 0:
		return fmt.Errorf("nothing is stored in %s, so no backup is written", f.dir)
	}
	if err := f.checkEarlier(path, s); err != nil {
		return err
	}
	if err := s.Backup(path); err != nil {
		return err
	}
	_, err = fmt.Fprintf(f.out, "wrote %d values to %s\n", values, path)
	return err
}

// checkPlace refuses a file in the state folder of any station.
func (f *Folder) checkPlace(path string) error {
	folder := filepath.Dir(path)
	target, _ := os.Stat(folder)
	is := func(dir string) bool {
		info, _ := os.Stat(dir)
		return os.SameFile(target, info)
	}
	if is(f.dir) {
		return fmt.Errorf("%s: a backup belongs outside %s, with which it would be lost", path, f.dir)
	}
	_, noStation := os.Stat(filepath.Join(folder, "..", config.FileName))
	if store.HasSecondCopy(folder) || noStation == nil && is(filepath.Join(folder, "..", config.StateFolder)) {
		return fmt.Errorf(`%s is in the state folder of another station; write the backup elsewhere, and use "digid state restore" there`, path)
	}
	return nil
}

// checkEarlier refuses to replace a sound backup with what is left after a loss.
func (f *Folder) checkEarlier(path string, present *store.Store) error {
	earlier, _ := store.ReadBackup(path) // what is none is for Backup to judge
	switch damaged := store.DamagedFiles(f.dir); {
	case earlier == nil:
	case len(damaged) > 0:
		return fmt.Errorf("%s is not replaced, as the state was damaged and may lack values; name another file, or delete %s",
			path, filepath.Join(f.dir, damaged[0]))
	case len(present.Clearable(nil)) == 0 && len(earlier.Clearable(nil)) > 0:
		return fmt.Errorf("%s is not replaced, as the state is empty except for its mutes, codes and scripts; name another file", path)
	}
	return nil
}
