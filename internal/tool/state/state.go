// Package state shows, saves and changes a station's stored state, whether or not the station is running.
package state

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"digid/internal/config"
	"digid/internal/inspect/display"
	"digid/internal/service/console"
	"digid/internal/store"
)

const (
	// undoFile is a backup of the state as it was before the last restore or clear.
	undoFile = "before.db"
	// returnTime is ample for a station to make its folder again.
	returnTime = 10 * time.Second
)

// Folder is the state of one station.
type Folder struct {
	dir, socket   string
	out, warnings io.Writer
}

// Of finds the state of the station with this configuration, which may have mistakes.
func Of(configuration string, out, warnings io.Writer) (*Folder, error) {
	dir, socket, err := config.StatePlaces(configuration)
	return &Folder{dir, socket, out, warnings}, err
}

// read has a running station save, and then reads what is on disk.
func (f *Folder) read() (*store.Store, error) {
	if err := f.awaitReturn(); err != nil {
		return nil, err
	}
	if store.InUse(f.dir) {
		if err := f.ask(console.SaveRequest); err != nil {
			_, _ = fmt.Fprintf(f.warnings, "%s\nthis is the state as the running station last saved it\n", display.SafeLines(err.Error()))
		}
	}
	s, err := store.Read(f.dir)
	if err == nil && s.Damage() != nil {
		_, _ = fmt.Fprintln(f.warnings, s.Damage())
	}
	return s, err
}

// awaitReturn gives a running station time to make its folder again, if that was removed.
func (f *Folder) awaitReturn() error {
	if !store.Displaced(f.dir) {
		return nil
	}
	saved := false
	for end := time.Now().Add(returnTime); time.Now().Before(end); time.Sleep(50 * time.Millisecond) {
		_, noConsole := os.Stat(f.socket)
		if saved = store.HasSecondCopy(f.dir); saved && (f.socket == "" || noConsole == nil) {
			break
		}
	}
	if !saved {
		return fmt.Errorf("the station is running, but its state is not in %s; see its log", f.dir)
	}
	return nil
}

func (f *Folder) ask(request string) error {
	if f.socket == "" {
		return errors.New("the station is running with its console off")
	}
	return console.Send(context.Background(), f.socket, request, f.out)
}

// Show lists the parts, or the keys of the one that a word names.
func (f *Folder) Show(word string) error {
	s, err := f.read()
	if err != nil {
		return err
	}
	var text strings.Builder
	parts := s.Parts()
	switch {
	case word != "":
		part, err := s.FindPart(word)
		if err != nil {
			return err
		}
		text.WriteString("key\tbytes\n")
		for _, key := range slices.Sorted(maps.Keys(parts[part])) {
			fmt.Fprintf(&text, "%s\t%d\n", display.Safe(key), parts[part][key])
		}
	case len(parts) == 0:
		fmt.Fprintf(&text, "nothing is stored in %s\n", f.dir)
	default:
		text.WriteString("part\tvalues\tbytes\n")
		for _, part := range slices.Sorted(maps.Keys(parts)) {
			size := 0
			for key, length := range parts[part] {
				size += len(key) + length
			}
			fmt.Fprintf(&text, "%s\t%d\t%d\n", display.Safe(part), len(parts[part]), size)
		}
		for _, line := range s.DescribeVital() {
			fmt.Fprintln(&text, display.Safe(line))
		}
	}
	return display.WriteColumns(f.out, text.String())
}

// Restore puts a backup in the place of the state.
func (f *Folder) Restore(path string) error {
	backup, err := store.ReadBackup(path)
	if err != nil {
		return err
	}
	present, err := f.read()
	if err != nil {
		return err
	}
	return f.edit(present, len(present.Parts()) > 0, func(s *store.Store) []string { return s.Restore(backup) }, func() error {
		handed := filepath.Join(f.dir, console.RestoreFile)
		defer func() { _ = os.Remove(handed) }() // the station has, if it answered
		if err := backup.Backup(handed); err != nil {
			return err
		}
		return f.ask(console.RestoreRequest)
	})
}

// Clear empties the parts that words name, as [store.Store.Clear] does.
func (f *Folder) Clear(words []string) error {
	present, err := f.read()
	if err != nil {
		return err
	}
	parts := make([]string, len(words))
	for i, word := range words {
		if parts[i], err = present.FindPart(word); err != nil {
			return err
		}
	}
	return f.edit(present, len(present.Clearable(parts)) > 0,
		func(s *store.Store) []string { return s.Clear(parts) }, func() error { return f.ask(console.ClearRequest(parts)) })
}

// edit makes a change itself or has the running station make it. If that loses values, it first keeps a backup.
func (f *Folder) edit(present *store.Store, loses bool, change func(*store.Store) []string, delegate func() error) (err error) {
	running, undo := store.InUse(f.dir), filepath.Join(f.dir, undoFile)
	if running && f.socket == "" {
		return errors.New("nothing is changed: stop the station first, or turn its console on")
	}
	if loses {
		_ = os.Remove(undo) // it may be damaged, and Backup says what else is wrong
		if err := present.Backup(undo); err != nil {
			return fmt.Errorf("nothing is changed: %w", err)
		}
	}
	if running {
		err = delegate()
	} else {
		err = f.editStopped(change)
	}
	if err == nil && loses {
		_, err = fmt.Fprintf(f.out, "the state as it was is in %s\n", undo)
	}
	return err
}

func (f *Folder) editStopped(change func(*store.Store) []string) error {
	s, err := store.Open(f.dir, store.Options{LockOuter: true})
	if err != nil {
		return err
	}
	report := change(s)
	if err := s.Close(); err != nil {
		return err
	}
	_, err = fmt.Fprintln(f.out, display.SafeLines(strings.Join(report, "\n")))
	return err
}
