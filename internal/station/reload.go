package station

import (
	"context"
	"errors"
	"fmt"
	"time"

	"digid/core"
	"digid/internal/station/watch"
)

var errStopped = errors.New("the station has stopped")

// Reload asks for the files to be read again, and does not wait.
func (s *Station) Reload() {
	select {
	case s.reloads <- nil:
	default: // one is waiting already, and will see the same files
	}
}

// ReloadNow reads the files again, and returns what is wrong with them.
func (s *Station) ReloadNow(ctx context.Context) error {
	result := make(chan error, 1)
	reloads := s.reloads
	for {
		select {
		case reloads <- result:
			reloads = nil
		case err := <-result:
			return err
		case <-ctx.Done():
			return ctx.Err()
		case <-s.stopped:
			return errStopped
		}
	}
}

// maxAttempts may be under way at once, so that the save that mends a script need not wait for the one that hangs.
const maxAttempts = 2

// attempt is one reading of the files, and what came of it.
type attempt struct {
	number int
	files  *fileLog
	load   *load
	err    error
	result chan<- error // nil if nobody waits
}

// startReloading watches the files, and reloads when they change.
// The function that it returns waits for the end of that, once the station has stopped.
func (s *Station) startReloading(running map[string]watch.Hash) (wait func()) {
	watcher, done := watch.New(s.Reload), make(chan struct{})
	watcher.Set(running)
	go func() {
		defer close(done)
		defer watcher.Close()
		s.serveReloads(watcher, running)
	}()
	return func() {
		select {
		case <-done:
		case <-time.After(time.Second): // the watcher waits for a disk
		}
	}
}

// serveReloads builds each new load on a goroutine of its own. One that a later one has overtaken is dropped.
func (s *Station) serveReloads(watcher *watch.Watcher, running map[string]watch.Hash) {
	finished := make(chan *attempt, maxAttempts)
	for begun, latest, active := 0, 0, 0; ; {
		requests := s.reloads
		if active == maxAttempts {
			requests = nil
		}
		select {
		case <-s.stopped:
			return
		case result := <-requests:
			begun, active = begun+1, active+1
			go s.try(&attempt{number: begun, files: newFileLog(), result: result}, finished)
		case a := <-finished:
			if active--; a.number > latest {
				latest, a.err = a.number, s.conclude(a)
				if a.err == nil {
					running = a.files.hashes
				}
			}
			if a.number == begun {
				watcher.Set(a.files.watched(running))
			}
			if a.result != nil {
				a.result <- a.err
			}
		}
	}
}

func (s *Station) try(a *attempt, finished chan<- *attempt) {
	defer func() {
		if r := recover(); r != nil {
			a.err = fmt.Errorf("internal error, please report it: %v", r)
		}
		finished <- a
	}()
	a.load, a.err = s.nextLoad(a.files)
}

// conclude swaps in the load of an attempt, or reports what is wrong with it.
func (s *Station) conclude(a *attempt) error {
	l, err := a.load, a.err
	if err == nil {
		s.keepFiles(l)
	}
	stopped := s.Do(context.Background(), func(state *State) {
		if err != nil {
			state.LoadError, s.runsFlawed = err, false
			state.Engine.Notify(core.LevelError, source, "%v\nnot reloaded: the station keeps running as it was", err)
			return
		}
		state.Reloads++
		s.install(l)
		state.Engine.Notify(core.LevelInfo, source, "%s", state.Reloaded())
	})
	return errors.Join(err, stopped)
}

// Reloaded says that the station has reloaded, and what that changes.
func (s *State) Reloaded() string {
	if s.Change == nil {
		return "reloaded"
	} else if !s.Changed.Equal(s.Loaded) {
		return "reloaded, with no file changed; at the last change: " + s.Change.String()
	}
	return "reloaded: " + s.Change.String()
}
