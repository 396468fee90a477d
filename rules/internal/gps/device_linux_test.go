package gps

import (
	"errors"
	"net"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/creack/pty"

	"digid/internal/driver/stream"
	"digid/internal/test/testenv"
)

// newDevice plays a receiver on a pty, twenty times faster than life. It has a fix until blind is set.
func newDevice(t *testing.T) (path string, blind *atomic.Bool) {
	device, port, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	blind = new(atomic.Bool)
	var sender sync.WaitGroup
	sender.Go(func() {
		for now := midnight; t.Context().Err() == nil; now = now.Add(time.Second) {
			text := gga(now, "1,08") + rmc(now, "A")
			if blind.Load() {
				text = gga(now, "0,00") + rmc(now, "V")
			}
			_, _ = device.WriteString(text)
			time.Sleep(50 * time.Millisecond)
		}
	})
	t.Cleanup(func() {
		_, _ = port.Close(), device.Close()
		sender.Wait()
	})
	return port.Name(), blind
}

// followDevice waits for a whole fix, its loss and its return.
func followDevice(t *testing.T, next func() (Fix, error), blind *atomic.Bool) {
	t.Helper()
	whole := func() bool {
		fix, _ := next()
		return !fix.Time.Before(midnight) && near(fix, fixAt(fix.Time, true, true))
	}
	for !whole() {
	}
	blind.Store(true)
	for _, err := next(); !errors.Is(err, ErrNoFix); _, err = next() {
	}
	blind.Store(false)
	for !whole() {
	}
}

func TestSerialReceiver(t *testing.T) {
	path, blind := newDevice(t)
	followDevice(t, watch(t, Receiver{Endpoint: stream.Endpoint{Path: path, Speed: 4800}}), blind)
}

func TestRealGPSD(t *testing.T) {
	program := testenv.Program(t, "gpsd", "gpsd")
	path, blind := newDevice(t)
	free := listen(t)
	address := free.Addr().String()
	_, port, _ := net.SplitHostPort(address)
	_ = free.Close()

	next := watch(t, Receiver{Endpoint: stream.Endpoint{Address: address}, GPSD: true})
	if _, err := next(); err == nil || !strings.Contains(err.Error(), "cannot open") {
		t.Fatalf("before gpsd has started: %v", err)
	}
	// Without -G it listens on loopback only.
	gpsd := exec.CommandContext(t.Context(), program, "-N", "-n", "-b", "-S", port, path)
	if err := gpsd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = gpsd.Wait() })
	followDevice(t, next, blind)

	_ = gpsd.Process.Kill()
	for _, err := next(); err == nil || !strings.Contains(err.Error(), "lost "+address); _, err = next() {
	}
}
