package fake

import (
	"encoding/binary"
	"io"
	"sync"
	"testing"
	"time"

	"digid/modem/iq/simulate"
)

// The commands of rtl_tcp that tests ask about.
const (
	RTLCenter = 1
	RTLRate   = 2
	RTLGain   = 4
	RTLPPM    = 5
)

// RTLTCP is an rtl_tcp server with a simulated dongle. It obeys the centre and the rate, and keeps to the clock.
type RTLTCP struct {
	*Peer

	mu       sync.Mutex
	settings map[byte]int32
	waiting  []simulate.Burst // with their frequency as Offset
	stalled  bool
}

// Sending is a packet on the air.
type Sending struct {
	Packet    string
	Frequency float64 // Hz
	SNR       float64
	After     time.Duration
	Baud      int // 0 means 1200
}

// NewRTLTCP listens on loopback.
func NewRTLTCP(t testing.TB) *RTLTCP {
	r := &RTLTCP{settings: map[byte]int32{}}
	r.Peer = NewTCPPeer(t, r.serve)
	return r
}

// Setting returns the last value of a command.
func (r *RTLTCP) Setting(command byte) int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return int(r.settings[command])
}

// Stall stops or starts the samples, and keeps the connection.
func (r *RTLTCP) Stall(on bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stalled = on
}

// Send puts packets on the air.
func (r *RTLTCP) Send(all ...Sending) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, s := range all {
		audio, err := simulate.Packet(max(1200, s.Baud), Frame(r.t, s.Packet).Bytes(), 200*time.Millisecond)
		check(r.t, err)
		r.waiting = append(r.waiting, simulate.Burst{Audio: audio, Start: s.After, SNR: s.SNR, Offset: s.Frequency})
	}
}

func (r *RTLTCP) serve(conn io.ReadWriter) {
	if _, err := io.WriteString(conn, "RTL0\x00\x00\x00\x05\x00\x00\x00\x1d"); err != nil {
		return
	}
	rate, gone := make(chan int, 1), make(chan struct{})
	go func() {
		defer close(gone)
		r.obey(conn, rate)
	}()
	select {
	case n := <-rate:
		r.play(conn, n, gone)
	case <-gone:
	}
}

// obey hands over the rate once the centre has been set.
func (r *RTLTCP) obey(conn io.Reader, rate chan<- int) {
	var command [5]byte
	for {
		if _, err := io.ReadFull(conn, command[:]); err != nil {
			return
		}
		r.mu.Lock()
		r.settings[command[0]] = int32(binary.BigEndian.Uint32(command[1:]))
		r.mu.Unlock()
		if command[0] == RTLCenter {
			rate <- r.Setting(RTLRate)
		}
	}
}

func (r *RTLTCP) play(conn io.Writer, rate int, gone <-chan struct{}) {
	samples, err := simulate.New(simulate.Scene{Format: "cu8", Rate: rate, Seed: 1, Spike: 20})
	if err != nil {
		return
	}
	const step = 20 * time.Millisecond
	for due := time.Now(); ; due = due.Add(step) {
		select {
		case <-gone:
			return
		case <-time.After(time.Until(due)):
		}
		if r.advance(samples) {
			if _, err := io.CopyN(conn, samples, int64(2*rate/int(time.Second/step))); err != nil {
				return
			}
		}
	}
}

// advance starts the packets that wait, unless the dongle has stalled.
func (r *RTLTCP) advance(samples *simulate.Samples) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stalled {
		return false
	}
	for _, b := range r.waiting {
		b.Start, b.Offset = b.Start+max(samples.Now(), 500*time.Millisecond), b.Offset-float64(r.settings[RTLCenter])
		samples.Add(b)
	}
	r.waiting = nil
	return true
}
