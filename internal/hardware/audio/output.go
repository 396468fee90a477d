package audio

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"sync/atomic"
	"syscall"
	"time"

	"digid/internal/text/owner"
)

// The margins, unless [Endpoint.Delay] gives one.
const (
	// cardMargin covers the transfers on their way to a USB card, and its converter.
	cardMargin = 15 * time.Millisecond
	// serverMargin covers a sound server's own buffer, which ALSA leaves out of the size that it reports.
	serverMargin = 150 * time.Millisecond
	// streamMargin covers a player that tells nothing. Without options, aplay keeps back 125 ms.
	streamMargin = 250 * time.Millisecond
)

// streamPadding is the silence after each transmission to a command or file. It keeps transmissions
// apart, and pushes the end of one through the buffers of whatever reads them.
const streamPadding = 250 * time.Millisecond

// StreamBuffering is what is assumed of a command, or the reader of a named pipe. A zero margin is the default.
func StreamBuffering(margin time.Duration) Buffering {
	margin = cmp.Or(margin, streamMargin)
	// Without options, aplay starts when it has 500 ms.
	return Buffering{Margin: margin, Padding: max(streamPadding, margin), Least: 700 * time.Millisecond}
}

// CardBuffering describes a child that moves a period at a time into a card's buffer.
func CardBuffering(buffer, period, margin time.Duration) Buffering {
	// A card starts when its buffer is full, and some of ALSA's plugins keep a bufferful back.
	// The child waits for a whole period, and may have a further one in its hands.
	return Buffering{Held: buffer + period, Margin: margin, Padding: buffer + 2*period}
}

// OpenOutput opens a sink and keeps it open. It plays nothing between calls to Play.
func OpenOutput(ctx context.Context, e Endpoint, f Format) (Output, error) {
	if e.File != "" {
		return openOutputFile(e, f)
	}
	prog, err := e.program(play, f)
	if err != nil {
		return nil, err
	}
	p, err := start(ctx, prog, play, f)
	if err != nil {
		return nil, err
	}
	if !prog.card {
		return newStreamOutput(f, p.pipe, p, StreamBuffering(e.Delay)), nil
	}
	margin := cardMargin
	if !playsDirectly(p.cmd.Process.Pid) {
		margin = serverMargin
	}
	return newStreamOutput(f, p.pipe, p, CardBuffering(f.Duration(p.setup.buffer), f.Duration(p.setup.period), cmp.Or(e.Delay, margin))), nil
}

func openOutputFile(e Endpoint, f Format) (Output, error) {
	if info, err := os.Stat(e.File); err != nil || info.Mode()&fs.ModeNamedPipe == 0 {
		file, err := owner.OpenFile(e.File, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
		if err != nil {
			return nil, err
		}
		out := newStreamOutput(f, file, nil, Buffering{Margin: e.Delay, Padding: streamPadding})
		out.stored = true
		return out, nil
	}
	pipe, err := os.OpenFile(e.File, os.O_WRONLY|syscall.O_NONBLOCK, 0) // fails, and does not wait, while nobody reads
	if errors.Is(err, syscall.ENXIO) {
		return nil, errors.New("no program is reading from the pipe")
	} else if err != nil {
		return nil, err
	}
	return newStreamOutput(f, pipe, nil, StreamBuffering(e.Delay)), nil
}

// streamOutput is raw audio to a pipe or a file. It is the sink of its own playout.
type streamOutput struct {
	Playout
	file    *os.File
	process *process // nil unless a child reads it
	stored  bool     // the file is no pipe
	aborted atomic.Pointer[error]
}

func newStreamOutput(f Format, file *os.File, p *process, b Buffering) *streamOutput {
	o := &streamOutput{file: file, process: p}
	o.Playout = Playout{Format: f, Sink: o, Buffering: b}
	return o
}

// Play ends as soon as the child does, so that no transmitter stays keyed for a player that is gone.
func (o *streamOutput) Play(ctx context.Context, samples []float32) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go func() {
		select {
		case <-o.Lost():
			cancel(o.Err())
		case <-ctx.Done():
		}
	}()
	return o.Playout.Play(ctx, samples)
}

func (o *streamOutput) Write(data []byte) (int, error) {
	n, err := o.file.Write(data)
	if o.aborted.Load() != nil || err != nil && o.process != nil {
		return n, o.Err()
	}
	return n, err
}

func (o *streamOutput) Unread() int {
	if o.stored {
		return 0
	}
	return unread(o.file)
}

func (o *streamOutput) Underruns() uint64 {
	if o.process == nil {
		return 0
	}
	return o.process.xruns.Load()
}

// Abort ends the child, which also silences what it has buffered.
func (o *streamOutput) Abort(cause error) {
	o.aborted.CompareAndSwap(nil, &cause)
	if o.process != nil {
		o.process.close(0)
	} else {
		_ = o.file.Close()
	}
}

func (o *streamOutput) Lost() <-chan struct{} {
	if o.process == nil {
		return nil
	}
	return o.process.exited
}

func (o *streamOutput) Err() error {
	if cause := o.aborted.Load(); cause != nil {
		return *cause
	}
	return o.process.failure(nil)
}

func (o *streamOutput) Close() error {
	if o.process != nil && !o.process.card {
		o.process.close(exitGrace) // a command may have a file to finish
	}
	o.Abort(os.ErrClosed)
	return nil
}
