// Package logbook writes a station's traffic to files, away from the engine.
package logbook

import (
	"time"

	"digid/core"
	"digid/internal/config"
	"digid/internal/station"
)

const (
	queueSize = 4096
	// closeWait is how long the end of the station waits for a disk that has stopped answering.
	closeWait = 2 * time.Second
	source    = "log"
)

// Logbook is a [station.Service]. A full or slow disk loses lines of the log and nothing else.
type Logbook struct {
	station  *station.Station
	settings config.Log
	queue    chan entry // nil until a log is configured
	lost     int
	done     chan struct{}
}

// entry carries the settings with each event, so that a change cannot be lost to a full queue.
type entry struct {
	event    core.Event
	settings config.Log
	lost     int
}

// New returns a logbook that writes nothing until it is configured to.
func New() *Logbook { return &Logbook{done: make(chan struct{})} }

// Configure takes the [log] table.
func (l *Logbook) Configure(s *station.Station, c *config.Config) {
	l.settings = c.Log
	if l.queue == nil && c.Log.Transcript+c.Log.Monitor+c.Log.TNC2 != "" {
		l.station, l.queue = s, make(chan entry, queueSize)
		go l.write()
	}
}

// Observe queues an event.
func (l *Logbook) Observe(e core.Event) {
	select {
	case l.queue <- entry{e, l.settings, l.lost}:
		l.lost = 0
	default:
		if l.queue != nil {
			l.lost++
		}
	}
}

// Close writes what is queued.
func (l *Logbook) Close() {
	if l.queue == nil {
		return
	}
	close(l.queue)
	select {
	case <-l.done:
	case <-time.After(closeWait):
	}
}

func (l *Logbook) write() {
	defer close(l.done)
	files := [...]*file{{format: transcriptFormat}, {format: monitorFormat}, {format: tnc2Format}}
	for entry := range l.queue {
		if entry.lost > 0 {
			l.station.Notify(core.LevelWarning, source, "%d events were not logged, as the disk was too slow", entry.lost)
		}
		for i, path := range [...]string{entry.settings.Transcript, entry.settings.Monitor, entry.settings.TNC2} {
			f := files[i]
			if f.path != path {
				f.close()
			}
			f.path, f.maxSize, f.keep = path, entry.settings.MaxSize, entry.settings.Keep
			if path != "" {
				l.writeTo(f, entry.event)
			}
		}
	}
	for _, f := range files {
		f.close()
	}
}

// writeTo reports only the first failure and the recovery: a notice is itself an event to log.
func (l *Logbook) writeTo(f *file, e core.Event) {
	before := f.size
	switch err := f.write(e); {
	case err != nil && !f.failing:
		f.failing = true
		l.station.Notify(core.LevelError, source, "%v; the station keeps running and tries again", err)
	case err == nil && f.failing && f.size != before && e.Notice == nil:
		f.failing = false
		l.station.Notify(core.LevelInfo, source, "%s can be written again", f.path)
	}
}
