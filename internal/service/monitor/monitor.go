// Package monitor shows what a station hears, decides and sends, for a person at a terminal or in a log.
package monitor

import (
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"digid/core"
	"digid/internal/config"
	"digid/internal/inspect/display"
	"digid/internal/station"
)

const (
	queueSize = 4096
	// closeWait is how long the end of the station waits for a terminal that has stopped taking text.
	closeWait = time.Second
)

// Monitor is a [station.Service] that writes from a goroutine of its own,
// so that a stuck terminal or pipe loses lines and not packets.
type Monitor struct {
	traffic, notices io.Writer
	queue            chan core.Event
	lost             atomic.Uint64
	done             chan struct{}
}

// New returns a monitor. With nil for traffic it shows only notices.
func New(traffic, notices io.Writer) *Monitor {
	m := &Monitor{traffic: traffic, notices: notices, queue: make(chan core.Event, queueSize), done: make(chan struct{})}
	go m.write()
	return m
}

// Configure has nothing to do.
func (m *Monitor) Configure(*station.Station, *config.Config) {}

// Observe queues an event.
func (m *Monitor) Observe(e core.Event) {
	if e.Notice == nil && m.traffic == nil {
		return
	}
	select {
	case m.queue <- e:
	default:
		m.lost.Add(1)
	}
}

// Close writes what is queued.
func (m *Monitor) Close() {
	close(m.queue)
	select {
	case <-m.done:
	case <-time.After(closeWait):
	}
}

// write ignores errors: a full disk or a closed pipe leaves nobody to tell.
func (m *Monitor) write() {
	defer close(m.done)
	trafficStyle, noticeStyle := display.StyleFor(m.traffic), display.StyleFor(m.notices)
	for e := range m.queue {
		if e.Notice != nil {
			_, _ = io.WriteString(m.notices, noticeStyle.Format(e))
		} else {
			_, _ = io.WriteString(m.traffic, trafficStyle.Format(e))
		}
		if len(m.queue) == 0 && m.lost.Load() > 0 {
			_, _ = fmt.Fprintf(m.notices, "%s%d events were not shown, as the output was too slow\n", display.Indent, m.lost.Swap(0))
		}
	}
}
