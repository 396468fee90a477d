// Package stationtest runs stations for tests, from files written as text.
package stationtest

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"digid/core"
	"digid/internal/config"
	"digid/internal/replay"
	"digid/internal/text/textfile"
)

// OnePort is the configuration of N0DIG-1 with a port named 1. Keys may go before it, and tables after it.
const OnePort = `callsign = "N0DIG-1"
[ports.1]
type = "kiss-tcp"
address = "127.0.0.1:8001"
`

// TwoPorts adds a port named 2.
const TwoPorts = OnePort + `[ports.2]
type = "kiss-tcp"
address = "127.0.0.1:8002"
`

// Write makes a file in a folder. One that starts with "#!" can be run.
func Write(t testing.TB, dir, name, text string) {
	t.Helper()
	path, mode := filepath.Join(dir, name), fs.FileMode(0o644)
	if strings.HasPrefix(text, "#!") {
		mode = 0o755
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), mode); err != nil {
		t.Fatal(err)
	}
}

// Folder makes a temporary folder with these files.
func Folder(t testing.TB, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		Write(t, dir, name, text)
	}
	return dir
}

// Load reads the configuration in a folder.
func Load(t testing.TB, dir string) *config.Config {
	t.Helper()
	c, err := config.Load(dir, textfile.Read)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// Expect fails the test unless the station in a folder sends the tx lines of a transcript, as "digid test" does.
func Expect(t testing.TB, dir, transcript string) {
	t.Helper()
	if err := replay.Test(Load(t, dir), "transcript", strings.NewReader(transcript), replay.Options{}); err != nil {
		t.Error(err)
	}
}

// Record is what a station did.
type Record struct {
	// Sent holds the tx lines, Notices the text of each notice, and Problems those that are warnings or errors.
	Sent, Notices, Problems []string
	Decisions               []*core.Decision
}

// Play runs a transcript through the station in a folder. The error is that of its scripts or of the transcript.
func Play(t testing.TB, dir, transcript string) (Record, error) {
	t.Helper()
	var r Record
	observe := func(e core.Event) {
		if line, ok := replay.SentLine(e); ok {
			r.Sent = append(r.Sent, line.String())
		} else if e.Notice != nil {
			r.Notices = append(r.Notices, e.Notice.Text)
			if e.Notice.Level != core.LevelInfo {
				r.Problems = append(r.Problems, e.Notice.Text)
			}
		} else {
			r.Decisions = append(r.Decisions, e.Decision)
		}
	}
	err := replay.Run(Load(t, dir), "transcript", strings.NewReader(transcript), replay.Options{Observe: observe}, nil)
	return r, err
}
