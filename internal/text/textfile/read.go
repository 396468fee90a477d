// Package textfile reads text files as people really save them: with a
// byte-order mark, in UTF-16 or a DOS code page, with any line ending, and under
// names in the wrong letter case.
package textfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"syscall"
)

// MaxSize is the size in bytes of the largest file that Read accepts.
const MaxSize = 16 << 20

// Read returns the bytes of a regular file, unchanged. It never waits for a pipe
// or a device. An error reads "PATH: cause", and errors.Is recognises
// fs.ErrNotExist and fs.ErrPermission in it.
func Read(path string) ([]byte, error) {
	data, err := read(path)
	if err != nil {
		return nil, &readError{path, err}
	}
	return data, nil
}

func read(path string) ([]byte, error) {
	// Look before opening: merely opening a serial port can key a radio.
	if err := check(os.Stat(path)); err != nil {
		return nil, err
	}
	// The name may have become a pipe since.
	file, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	if err := check(file.Stat()); err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, MaxSize+1))
	if len(data) > MaxSize {
		return nil, errTooLarge
	}
	return data, err
}

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB", MaxSize>>20)

func check(info fs.FileInfo, err error) error {
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return errors.New("this is a folder, not a file")
	case info.Mode()&fs.ModeNamedPipe != 0:
		return errors.New("this is a pipe, not a file")
	case !info.Mode().IsRegular():
		return errors.New("this is a device or socket, not a file")
	case info.Size() > MaxSize:
		return errTooLarge
	}
	return nil
}

type readError struct {
	path  string
	cause error
}

func (e *readError) Unwrap() error { return e.cause }

func (e *readError) Error() string {
	var system *fs.PathError
	switch {
	case errors.Is(e.cause, fs.ErrNotExist):
		return e.path + ": no such file"
	case errors.Is(e.cause, fs.ErrPermission):
		return e.path + ": permission denied; let the user who runs digid read it"
	case errors.As(e.cause, &system):
		return e.path + ": " + system.Err.Error()
	}
	return e.path + ": " + e.cause.Error()
}
