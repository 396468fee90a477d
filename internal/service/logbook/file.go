package logbook

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"digid/core"
	"digid/internal/text/owner"
)

// format turns events into the text of one kind of log.
type format struct {
	// fresh sets aside what an earlier run left in the file.
	fresh bool
	// text returns the lines for an event, or "". first is the event that began the file.
	text func(e, first core.Event) string
	// heading, which may be nil, starts each file.
	heading func(first core.Event) string
}

// file is a log that is capped in size, and holds only whole lines whatever the disk does.
type file struct {
	format
	path    string
	maxSize int64
	keep    int

	handle  *os.File
	opened  fs.FileInfo
	size    int64
	first   core.Event
	failing bool
}

func (f *file) write(e core.Event) error {
	length := int64(len(f.text(e, f.first)))
	if length == 0 {
		return nil
	}
	if f.handle == nil || f.moved() {
		if err := f.open(f.fresh); err != nil {
			return err
		}
	}
	if f.size > 0 && f.size+length > f.maxSize {
		if err := f.open(true); err != nil {
			return err
		}
	}
	text := ""
	if f.size == 0 {
		if f.first = e; f.heading != nil {
			text = f.heading(e)
		}
	}
	text += f.text(e, f.first)
	if _, err := f.handle.WriteString(text); err != nil {
		_ = f.handle.Truncate(f.size) // half a line would spoil a transcript
		return err
	}
	f.size += int64(len(text))
	return nil
}

// moved reports whether the open file is no longer at its path, as after "git clean" or logrotate.
func (f *file) moved() bool {
	now, err := os.Stat(f.path)
	return errors.Is(err, fs.ErrNotExist) || err == nil && !os.SameFile(f.opened, now)
}

func (f *file) open(fresh bool) error {
	f.close()
	if err := owner.MkdirAll(filepath.Dir(f.path), 0o755); err != nil {
		return err
	}
	// Only a regular file is set aside: the log may be a device, such as /dev/null.
	if info, err := os.Stat(f.path); fresh && err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		if err := f.rotate(); err != nil {
			return err
		}
	}
	handle, err := owner.OpenFile(f.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return err
	}
	info, err := handle.Stat()
	if err != nil {
		return errors.Join(err, handle.Close())
	}
	f.handle, f.opened, f.size = handle, info, info.Size()
	return nil
}

// rotate makes NAME.1 of the file, NAME.2 of that, and so on.
func (f *file) rotate() error {
	if f.keep == 0 {
		return os.Remove(f.path)
	}
	older := func(n int) string { return fmt.Sprintf("%s.%d", f.path, n) }
	for n := f.keep - 1; n > 0; n-- {
		if err := os.Rename(older(n), older(n+1)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return os.Rename(f.path, older(1))
}

func (f *file) close() {
	if f.handle != nil {
		_ = f.handle.Close() // each write has been checked
		f.handle = nil
	}
}
