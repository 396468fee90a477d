package progress

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestTheMeterWaitsAndKeepsOutOfOtherLines(t *testing.T) {
	var screen strings.Builder
	now := time.Unix(0, 0)
	m := &Meter{terminal: &screen, now: func() time.Time { return now }}
	path := filepath.Join(t.TempDir(), "log")
	if err := os.WriteFile(path, make([]byte, 100), 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	in, out := m.Follow(file), sharer{m, &screen}
	blank := "\r" + strings.Repeat(" ", 24) + "\r"
	for i, step := range []struct{ written, shown string }{
		{"", ""},
		{"", "\r20% read, about 4s to go"},
		{"half", blank + "half"},
		{" a line\n", " a line\n\r40% read, about 3s to go"},
	} {
		screen.Reset()
		now = now.Add(500 * time.Millisecond)
		_, _ = io.WriteString(out, step.written)
		if _, err := in.Read(make([]byte, 10)); err != nil || screen.String() != step.shown {
			t.Errorf("step %d shows %q, want %q: %v", i, screen.String(), step.shown, err)
		}
	}
	screen.Reset()
	if m.Erase(); screen.String() != blank {
		t.Errorf("the end shows %q", screen.String())
	}
}

func TestNothingIsShownOffATerminal(t *testing.T) {
	out, err := os.Create(filepath.Join(t.TempDir(), "out"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = out.Close() }()
	if in := strings.NewReader("x"); New(out).Follow(in) != in {
		t.Error("the input is followed")
	}
}
