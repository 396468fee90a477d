package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"digid/internal/text/progress"
)

// withInput hands read the file at path, or standard input for "-", and its name for messages.
func withInput(path string, read func(name string, in io.Reader) error) error {
	if path == "-" {
		return read("standard input", os.Stdin)
	}
	file, err := os.Open(path)
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		return fmt.Errorf("%s: %w", path, pathErr.Err)
	} else if err != nil {
		return err
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return errors.Join(fmt.Errorf("%s: is a folder, not a file", path), file.Close())
	}
	return errors.Join(read(path, file), file.Close())
}

// withProgress is withInput, with a meter that shows how much has been read.
func withProgress(meter *progress.Meter, path string, read func(name string, in io.Reader) error) error {
	defer meter.Erase()
	return withInput(path, func(name string, in io.Reader) error { return read(name, meter.Follow(in)) })
}
