// Package importtest imports stations for tests, from files written as text.
package importtest

import (
	"path/filepath"
	"strings"
	"testing"

	"digid/internal/importer"
	"digid/internal/station"
	"digid/internal/test/stationtest"
)

// NedHead is the lines that DIGI_NED requires, for N0DIG-1.
const NedHead = "version: 2\ndigi_call: N0DIG-1\ndigi_dest: APZDIG\ndigi_owner: N0OWN\n"

// Station imports the file that is named digi_ned.ini, direwolf.conf or UIDIGI.TXT, with the others beside it.
// It returns the folder of the station, which has passed "digid check", and the report.
func Station(t testing.TB, ports int, files map[string]string) (dir, report string) {
	t.Helper()
	name := "UIDIGI.TXT"
	for _, other := range []string{"digi_ned.ini", "direwolf.conf"} {
		if _, ok := files[other]; ok {
			name = other
		}
	}
	return File(t, ports, filepath.Join(stationtest.Folder(t, files), name))
}

// File is Station for a configuration that is on disk.
func File(t testing.TB, ports int, path string) (dir, report string) {
	t.Helper()
	imported, err := importer.Convert(path, ports)
	if err != nil {
		t.Fatal(err)
	}
	dir = t.TempDir()
	if err := imported.Write(dir, false); err != nil {
		t.Fatal(err)
	}
	if _, _, err := station.Check(dir); err != nil {
		t.Fatalf("%v\n%s", err, imported.Report())
	}
	return dir, imported.Report()
}

// Says fails the test unless the text, such as a report, holds each of the parts.
func Says(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}
