package ptt

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"time"
)

// ErrLimit says that the key-down limit, and not the caller, ended a transmission.
var ErrLimit = errors.New("the key-down limit released the transmitter")

// retryRelease is the pause between tries to release a transmitter that may be keyed.
const retryRelease = 250 * time.Millisecond

// opened holds the switches that are not closed yet. It is global because a panic handler has
// nothing else at hand.
var opened sync.Map

// ReleaseAll releases and closes every switch of this process. Defer it in main.
// It returns within three seconds even if a device hangs; that one is left to its guardian.
func ReleaseAll() {
	var closing sync.WaitGroup
	for s := range opened.Range {
		closing.Go(func() { _ = s.(*Switch).Close() })
	}
	done := make(chan struct{})
	go func() { closing.Wait(); close(done) }()
	select {
	case <-done:
	case <-time.After(3 * time.Second):
	}
}

// Switch keys one transmitter. It is safe for concurrent use.
type Switch struct {
	settings Settings
	guardian *guardian

	mu    sync.Mutex
	line  line        // nil once closed
	timer *time.Timer // runs for as long as the transmitter may be keyed
}

// Open opens the device and releases the transmitter, which an earlier run may have left keyed.
func Open(settings Settings) (*Switch, error) {
	l, err := newLine(settings)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", settings, err)
	}
	return open(settings, l)
}

func open(settings Settings, l line) (*Switch, error) {
	settings.Limit = cmp.Or(settings.Limit, DefaultLimit)
	s := &Switch{settings: settings, line: l}
	err := s.set(false)
	if err == nil {
		s.guardian, err = startGuardian(settings)
	}
	if err != nil {
		l.close()
		return nil, err
	}
	opened.Store(s, nil)
	return s, nil
}

// Key keys the transmitter until Release. If the limit comes first, the switch releases it on a
// goroutine of its own and then calls cut, which should stop the audio: under VOX nothing else does.
func (s *Switch) Key(cut func(error)) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.line == nil {
		return fmt.Errorf("%s: %w", s.settings, fs.ErrClosed)
	}
	if s.timer != nil {
		return fmt.Errorf("%s: the transmitter has not been released", s.settings)
	}
	s.releaseAfter(s.settings.Limit, func() { cut(fmt.Errorf("%w after %s", ErrLimit, s.settings.Limit)) })
	err := s.set(true)
	if err != nil {
		_ = s.release() // the command may have arrived although its answer did not
	}
	return err
}

// Release unkeys the transmitter. If that fails, the switch goes on trying until it is closed.
func (s *Switch) Release() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.release()
}

// Close releases the transmitter and gives up the device.
func (s *Switch) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.line == nil {
		return nil
	}
	err := s.release()
	s.stopTimer()
	s.line.close()
	s.line = nil
	s.guardian.dismiss(err == nil)
	opened.Delete(s)
	return err
}

// The methods below need s.mu.

func (s *Switch) release() error {
	if s.timer == nil {
		return nil
	}
	s.stopTimer()
	err := s.set(false)
	if err != nil {
		s.releaseAfter(retryRelease, func() {})
	}
	return err
}

func (s *Switch) releaseAfter(d time.Duration, then func()) {
	var timer *time.Timer
	timer = time.AfterFunc(d, func() {
		s.mu.Lock()
		current := s.timer == timer
		if current {
			_ = s.release()
		}
		s.mu.Unlock()
		if current {
			then()
		}
	})
	s.timer = timer
}

func (s *Switch) stopTimer() {
	if s.timer != nil {
		s.timer.Stop()
		s.timer = nil
	}
}

func (s *Switch) set(keyed bool) error {
	if s.line.set(keyed) == nil {
		return nil
	}
	if err := s.line.set(keyed); err != nil {
		return fmt.Errorf("%s: %w", s.settings, err)
	}
	return nil
}
