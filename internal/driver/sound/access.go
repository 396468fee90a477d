package sound

import (
	"context"
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"digid/internal/hardware/audio"
)

// fairLock is a lock that can be waited for with a context. Waiters are served in order.
type fairLock chan struct{}

func newFairLock() fairLock { return make(fairLock, 1) }

func (l fairLock) lock(ctx context.Context) error {
	select {
	case l <- struct{}{}:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (l fairLock) unlock() { <-l }

// interlocks maps a name to its fairLock. It is global because it must hold across sound cards,
// and between a port that a reload is closing and one that it has opened.
var interlocks sync.Map

func (r *radio) interlock() fairLock {
	if r.Interlock == "" {
		return newFairLock()
	}
	l, _ := interlocks.LoadOrStore(r.Interlock, newFairLock())
	return l.(fairLock)
}

func (r *radio) busy() bool { return !r.FullDuplex && (r.carrier.Load() || r.otherCarrier.Load()) }

func (r *radio) setCarrier(carrier bool) { r.noteCarrier(&r.carrier, carrier) }

func (r *radio) noteCarrier(detect *atomic.Bool, carrier bool) {
	if detect.Swap(carrier) && !carrier {
		select {
		case r.cleared <- struct{}{}:
		default:
		}
	}
}

// winChannel returns when the radio may key, with a function to call once it has unkeyed.
func (r *radio) winChannel(ctx context.Context) (done func(), err error) {
	interlock := r.interlock()
	done = func() {
		interlock.unlock()
		r.output.playing.unlock()
	}
	for {
		if err := r.awaitSlot(ctx, func() int { return rand.IntN(256) }); err != nil {
			return nil, err
		}
		if err := r.output.playing.lock(ctx); err != nil {
			return nil, err
		}
		// Waiting here for the end of the last transmission's padding keeps it out of this key-up.
		if err = r.output.Ready(ctx); err == nil {
			err = interlock.lock(ctx)
		}
		if err != nil {
			r.output.playing.unlock()
			return nil, err
		}
		if !r.busy() {
			return done, nil
		}
		done() // somebody began while our other transmitter held the lock
	}
}

// awaitSlot is p-persistent CSMA as in Chepponis and Karn, "The KISS TNC". draw returns 0 to 255.
func (r *radio) awaitSlot(ctx context.Context, draw func() int) error {
	for {
		for r.busy() {
			select {
			case <-r.cleared:
			case <-ctx.Done():
				return context.Cause(ctx)
			}
		}
		if r.FullDuplex || draw() <= r.Persistence {
			return nil
		}
		if err := audio.Sleep(ctx, r.SlotTime); err != nil {
			return err
		}
	}
}
