package draft_test

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"digid/internal/importer/draft"
	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

func newStation(t *testing.T, name string, files map[string]string) (s *draft.Station, dir string) {
	t.Helper()
	dir = stationtest.Folder(t, files)
	source, err := draft.ReadSource(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return draft.New("DIGI_NED", source, 1), dir
}

func expectFile(t *testing.T, dir, name, want string) {
	t.Helper()
	if got, err := os.ReadFile(filepath.Join(dir, name)); err != nil || string(got) != want {
		t.Errorf("%s holds %q, want %q; %v", name, got, want, err)
	}
}

func TestCopy(t *testing.T) {
	s, _ := newStation(t, "digi/old.ini", map[string]string{
		"digi/old.ini": "", "digi/text/beacon.txt": "\x1c\xff\r\n", "digi/run.sh": "#!/bin/sh", "run.sh": "outside", "digi/rules.lua": "theirs",
	})
	l := s.Line("old.ini", 1, "line")
	for _, c := range []struct {
		name, want string
		ok         bool
	}{
		{`C:\DIGI\TEXT\BEACON.TXT`, "text/beacon.txt", true}, {"text/Beacon.txt", "text/beacon.txt", true},
		{"./run.sh", "run.sh", true}, {"../run.sh", "2-run.sh", true}, {"rules.lua", "2-rules.lua", true},
		{`C:\GONE.TXT`, "GONE.TXT", false}, {"text", "text", false},
	} {
		if f, ok := s.Copy(l, c.name); f.Name != c.want || ok != c.ok {
			t.Errorf("%s became %s, %v; want %s, %v", c.name, f.Name, ok, c.want, c.ok)
		}
	}
	importtest.Says(t, s.Report(), "GONE.TXT was not found", "this is a folder")

	dir := filepath.Join(t.TempDir(), "new", "station")
	if err := s.Write(dir, false); err != nil {
		t.Fatal(err)
	}
	expectFile(t, dir, "text/beacon.txt", "\x1c\xff\r\n")
	expectFile(t, dir, "2-run.sh", "outside")
	if info, err := os.Stat(filepath.Join(dir, "run.sh")); err != nil || runtime.GOOS != "windows" && info.Mode()&0o100 == 0 {
		t.Errorf("the program cannot be run: %v, %v", info, err)
	}
}

func TestWriteSparesWhatIsThere(t *testing.T) {
	s, old := newStation(t, "old.ini", map[string]string{"old.ini": "settings", "old.mes": "answers"})
	mes, _ := s.Copy(s.Line("old.ini", 1, "line"), "old.mes")
	s.Rules.Add("-- new")

	dir := stationtest.Folder(t, map[string]string{"rules.lua": "edited", "notes.txt": "mine"})
	if err := s.Write(dir, false); err == nil || !strings.Contains(err.Error(), "--force") {
		t.Errorf("a folder that is not empty gave %v", err)
	}
	expectFile(t, dir, "rules.lua", "edited")
	for _, dir := range []string{dir, old} {
		if err := s.Write(dir, true); err != nil {
			t.Fatal(err)
		}
		expectFile(t, dir, "rules.lua", "-- new\n")
	}
	expectFile(t, dir, "notes.txt", "mine")

	mes.Data = []byte("changed")
	s.Add(mes)
	if err := s.Write(old, true); err == nil || !strings.Contains(err.Error(), "belongs to the old station") {
		t.Errorf("writing over an original gave %v", err)
	}
	expectFile(t, old, "old.mes", "answers")
}
