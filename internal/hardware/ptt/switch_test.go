package ptt

import (
	"errors"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"digid/internal/hardware/gpio"
	"digid/internal/test/fake"
)

func TestMain(m *testing.M) {
	Helper.Run()
	crash.Run()
	os.Exit(m.Run())
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func ignore(error) {}

// openOn says VOX so that no guardian starts: it could not reach a fake line.
func openOn(t *testing.T, l line, limit time.Duration) *Switch {
	t.Helper()
	s, err := open(Settings{Method: VOX, Limit: limit}, l)
	must(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func TestGPIOIsReleasedAtOpenAndByReleaseAll(t *testing.T) {
	for _, invert := range []bool{false, true} {
		board, pin := &gpio.Fake{}, gpio.Pin{Line: 17, ActiveLow: invert}
		keyed := func() bool { return board.High(pin) != invert }
		board.Drive(pin, !invert)
		s := openOn(t, &gpioLine{board: board, pin: pin}, 0)
		if keyed() {
			t.Fatalf("invert %v: still keyed after Open", invert)
		}
		if must(t, s.Key(ignore)); !keyed() {
			t.Fatalf("invert %v: not keyed after Key", invert)
		}
		if ReleaseAll(); keyed() || s.Key(ignore) == nil {
			t.Fatalf("invert %v: keyed, or can be, after ReleaseAll", invert)
		}
	}
}

// flakyLine fails while broken is set.
type flakyLine struct{ keyed, broken atomic.Bool }

func (l *flakyLine) set(keyed bool) error {
	if l.broken.Load() {
		return errors.New("unplugged")
	}
	l.keyed.Store(keyed)
	return nil
}

func (*flakyLine) close() {}

func TestLimitReleasesWithoutTheCaller(t *testing.T) {
	l := &flakyLine{}
	cut := make(chan error, 1)
	must(t, openOn(t, l, 20*time.Millisecond).Key(func(err error) { cut <- err }))
	if err := <-cut; !errors.Is(err, ErrLimit) || l.keyed.Load() {
		t.Fatalf("cut with %v, keyed %v", err, l.keyed.Load())
	}
}

func TestFailedReleaseIsRetried(t *testing.T) {
	l := &flakyLine{}
	s := openOn(t, l, time.Hour)
	must(t, s.Key(ignore))
	l.broken.Store(true)
	if err := s.Release(); err == nil || !strings.Contains(err.Error(), "unplugged") {
		t.Fatalf("Release returned %v", err)
	}
	l.broken.Store(false)
	fake.Eventually(t, "the release", func() bool { return !l.keyed.Load() })
}
