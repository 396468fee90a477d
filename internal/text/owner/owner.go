// Package owner gives what root creates in another user's folder to that user,
// so that one "sudo digid run" leaves nothing that the service cannot write.
package owner

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Inherit gives a file of root's to the owner of its folder. It follows no link.
func Inherit(path string) {
	if info, err := os.Lstat(path); err == nil && isRoots(info) {
		if uid, gid, ok := other(filepath.Dir(path)); ok {
			_ = os.Lchown(path, uid, gid) // FAT has no owners
		}
	}
}

// Copy gives an open file of root's to the owner of model.
func Copy(file *os.File, model string) {
	if uid, gid, ok := other(model); ok {
		_ = file.Chown(uid, gid) // FAT has no owners
	}
}

// MkdirAll is [os.MkdirAll], with each new folder inheriting its owner.
func MkdirAll(path string, mode fs.FileMode) error {
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) || filepath.Dir(path) == path {
		return os.MkdirAll(path, mode)
	}
	if err := MkdirAll(filepath.Dir(path), mode); err != nil {
		return err
	}
	if err := os.MkdirAll(path, mode); err != nil {
		return err
	}
	Inherit(path)
	return nil
}

// OpenFile is [os.OpenFile], with a new file inheriting its owner.
func OpenFile(path string, flag int, mode fs.FileMode) (*os.File, error) {
	if flag&os.O_CREATE != 0 {
		if file, err := os.OpenFile(path, flag|os.O_EXCL, mode); err == nil {
			Copy(file, filepath.Dir(path))
			return file, nil
		}
	}
	return os.OpenFile(path, flag, mode)
}
