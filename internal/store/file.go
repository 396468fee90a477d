package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"digid/internal/text/owner"
)

const (
	fileName = "state.db"
	// On Windows a locked folder cannot be removed.
	canLockOuter = runtime.GOOS != "windows"
)

var (
	// ErrInUse is in the error of Open when another process has the folder.
	ErrInUse = errors.New("another digid is already running this station")
	// ErrNewer is in the error of Open when the file has a later format.
	ErrNewer = errors.New("written by a newer digid")
)

// file looks after the state file and its folder.
//
// bbolt trusts a file blindly when it writes, so it writes only into one that this
// process made and nobody has touched since. The first save of a run, and the next
// after any trouble, makes a whole new file and renames it into place.
type file struct {
	dir     string
	lock    *os.File    // nil while the folder cannot be made
	outer   *os.File    // the lock on the folder around it, or nil
	found   bool        // a state file has been there in this run
	written os.FileInfo // as our last save left the file
	aside   string      // where a damaged file has yet to be moved
	spare   []record    // what the second copy holds
}

func (f *file) path() string { return filepath.Join(f.dir, fileName) }

// read loads the state in a folder, and changes nothing there.
func (f *file) read() (*Store, error) {
	spare, spareErr := readSpare(f.dir) // first, as it is written last
	l, err := load(f.path())
	missing := errors.Is(err, fs.ErrNotExist)
	switch {
	case missing && errors.Is(spareErr, fs.ErrNotExist):
		return Memory(), nil
	case errors.Is(err, ErrNewer):
		return nil, fmt.Errorf("%s: %w; run that version, or move the file away to start with an empty state", f.path(), err)
	case errors.Is(err, syscall.EMFILE), errors.Is(err, syscall.ENFILE), errors.Is(err, syscall.ENOMEM):
		return nil, err // no fault of the file
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("%s: permission denied; give %s and its files to the user who runs digid", f.path(), f.dir)
	case err != nil:
		l = nothing(err)
	}
	if f.found = true; spare != nil {
		f.spare = spare.vital()
	}
	notes := l.secure(spare, spareErr)
	switch {
	case missing:
		notes = slices.Insert(notes, 0, "is missing, and what it held is lost")
	case l.damage != nil:
		f.aside = f.freeName()
		notes = slices.Insert(notes, 0, fmt.Sprintf("is damaged: %v", l.damage))
	case len(notes) > 0:
		notes = slices.Insert(notes, 0, "is not the file that this station last wrote")
	default:
		return l.Store, nil
	}
	l.Store.damage = fmt.Errorf("%s %s", f.path(), strings.Join(notes, "; "))
	return l.Store, nil
}

func (f *file) open(lockOuter bool) (s *Store, err error) {
	if lockOuter && canLockOuter {
		if f.outer, err = lockFolder(filepath.Dir(f.dir)); errors.Is(err, ErrInUse) {
			return nil, fmt.Errorf("%s: %w", f.dir, err)
		}
	}
	if owner.MkdirAll(f.dir, 0o750) != nil {
		return Memory(), nil // the first save will say so
	}
	if f.lock, err = lockFolder(f.dir); errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("%s: permission denied; give it and its files to the user who runs digid", f.dir)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", f.dir, err)
	}
	if s, err = f.read(); err != nil {
		return nil, err
	}
	owner.Inherit(f.dir) // 0.1.0 left these to root
	owner.Inherit(f.path())
	if f.aside != "" {
		s.damage = fmt.Errorf("%w; the file is set aside as %s", s.damage, filepath.Base(f.aside))
		// It keeps its own name too until it is replaced, so that a power cut cannot hide the damage.
		if os.Link(f.path(), f.aside) == nil {
			f.aside = ""
		}
	}
	return s, nil
}

// DamagedFiles returns the names of those that were set aside in dir.
func DamagedFiles(dir string) (names []string) {
	entries, _ := os.ReadDir(dir) // a save reports a folder that cannot be used
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), fileName+".damaged-") {
			names = append(names, entry.Name())
		}
	}
	return names
}

func (f *file) freeName() string {
	for n := 1; ; n++ {
		path := fmt.Sprintf("%s.damaged-%d", f.path(), n)
		if _, err := os.Lstat(path); err != nil {
			return path
		}
	}
}

func (f *file) setAside() error {
	if f.aside == "" {
		return nil
	}
	if err := os.Rename(f.path(), f.aside); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	f.aside = ""
	return nil
}

func (f *file) close() {
	_ = f.lock.Close() // either may be nil
	_ = f.outer.Close()
}

// removed reports whether the folder or a file in it has gone. If the whole station has, it is not to come back.
func (f *file) removed() bool {
	gone := func(path string) bool {
		_, err := os.Lstat(path)
		return errors.Is(err, fs.ErrNotExist)
	}
	if gone(filepath.Dir(f.dir)) {
		return false
	}
	return !f.locked() || f.found && gone(f.path()) || f.spare != nil && gone(filepath.Join(f.dir, spareName))
}

func (f *file) locked() bool {
	if f.lock == nil {
		return false
	}
	held, _ := f.lock.Stat()
	now, _ := os.Stat(f.lock.Name())
	return os.SameFile(held, now)
}

// ours reports whether the file is as our last save left it.
func (f *file) ours() bool {
	now, _ := os.Stat(f.path())
	return os.SameFile(f.written, now) && f.written.Size() == now.Size() && f.written.ModTime().Equal(now.ModTime())
}

func (f *file) save(b batch, vital []record) (err error) {
	f.written = nil
	if !b.whole {
		err = write(f.path(), b)
	} else if err = f.claim(); err == nil {
		err = replace(f.path(), b, f.setAside)
	}
	if err == nil {
		f.found = true
		f.written, _ = os.Stat(f.path())
	}
	if err == nil && (b.whole || !slices.Equal(vital, f.spare)) {
		err = writeSpare(f.dir, vital)
	}
	if err != nil {
		return fmt.Errorf("cannot save the state in %s: %w", f.dir, err)
	}
	f.spare = vital
	return nil
}

// claim makes and locks the folder if that was impossible at the start, or if it
// has since been removed.
func (f *file) claim() error {
	if f.locked() {
		return nil
	}
	if err := owner.MkdirAll(f.dir, 0o750); err != nil {
		return err
	}
	lock, err := lockFolder(f.dir)
	if err != nil {
		return err
	}
	if _, err := os.Lstat(f.path()); err == nil {
		_ = lock.Close()
		return fmt.Errorf("another %s has appeared there; restart to use it, or remove it to keep the present state", fileName)
	}
	_ = f.lock.Close() // it may be nil
	f.lock = lock
	return nil
}

// lockFolder allows a moment for a process that is just ending to let go.
func lockFolder(dir string) (*os.File, error) {
	for range 20 {
		if lock, err := tryLock(dir); !errors.Is(err, ErrInUse) {
			return lock, err
		}
		time.Sleep(25 * time.Millisecond)
	}
	return nil, fmt.Errorf("%w; stop it first, or give each station its own folder", ErrInUse)
}
