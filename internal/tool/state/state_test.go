package state

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"digid/internal/store"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func refused(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

// run does to the state what a station does that starts, stores values and stops.
func run(t *testing.T, f *Folder, writes ...store.Write) {
	t.Helper()
	s, err := store.Open(f.dir, store.Options{})
	must(t, err)
	must(t, s.Apply(writes))
	must(t, s.Close())
}

// station has a mute, and has heard one call.
func station(t *testing.T, call string) *Folder {
	t.Helper()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "digid.toml"), []byte("a mistake"), 0o600))
	f, err := Of(dir, io.Discard, io.Discard)
	must(t, err)
	run(t, f, store.Write{Bucket: "heard", Key: call, Value: []byte{1}}, store.Write{Bucket: store.MuteBucket, Key: "vhf", Value: []byte{1}})
	return f
}

func expectHeard(t *testing.T, path, call string) {
	t.Helper()
	s, err := store.ReadBackup(path)
	must(t, err)
	if _, ok := s.Get("heard", call); !ok {
		t.Errorf("%s has lost %s", path, call)
	}
}

func TestALossReplacesNoBackup(t *testing.T) {
	for name, c := range map[string]struct {
		lose         func(path string) error
		afterRestart string
	}{
		"missing": {os.Remove, "the state is empty"},
		"cut":     {func(path string) error { return os.Truncate(path, 9000) }, "the state was damaged"},
	} {
		t.Run(name, func(t *testing.T) {
			f, backup := station(t, "N0ABC"), filepath.Join(t.TempDir(), "copy.db")
			must(t, f.Backup(backup))
			must(t, f.Backup(backup))
			must(t, c.lose(filepath.Join(f.dir, "state.db")))
			refused(t, f.Backup(backup), "of a damaged state")
			run(t, f)
			refused(t, f.Backup(backup), c.afterRestart)
			expectHeard(t, backup, "N0ABC")
			must(t, f.Backup(backup+".new"))
		})
	}
}

func TestABackupReplacesNoLiveState(t *testing.T) {
	f, other := station(t, "N0ABC"), station(t, "N0DEF")
	live := filepath.Join(other.dir, "state.db")
	refused(t, other.Backup(live), "belongs outside")
	refused(t, f.Backup(live), "another station")
	must(t, os.Remove(filepath.Join(other.dir, "vital.copy"))) // 0.1.0 has none
	refused(t, f.Backup(live), "another station")
	expectHeard(t, live, "N0DEF")
}

func TestClearingNothingKeepsTheUndo(t *testing.T) {
	f := station(t, "N0ABC")
	for _, words := range [][]string{nil, nil, {"codes"}} {
		must(t, f.Clear(words))
		expectHeard(t, filepath.Join(f.dir, undoFile), "N0ABC")
	}
}

func TestOnlyAConfigurationNamesAStation(t *testing.T) {
	path := filepath.Join(t.TempDir(), "other")
	must(t, station(t, "N0ABC").Backup(path))
	_, err := Of(path, io.Discard, io.Discard)
	refused(t, err, "no station's configuration")
	must(t, os.WriteFile(path, []byte("[ports.vhf]\na mistake"), 0o600))
	_, err = Of(path, io.Discard, io.Discard)
	must(t, err)
}
