// Package atomicfile replaces a file so that a reader, or a power cut, finds either the old content or the new.
package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"digid/internal/text/owner"
)

// Write creates or replaces a file. An existing file keeps its permissions and its owner, and a symbolic link is followed.
func Write(path string, data []byte) error {
	return Fill(path, func(file *os.File) error {
		_, err := file.Write(data)
		return err
	})
}

// Fill is [Write] for content that fill writes piece by piece. If fill fails, the old file stays.
func Fill(path string, fill func(*os.File) error) error {
	if err := replace(path, fill); err != nil {
		var inner *fs.PathError
		if errors.As(err, &inner) {
			err = inner.Err // its path is the temporary file's, which means nothing to the reader
		}
		return &fs.PathError{Op: "write", Path: path, Err: err}
	}
	return nil
}

func replace(path string, fill func(*os.File) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode, exists := fs.FileMode(0o644), false
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			return errors.New("not a regular file")
		}
		mode, exists = info.Mode().Perm(), true
	}
	partial := filepath.Join(filepath.Dir(path), fmt.Sprintf(".digid-%016x.partial", rand.Uint64()))
	file, err := owner.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	if exists {
		owner.Copy(file, path)
		_ = file.Chmod(mode) // the umask is for new files only; FAT has no permissions
	}
	if err = errors.Join(fill(file), file.Sync(), file.Close()); err == nil {
		err = os.Rename(partial, path)
	}
	if err != nil {
		_ = os.Remove(partial)
	}
	return err
}
