package sound

import (
	"context"
	"math/rand/v2"
	"sync"
	"time"

	"digid/internal/hardware/audio"
)

// carrierPoll is how often a busy channel is looked at.
const carrierPoll = 10 * time.Millisecond

// turn is a lock that can be waited for with a context. Waiters are served in order.
type turn chan struct{}

func newTurn() turn { return make(turn, 1) }

func (t turn) take(ctx context.Context) error {
	select {
	case t <- struct{}{}:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (t turn) give() { <-t }

// interlocks maps a name to its turn. It is global because it must hold across sound cards,
// and between a port that a reload is closing and one that it has opened.
var interlocks sync.Map

func (r *radio) interlock() turn {
	if r.Interlock == "" {
		return newTurn()
	}
	t, _ := interlocks.LoadOrStore(r.Interlock, newTurn())
	return t.(turn)
}

func (r *radio) busy() bool { return !r.FullDuplex && r.carrier.Load() }

// winChannel returns when the radio may key, with a function to call once it has unkeyed.
func (r *radio) winChannel(ctx context.Context) (done func(), err error) {
	interlock := r.interlock()
	done = func() {
		interlock.give()
		r.output.turn.give()
	}
	for {
		if err := r.awaitSlot(ctx, func() int { return rand.IntN(256) }); err != nil {
			return nil, err
		}
		if err := r.output.turn.take(ctx); err != nil {
			return nil, err
		}
		if err := interlock.take(ctx); err != nil {
			r.output.turn.give()
			return nil, err
		}
		if !r.busy() {
			return done, nil
		}
		done() // somebody began while our other transmitter had the turn
	}
}

// awaitSlot is p-persistent CSMA as in Chepponis and Karn, "The KISS TNC". draw returns 0 to 255.
func (r *radio) awaitSlot(ctx context.Context, draw func() int) error {
	for {
		pause := carrierPoll
		if !r.busy() {
			if r.FullDuplex || draw() <= r.Persistence {
				return nil
			}
			pause = r.SlotTime
		}
		if err := audio.Sleep(ctx, pause); err != nil {
			return err
		}
	}
}
