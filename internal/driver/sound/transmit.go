package sound

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"digid/internal/hardware/audio"
	"digid/internal/hardware/ptt"
	"digid/ports"
)

// maxBatch is the airtime after which a key-up takes no further frame, so that others get a turn.
const maxBatch = 5 * time.Second

// transmit sends the link's frames until the hardware fails or ctx ends.
func (r *radio) transmit(ctx context.Context, link *ports.Link) error {
	for link.Wait(ctx) {
		if err := r.sendQueued(ctx, link); err != nil {
			return err
		}
	}
	return nil
}

// finishSending lets the answers to the last audio of a command or pipe go out before the port is reopened.
func (c *card) finishSending(ctx context.Context) {
	const (
		engineTime = 200 * time.Millisecond // for a frame that was just heard to come back as a repeat
		patience   = 10 * time.Second
	)
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for audio.Sleep(ctx, engineTime) == nil {
		if !slices.ContainsFunc(c.radios, func(r *radio) bool { return r.sending.Load() }) {
			return
		}
	}
}

func (r *radio) sendQueued(ctx context.Context, link *ports.Link) error {
	r.sending.Store(true)
	defer r.sending.Store(false)
	done, err := r.winChannel(ctx)
	if err != nil {
		return err
	}
	defer done()
	// A stop or a reload waits for the frames on the air. The key-down limit bounds that.
	link.Hold(r.keyDownLimit())
	frames := r.takeBatch(link)
	if len(frames) == 0 {
		return nil // they grew stale while the channel was busy
	}
	samples := r.transmitter.Modulate(frames, r.TXDelay, r.TXTail)
	if err := r.checkLength(r.format().Duration(len(samples))); err != nil {
		link.Finish(err)
		return nil
	}
	defer r.echoes.expect(frames)()
	err = r.keyAndPlay(context.WithoutCancel(ctx), samples)
	link.Finish(err)
	if errors.Is(err, audio.ErrUnderrun) {
		link.Underrun()
		return nil
	}
	return err
}

// takeBatch stops well short of the key-down limit: the last frame may be a long one, and error
// correction can double the rest.
func (r *radio) takeBatch(link *ports.Link) [][]byte {
	var frames [][]byte
	for room := min(maxBatch, r.keyDownLimit()/4); room > 0; {
		t, ok := link.Take()
		if !ok {
			break
		}
		frames = append(frames, t.Frame.Bytes())
		room -= time.Duration(8*t.Frame.Len()) * time.Second / time.Duration(r.Modem.Baud)
	}
	return frames
}

func (r *radio) keyDownLimit() time.Duration { return cmp.Or(r.PTT.Limit, ptt.DefaultLimit) }

// checkLength refuses a transmission that the key-down limit would cut short.
func (r *radio) checkLength(length time.Duration) error {
	const overhead = 300 * time.Millisecond // for the output to start, and its margin at the end
	if length+overhead+r.Output.Delay > r.keyDownLimit() {
		return fmt.Errorf("too long for the key-down limit of %s", r.keyDownLimit())
	}
	return nil
}

// keyAndPlay holds PTT for as long as the samples take to leave the output.
func (r *radio) keyAndPlay(ctx context.Context, samples []float32) (err error) {
	format := r.format()
	spread := make([]float32, len(samples)*format.Channels)
	for i, sample := range samples {
		spread[i*format.Channels+r.Channel.index()] = sample * float32(r.Level)
	}

	ctx, cut := context.WithCancelCause(ctx)
	defer cut(nil)
	if err := r.key.Key(cut); err != nil {
		return err
	}
	r.keyed.Store(true)
	defer func() {
		err = cmp.Or(r.key.Release(), err)
		r.keyed.Store(false)
	}()
	if err := r.output.Play(ctx, spread); err != nil {
		return fmt.Errorf("output %q: %w", r.Output, err)
	}
	return nil
}
