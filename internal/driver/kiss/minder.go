package kiss

import (
	"bytes"
	"sync"
	"time"
)

const (
	// restartTime is how long a TNC may be deaf, and print its banner, after it was opened or got its init strings.
	restartTime = 5 * time.Second
	// refreshInterval makes up for a TNC that has restarted without a word.
	refreshInterval = 5 * time.Minute
	// probeAfter is when a serial TNC that has sent no frame gets a carriage return, which a command prompt answers.
	probeAfter = 20 * time.Second
	// frameTime is longer than any frame takes to arrive.
	frameTime = 15 * time.Second

	minText, maxText = 4, 256
	prompt           = "cmd:"
)

// probe is, to a TNC in KISS mode, an empty frame with a command that it does not know.
var probe = []byte{fend, '\r', fend}

// chores are what a TNC needs now.
type chores struct {
	parameters, probe bool
	// atPrompt and notKISS are findings. The second is for other input that no frame ends.
	atPrompt, notKISS bool
	// stuck lasts from atPrompt to the next frame.
	stuck bool
}

// minder follows what a TNC says, and decides its chores. It is safe for concurrent use.
type minder struct {
	mu                       sync.Mutex
	settled                  time.Time // the end of restartTime; zero until the init strings are out
	refreshAt, probeAt       time.Time // probeAt is zero for never
	quietUntil               time.Time // no finding is made twice within refreshInterval
	spoken                   bool      // a frame has come since the TNC last seemed to restart
	stuck                    bool      // see chores
	text                     []byte    // the end of what has come since the last FEND
	textBegan, textContinued time.Time
}

// started notes that the TNC has got its init strings and parameters.
func (m *minder) started(now time.Time, mayProbe bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.settled = now.Add(restartTime)
	if m.refreshAt = m.settled; mayProbe && !m.spoken {
		m.probeAt = now.Add(probeAfter)
	}
}

func (m *minder) input(now time.Time, data []byte) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if end := bytes.LastIndexByte(data, fend); end >= 0 {
		m.text, data = m.text[:0], data[end+1:]
	}
	if len(m.text) == 0 {
		m.textBegan = now
	}
	if len(data) > 0 {
		m.text, m.textContinued = append(m.text, data...), now
		m.text = m.text[:copy(m.text, m.text[max(0, len(m.text)-maxText):])]
	}
}

// garbage notes input that was no frame, such as the banner of a TNC that has restarted.
func (m *minder) garbage() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.spoken = false
}

// frame notes a sound frame, and reports whether a chore has become due by it.
func (m *minder) frame(now time.Time) (due bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if due = !m.spoken; due {
		m.refreshAt = now
	}
	m.spoken, m.stuck, m.probeAt = true, false, time.Time{}
	return due
}

func (m *minder) due(now time.Time) (c chores) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if c.parameters = !now.Before(m.refreshAt); c.parameters {
		if m.refreshAt = now.Add(refreshInterval); now.Before(m.settled) {
			m.refreshAt = m.settled
		}
	}
	if c.probe = !m.probeAt.IsZero() && !now.Before(m.probeAt); c.probe {
		m.probeAt = time.Time{}
	}
	c.stuck = m.stuck
	if len(m.text) < minText || now.Sub(m.textBegan) < frameTime || now.Before(m.quietUntil) {
		return c
	}
	// A TNC that obeys its init strings shows its prompt too, but not last.
	late := m.textContinued.After(m.settled)
	c.atPrompt = bytes.HasSuffix(bytes.TrimSpace(m.text), []byte(prompt))
	if c.notKISS = late && !c.atPrompt; c.atPrompt || c.notKISS {
		m.quietUntil, m.spoken = now.Add(refreshInterval), false
	}
	m.stuck = m.stuck || c.atPrompt
	c.stuck, m.text = m.stuck, m.text[:0]
	return c
}
