package store

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"time"

	bolt "go.etcd.io/bbolt"
	berrors "go.etcd.io/bbolt/errors"

	"digid/internal/text/owner"
)

// withDB opens the file for the time of one call. bbolt meets a damaged file with
// a panic, or with a fault in its memory map; both become errors here.
func withDB(path string, use func(*bolt.DB) error) (err error) {
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || info.Size() == 0) {
		return errors.New("it is empty or not a file")
	}
	var opened *os.File
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			_ = opened.Close()
			err = errors.New("its pages are garbled or cut short")
		}
	}()
	db, err := bolt.Open(path, 0o600, &bolt.Options{
		Timeout: time.Second,
		OpenFile: func(name string, flag int, mode os.FileMode) (file *os.File, err error) {
			opened, err = owner.OpenFile(name, flag, mode)
			return opened, err
		},
	})
	if errors.Is(err, berrors.ErrTimeout) {
		return fmt.Errorf("%w, or some other program has the file open", ErrInUse)
	}
	if err != nil {
		return err
	}
	// Not deferred: after a panic in a write, Close could wait for a lock for ever.
	return errors.Join(use(db), db.Close())
}
