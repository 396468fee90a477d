package store

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"digid/internal/text/suggest"
)

const (
	// KeptBucket holds the station's files as they last loaded.
	KeptBucket = "scripts"

	// clockKey is digi.clock's note in a script's bucket. It is back as soon as the script has loaded.
	clockKey = "digi.clock"

	mutesPart, codesPart = "mutes", "codes"
	readAttempts         = 50
)

// guesses starts the names under which digi.sysop.lockout counts wrong codes.
var guesses = name{codes.bucket, "guesses"}

// Read returns a copy in memory of the state in dir, which a station may be writing. See [Store.Damage].
func Read(dir string) (s *Store, err error) {
	f := &file{dir: dir}
	for range readAttempts {
		f.written, _ = os.Stat(f.path())
		if s, err = f.read(); err != nil || s.damage == nil || f.written == nil {
			break
		}
		if time.Sleep(20 * time.Millisecond); f.ours() { // else a save came between
			break
		}
	}
	return s, err
}

// InUse reports whether a process has the state in dir open.
func InUse(dir string) bool {
	lock, err := tryLock(dir)
	if err == nil {
		_ = lock.Close()
	}
	return errors.Is(err, ErrInUse)
}

// Displaced reports whether a process that opened dir with [Options.LockOuter] still runs, but does not have the folder.
func Displaced(dir string) bool { return canLockOuter && InUse(filepath.Dir(dir)) && !InUse(dir) }

// HasSecondCopy reports whether dir holds the file that a station writes last.
func HasSecondCopy(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, spareName))
	return err == nil
}

// ReadBackup returns what a backup holds, if all of it is sound.
func ReadBackup(path string) (*Store, error) {
	l, err := load(path)
	switch {
	case errors.Is(err, ErrNewer):
		return nil, fmt.Errorf("%s: %w", path, err)
	case err != nil:
		return nil, err
	case l.foreign:
		return nil, fmt.Errorf("%s is no backup of a station's state", path)
	case l.damage != nil:
		return nil, fmt.Errorf("%s is damaged: %w", path, l.damage)
	}
	return l.Store, nil
}

// Backup writes all values to a state file. It replaces no other kind of file.
func (s *Store) Backup(path string) error {
	if l, err := load(path); err == nil && l.foreign {
		if info, err := os.Stat(path); err != nil || info.Size() > 0 || !info.Mode().IsRegular() {
			return fmt.Errorf("%s is there already, and is no backup; name another file", path)
		}
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot replace %s: %w", path, err)
	}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return fmt.Errorf("cannot write %s: there is no such folder", path)
	}
	s.mu.Lock()
	b := s.batch(nil, true)
	s.mu.Unlock()
	if err := replace(path, b, nil); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// part is the name under which people see a value, or "" for the store's own.
func (n name) part() string {
	switch {
	case n.within(mutes) || n == mutesLost:
		return mutesPart
	case n.within(codes):
		return codesPart
	case n.within(own):
		return ""
	}
	return n.bucket
}

// Parts returns the size of each value, by part and key. A part is a bucket, "mutes" or "codes".
func (s *Store) Parts() map[string]map[string]int {
	s.mu.Lock()
	defer s.mu.Unlock()
	parts := map[string]map[string]int{}
	for bucket, b := range s.buckets {
		for key, value := range b.values {
			part := name{bucket, key}.part()
			if parts[part] == nil {
				parts[part] = map[string]int{}
			}
			parts[part][key] = len(value)
		}
	}
	delete(parts, "")
	return parts
}

// FindPart returns the part that a word names. That of an add-on needs no "addon/".
func (s *Store) FindPart(word string) (string, error) {
	parts := s.Parts()
	for _, part := range []string{word, "addon/" + word} {
		if parts[part] != nil || part == mutesPart || part == codesPart {
			return part, nil
		}
	}
	return "", fmt.Errorf("nothing is stored as %q%s", word, suggest.Hint(word, slices.Sorted(maps.Keys(parts))))
}

// Clearable returns those of the parts that hold more than a clock.
// None stands for all but the mutes, the codes and the kept files.
func (s *Store) Clearable(parts []string) []string {
	held := s.Parts()
	return slices.DeleteFunc(slices.Sorted(maps.Keys(held)), func(part string) bool {
		if delete(held[part], clockKey); len(held[part]) == 0 {
			return true
		}
		if len(parts) > 0 {
			return !slices.Contains(parts, part)
		}
		return part == mutesPart || part == codesPart || part == KeptBucket
	})
}

// Clear empties the parts that [Store.Clearable] gives, and says what it did.
func (s *Store) Clear(parts []string) (report []string) {
	parts = s.Clearable(parts)
	s.mu.Lock()
	defer s.mu.Unlock()
	guessed := s.records(guesses)
	s.removeIf(func(n name) bool { return n.part() != "" && slices.Contains(parts, n.part()) })
	report = []string{"cleared: " + strings.Join(parts, ", ")}
	if len(parts) == 0 {
		report = []string{"there was nothing to clear"}
	}
	if !slices.Equal(guessed, s.records(guesses)) {
		report = append(report, "the count of wrong codes is cleared, which ends any lockout")
	}
	if slices.Contains(parts, codesPart) {
		report = append(report, `one-time codes that were used are good again; make a new secret with "digid secret"`)
	}
	return append(report, s.describeVital()...)
}

// Restore takes the values of a backup, which is of no use afterwards, and says what it did.
// It ends no mute, makes no used code good again, and keeps the files that last loaded.
func (s *Store) Restore(backup *Store) (report []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	report = []string{"restored"}
	if !slices.Equal(s.records(guesses), backup.records(guesses)) {
		report = append(report, "the count of wrong codes is that of the backup, which ends any later lockout")
	}
	backup.takeVital(s)
	if kept := s.buckets[KeptBucket]; kept != nil {
		backup.buckets[KeptBucket] = kept
	}
	s.buckets, backup.buckets = backup.buckets, nil
	s.unsaved.all = s.writer != nil
	return append(report, s.describeVital()...)
}

func (s *Store) removeIf(unwanted func(name) bool) {
	for bucket, b := range s.buckets {
		for key := range b.values {
			if n := (name{bucket, key}); unwanted(n) {
				s.remove(n)
			}
		}
	}
}

// DescribeVital says what holds for the mutes and the one-time codes.
func (s *Store) DescribeVital() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.describeVital()
}

func (s *Store) describeVital() (report []string) {
	for _, r := range s.records(mutes) {
		report = append(report, "port "+r.key+" is muted")
	}
	if _, lost := s.get(mutesLost); lost {
		report = append(report, mutesLostText)
	}
	if _, lost := s.get(codesLost); lost {
		report = append(report, codesLostText)
	} else if len(s.records(codes)) > 0 {
		report = append(report, "one-time codes that were used stay used")
	}
	return report
}
