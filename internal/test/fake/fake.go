// Package fake has the other ends that tests of ports need: a KISS TNC on loopback or on
// a pseudo-terminal, an APRS-IS server on loopback, and a station that records what it is told.
// A method that waits ends the test if nothing comes within [Patience].
package fake

import (
	"fmt"
	"math/rand/v2"
	"net"
	"testing"
	"time"

	"digid/core/ax25"
)

// Patience is generous, because a test that passes does not wait for it.
const Patience = 30 * time.Second

// Frame returns the frame for TNC-2 monitor text or "hex:".
func Frame(t testing.TB, text string) ax25.Frame {
	t.Helper()
	data, err := ax25.ParseText(text)
	check(t, err)
	frame, err := ax25.Parse(data)
	check(t, err)
	return frame
}

// Receive returns the next value of a channel.
func Receive[T any](t testing.TB, c <-chan T, what string) T {
	t.Helper()
	timer := time.NewTimer(Patience)
	defer timer.Stop()
	select {
	case value := <-c:
		return value
	case <-timer.C:
		t.Fatalf("timed out waiting for %s", what)
		panic("unreachable")
	}
}

// Eventually waits until a condition holds.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("timed out waiting for %s", what)
		}
	}
}

// FreeAddress returns a loopback address on which nothing listened a moment ago.
func FreeAddress(t testing.TB) string {
	t.Helper()
	var err error
	for range 100 {
		// Dire Wolf refuses high ports, and the system lends those to outgoing connections meanwhile.
		var listener net.Listener
		if listener, err = net.Listen("tcp", fmt.Sprint("127.0.0.1:", 20000+rand.N(12000))); err == nil {
			check(t, listener.Close())
			return listener.Addr().String()
		}
	}
	t.Fatal(err)
	return ""
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
