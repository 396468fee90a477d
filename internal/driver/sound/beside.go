package sound

import (
	"context"
	"errors"
	"fmt"

	"digid/core"
	"digid/ports"
)

// Beside is an open radio that shares its port with another receiver. It may lack an input or an output.
type Beside struct{ card *card }

// OpenBeside opens the radio. The channel counts as busy until [Beside.SetCarrier] says otherwise.
func (d Driver) OpenBeside(ctx context.Context) (*Beside, error) {
	c, err := openCard(ctx, []Driver{d})
	if err != nil {
		return nil, err
	}
	c.radios[0].otherCarrier.Store(true)
	return &Beside{c}, nil
}

// SetCarrier gives the other receiver's carrier detect. The radio waits for it as for its own.
func (b *Beside) SetCarrier(carrier bool) {
	r := b.card.radios[0]
	r.noteCarrier(&r.otherCarrier, carrier)
}

// Keyed reports whether the radio is transmitting.
func (b *Beside) Keyed() bool { return b.card.radios[0].keyed.Load() }

// Sent reports whether the radio is sending that frame, or has just sent it.
func (b *Beside) Sent(frame []byte) bool { return b.card.echoes.has(frame) }

// Serve transmits the link's frames, and hands those of the radio's audio to hear, until the radio fails
// or ctx ends. Then it closes the radio.
func (b *Beside) Serve(ctx context.Context, s *ports.Session, link *ports.Link, hear func(core.Reception)) error {
	defer b.card.close()
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	start := func(work func() error) <-chan struct{} {
		done := make(chan struct{})
		s.Go(func() error {
			defer close(done)
			fail(work())
			return nil
		})
		return done
	}
	if b.card.input != nil {
		start(func() error { return b.card.receive([]listener{besideListener{link, hear}}) })
	}
	if r := b.card.radios[0]; r.output != nil {
		start(func() error { return r.output.watch(ctx) })
		<-start(func() error { return r.transmit(ctx, link) }) // a frame on the air is finished first
	}
	<-ctx.Done()
	if cause := context.Cause(ctx); !errors.Is(cause, context.Canceled) {
		return fmt.Errorf("the radio is lost: %w", cause)
	}
	return nil
}

// besideListener leaves the port's level meter to the other receiver.
type besideListener struct {
	*ports.Link
	hear func(core.Reception)
}

func (l besideListener) Hear(r core.Reception) { l.hear(r) }
func (besideListener) SetAudio(float64, bool)  {}
