// Package watch tells when the files that a station was loaded from have
// changed, however an editor saves them.
//
// Events from the system are only a reason to look. What counts is that the
// content differs from what was loaded and has come to rest.
package watch

import (
	"maps"
	"os"
	"sync"
	"time"
)

// timing holds the waits, which tests alter.
type timing struct {
	gather time.Duration // from an event to the first look
	rest   time.Duration // content must stay the same for this long
	gone   time.Duration // or this long, if a file is now empty or missing
	most   time.Duration // a file that never rests delays a change no longer
	poll   time.Duration // between looks, where there are no events
}

var usual = timing{
	gather: 40 * time.Millisecond,
	rest:   120 * time.Millisecond,
	gone:   600 * time.Millisecond,
	most:   3 * time.Second,
	poll:   250 * time.Millisecond,
}

// Watcher watches one set of files and folders at a time.
type Watcher struct {
	changed func()
	timing  timing
	events  *notifier
	look    chan struct{} // holds a token while a look is due
	stop    chan struct{}
	done    chan struct{}
	closing sync.Once

	mu    sync.Mutex
	known map[string]Hash // replaced, never altered
	sets  int             // counts calls of Set
}

// New returns a Watcher that calls changed, from its own goroutine, once for each
// change: about 160 ms after a save, and 700 ms after a file was emptied or
// deleted, since saving often starts that way. changed may call Set but not Close.
func New(changed func()) *Watcher {
	return start(changed, usual, systemEvents)
}

func start(changed func(), timing timing, source eventSource) *Watcher {
	w := &Watcher{
		changed: changed,
		timing:  timing,
		look:    make(chan struct{}, 1),
		stop:    make(chan struct{}),
		done:    make(chan struct{}),
	}
	w.events = newNotifier(source, w.wake)
	go w.run()
	return w
}

// Set replaces what is watched: each path, with the Hash of what was read there,
// which is zero for a file that was missing. Neither a file nor its folder need
// exist. A change since the reading is reported too. Set does not touch the disk.
//
// After a load that failed, pass what that load read, or leave the set as it is.
func (w *Watcher) Set(files map[string]Hash) {
	w.mu.Lock()
	w.known = maps.Clone(files)
	w.sets++
	w.mu.Unlock()
	w.wake()
}

// Close stops watching. When it returns, changed is not running and will not be called.
func (w *Watcher) Close() {
	w.closing.Do(func() { close(w.stop) })
	<-w.done
}

func (w *Watcher) wake() {
	select {
	case w.look <- struct{}{}:
	default:
	}
}

func (w *Watcher) run() {
	defer close(w.done)
	defer w.events.close()
	var poll <-chan time.Time
	var seen stamps
	for {
		select {
		case <-w.stop:
			return
		case <-w.look:
			if !w.sleep(w.timing.gather) {
				return
			}
		case <-poll:
			if seen.hold() {
				poll = time.After(w.timing.poll)
				continue
			}
		}
		w.mu.Lock()
		known, sets := w.known, w.sets
		w.mu.Unlock()
		// Watch first and read then, or a change could fall in between.
		if poll = nil; !w.events.follow(known) {
			seen, poll = stamp(known), time.After(w.timing.poll)
		}
		if now, differs := w.settle(known); differs && w.accept(now, sets) {
			w.changed()
		}
	}
}

// accept makes now the known state, unless Set has been called meanwhile.
func (w *Watcher) accept(now map[string]Hash, sets int) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.sets == sets {
		w.known = now
	}
	return w.sets == sets
}

// settle waits until the files have come to rest, and reports whether they then differ from known.
func (w *Watcher) settle(known map[string]Hash) (now map[string]Hash, differs bool) {
	var last map[string]Hash
	var since time.Time
	for began := time.Now(); ; {
		now = make(map[string]Hash, len(known))
		rest := w.timing.rest
		for path, was := range known {
			if now[path] = Current(path); now[path] == was {
				continue
			}
			if now[path] == (Hash{}) || now[path] == Sum(nil) {
				rest = w.timing.gone
			}
			if beingWritten(path) {
				last = nil
			}
		}
		if maps.Equal(now, known) {
			return now, false
		}
		if !maps.Equal(now, last) {
			last, since = now, time.Now()
		}
		if time.Since(since) >= rest || time.Since(began) >= w.timing.most {
			return now, true
		}
		if !w.sleep(w.timing.rest) {
			return now, false
		}
	}
}

// sleep reports false if the watcher was closed meanwhile.
func (w *Watcher) sleep(d time.Duration) bool {
	select {
	case <-w.stop:
		return false
	case <-time.After(d):
		return true
	}
}

// stamps spares polling from reading files that have not been touched.
type stamps struct {
	taken time.Time
	files map[string]os.FileInfo // nil for a missing file
}

func stamp(files map[string]Hash) stamps {
	s := stamps{time.Now(), make(map[string]os.FileInfo, len(files))}
	for path := range files {
		s.files[path], _ = os.Stat(path)
	}
	return s
}

// hold reports whether no file can have changed since the stamps were taken.
func (s stamps) hold() bool {
	const coarsest = 2 * time.Second // of file times, on FAT
	for path, was := range s.files {
		is, _ := os.Stat(path)
		if was == nil && is == nil {
			continue
		}
		if !os.SameFile(was, is) || was.Size() != is.Size() || was.Mode() != is.Mode() ||
			!was.ModTime().Equal(is.ModTime()) || s.taken.Sub(was.ModTime()).Abs() <= coarsest {
			return false
		}
	}
	return true
}
