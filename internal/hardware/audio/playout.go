package audio

import (
	"context"
	"fmt"
	"io"
	"slices"
	"time"
)

// Sink is the near end of a pipe, with a player at the far end.
type Sink interface {
	io.Writer
	// Unread returns how many bytes the player has yet to take from the pipe.
	Unread() int
	// Underruns returns how often the player has said that it ran dry.
	Underruns() uint64
	// Abort makes Write fail with the cause, and silences what is queued.
	Abort(cause error)
}

// Buffering is what is known of a player.
type Buffering struct {
	// Held is the most audio that it has taken from the pipe and not yet played, or 0 if it does not tell.
	Held time.Duration
	// Margin allows for the delay that it does not tell of.
	Margin time.Duration
	// Padding is the silence that pushes the end of a signal through it.
	Padding time.Duration
	// Least is how much it may wait for before it starts.
	Least time.Duration
}

// Playout plays into a [Sink], and keeps the account of when all that was written will have been played.
//
// No player is faster than the clock, so what it has not taken from the pipe at some moment ends at
// least its own length later. That follows a player which starts late or stalls. And once it has
// taken everything, it is done within the time that it can hold. The size of the pipe plays no part.
type Playout struct {
	Format Format
	Sink   Sink
	Buffering

	due       time.Time // of the last sample written, padding included
	underruns uint64    // those accounted for
}

const (
	chunkBytes = 4096
	// pipePoll is how often a pipe that holds the last of the audio is looked at.
	pipePoll = 2 * time.Millisecond
)

// Ready implements [Output]. It lets the player run dry, so that every transmission starts alike.
func (p *Playout) Ready(ctx context.Context) error {
	return Sleep(ctx, time.Until(p.due.Add(p.Margin)))
}

// Play implements [Output].
func (p *Playout) Play(ctx context.Context, samples []float32) error {
	length := p.Format.Duration(len(samples) / p.Format.Channels)
	padding := max(p.Padding, p.Least-length)
	data := make([]byte, len(samples)*sampleBytes+p.Format.Frames(padding)*p.Format.frameBytes())
	encode(data, samples)
	if !p.due.IsZero() {
		p.underruns++ // it ran dry after the last transmission, and will say so now
	}
	p.due = later(p.due, time.Now()).Add(length + padding)

	defer context.AfterFunc(ctx, func() { p.Sink.Abort(context.Cause(ctx)) })()
	if err := p.feed(ctx, data); err != nil {
		return err
	}
	p.due = later(p.due, time.Now().Add(p.Held))
	if err := Sleep(ctx, time.Until(p.due)-padding+p.Margin); err != nil {
		return err
	}
	expected := p.underruns
	if p.underruns = p.Sink.Underruns(); p.underruns > expected {
		return ErrUnderrun
	}
	return nil
}

// feed returns when the player has taken all the data.
func (p *Playout) feed(ctx context.Context, data []byte) error {
	stalled := fmt.Errorf("it has accepted no audio for %s", stallTimeout)
	watchdog := time.AfterFunc(stallTimeout, func() { p.Sink.Abort(stalled) })
	defer watchdog.Stop()
	unwritten := len(data)
	for chunk := range slices.Chunk(data, chunkBytes) {
		if _, err := p.Sink.Write(chunk); err != nil {
			return err
		}
		watchdog.Reset(stallTimeout)
		unwritten -= len(chunk)
		p.untaken(unwritten)
	}
	watchdog.Stop()
	for last, moved := 0, time.Now(); ; {
		switch left := p.untaken(0); {
		case left == 0:
			return nil
		case left != last:
			last, moved = left, time.Now()
		case time.Since(moved) >= stallTimeout:
			p.Sink.Abort(stalled)
			return stalled
		}
		if err := Sleep(ctx, pipePoll); err != nil {
			return err
		}
	}
}

// untaken returns how many bytes have not reached the player, and enters them in the account.
func (p *Playout) untaken(unwritten int) int {
	now := time.Now()
	left := unwritten + p.Sink.Unread()
	p.due = later(p.due, now.Add(p.Format.Duration(left/p.Format.frameBytes())))
	return left
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
