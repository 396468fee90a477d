//go:build !linux

package watch

import (
	"errors"

	"github.com/fsnotify/fsnotify"
)

// systemEvents leaves other systems to polling. Watching every folder on the way
// to a file would hold open all their files on macOS, and lock them on Windows.
func systemEvents() (*fsnotify.Watcher, error) { return nil, errors.ErrUnsupported }

func beingWritten(string) bool { return false }
