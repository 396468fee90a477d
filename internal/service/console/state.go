package console

import (
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"digid/internal/config"
	"digid/internal/inspect/display"
	"digid/internal/station"
	"digid/internal/store"
)

// These requests are how "digid state" reaches a running station. They are not for people.
const (
	// SaveRequest has all that the station knows written to disk.
	SaveRequest = statePrefix + "save"
	// RestoreRequest restores the backup [RestoreFile] in the state folder, and removes it.
	RestoreRequest = statePrefix + "restore"
	// RestoreFile is where the station can read a backup, whatever else it is kept from.
	RestoreFile = "restore.db"

	clearRequest = statePrefix + "clear"
	statePrefix  = "state:"
)

// ClearRequest empties parts of the state, as [store.Store.Clear] does.
func ClearRequest(parts []string) string {
	return clearRequest + " " + url.Values{"part": parts}.Encode()
}

func (s *session) state(request, argument string) error {
	switch request {
	case SaveRequest:
		return s.station.SaveState(s.ctx)
	case clearRequest:
		values, err := url.ParseQuery(argument)
		if err != nil {
			return err
		}
		return s.editState(func(present *store.Store) []string { return present.Clear(values["part"]) })
	case RestoreRequest:
		dir := make(chan string, 1)
		if err := s.station.Do(s.ctx, func(state *station.State) { dir <- state.Config.Dir }); err != nil {
			return err
		}
		path := filepath.Join(<-dir, config.StateFolder, RestoreFile)
		backup, err := store.ReadBackup(path)
		if _ = os.Remove(path); err != nil { // the next restore replaces one that stays
			return err
		}
		return s.editState(func(present *store.Store) []string { return present.Restore(backup) })
	}
	return fmt.Errorf("there is no request %q", request)
}

func (s *session) editState(edit func(*store.Store) []string) error {
	report, err := s.station.EditState(s.ctx, edit)
	if report != nil {
		_, _ = io.WriteString(s, display.SafeLines(strings.Join(report, "\n"))+"\n") // the client may have left
	}
	return err
}
