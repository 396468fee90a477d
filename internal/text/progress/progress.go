// Package progress shows on a terminal how far a command has read its input.
package progress

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	// A command that is done within delay shows nothing.
	delay    = time.Second
	interval = 200 * time.Millisecond
)

// Meter is one line at the end of a terminal. It is safe for concurrent use.
type Meter struct {
	terminal io.Writer // nil for a meter that shows nothing
	now      func() time.Time

	mu         sync.Mutex
	read, size int64 // size is 0 if it is not known
	began, due time.Time
	width      int  // of what is shown
	midLine    bool // other output on the terminal has not ended its line
}

// New returns a meter, which shows nothing unless out is a terminal.
func New(out *os.File) *Meter {
	m := &Meter{now: time.Now}
	if isTerminal(out) {
		m.terminal = out
	}
	return m
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// Follow returns a reader of in that moves the meter. What somebody types is not followed.
func (m *Meter) Follow(in io.Reader) io.Reader {
	if m.terminal == nil || isTerminal(in) {
		return in
	}
	if file, ok := in.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			m.size = info.Size()
		}
	}
	m.began = m.now()
	m.due = m.began.Add(delay)
	return follower{m, in}
}

type follower struct {
	meter *Meter
	in    io.Reader
}

func (f follower) Read(p []byte) (int, error) {
	n, err := f.in.Read(p)
	f.meter.advance(n)
	return n, err
}

func (m *Meter) advance(n int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.read += int64(n)
	now := m.now()
	if m.midLine || now.Before(m.due) {
		return
	}
	text := fmt.Sprintf("%.1f MB read", float64(m.read)/1e6)
	if 0 < m.read && m.read <= m.size {
		left := time.Duration(float64(now.Sub(m.began)) * float64(m.size-m.read) / float64(m.read))
		text = fmt.Sprintf("%d%% read, about %v to go", 100*m.read/m.size, left.Round(time.Second))
	}
	m.due, m.width = now.Add(interval), max(m.width, len(text))
	_, _ = fmt.Fprintf(m.terminal, "\r%-*s", m.width, text) // the work matters more than its meter
}

// Erase takes the meter off the terminal, until more is read.
func (m *Meter) Erase() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.erase()
}

func (m *Meter) erase() {
	if m.width > 0 {
		_, _ = io.WriteString(m.terminal, "\r"+strings.Repeat(" ", m.width)+"\r")
		m.width = 0
	}
}

// Around returns a writer to out whose lines the meter keeps out of.
func (m *Meter) Around(out *os.File) io.Writer {
	if m.terminal == nil || !isTerminal(out) {
		return out
	}
	return sharer{m, out}
}

type sharer struct {
	meter *Meter
	out   io.Writer
}

func (s sharer) Write(p []byte) (int, error) {
	s.meter.mu.Lock()
	defer s.meter.mu.Unlock()
	if len(p) > 0 {
		s.meter.erase()
		s.meter.midLine = !bytes.HasSuffix(p, []byte("\n"))
	}
	return s.out.Write(p)
}
