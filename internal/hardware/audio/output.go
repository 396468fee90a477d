package audio

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync/atomic"
	"syscall"
	"time"

	"digid/internal/text/owner"
)

// OpenOutput opens a sink and keeps it open. It plays nothing between calls to Play.
func OpenOutput(ctx context.Context, e Endpoint, f Format) (Output, error) {
	if e.File != "" {
		return openOutputFile(e.File, f)
	}
	prog, err := e.program(play, f)
	if err != nil {
		return nil, err
	}
	p, err := start(ctx, prog, play)
	if err != nil {
		return nil, err
	}
	out := &streamOutput{format: f, file: p.pipe, process: p, padding: f.Frames(streamPadding)}
	if prog.card {
		out.clocked = true
		out.padding = p.buffered + shrinkPipe(p.pipe)/f.frameBytes() + 1
	}
	return out, nil
}

// streamPadding is the silence after each transmission to a command or file. It keeps transmissions
// apart, and pushes the end of one through the buffers of whatever reads them.
const streamPadding = 250 * time.Millisecond

func openOutputFile(path string, f Format) (Output, error) {
	mode := os.O_WRONLY | os.O_CREATE | os.O_APPEND
	if info, err := os.Stat(path); err == nil && info.Mode()&fs.ModeNamedPipe != 0 {
		mode = os.O_WRONLY | syscall.O_NONBLOCK // fails, and does not wait, while nobody reads
	}
	file, err := owner.OpenFile(path, mode, 0o644)
	if errors.Is(err, syscall.ENXIO) {
		return nil, errors.New("no program is reading from the pipe")
	} else if err != nil {
		return nil, err
	}
	return &streamOutput{format: f, file: file, padding: f.Frames(streamPadding)}, nil
}

// streamOutput is raw audio to a pipe or a file.
//
// A sound card cannot be asked through a pipe how far it has played. So each transmission is followed
// by as much silence as the pipe, the child and the card can hold: once the last of that has been
// accepted, the last of the signal has left the card, however late it started.
type streamOutput struct {
	format  Format
	file    *os.File
	process *process // nil for a file
	padding int      // frames
	clocked bool     // writes wait for a sound card; otherwise Play waits for the clock
	aborted atomic.Pointer[error]
}

func (o *streamOutput) Play(ctx context.Context, samples []float32) error {
	end := time.Now().Add(o.format.Duration(len(samples) / o.format.Channels))
	data := make([]byte, len(samples)*sampleBytes+o.padding*o.format.frameBytes())
	encode(data, samples)

	// Ending the child also silences what it has buffered.
	defer context.AfterFunc(ctx, func() { o.abort(context.Cause(ctx)) })()
	watchdog := time.AfterFunc(stallTimeout, func() { o.abort(fmt.Errorf("it has accepted no audio for %s", stallTimeout)) })
	defer watchdog.Stop()
	for chunk := range slices.Chunk(data, 4096) {
		_, err := o.file.Write(chunk)
		switch {
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case o.aborted.Load() != nil, err != nil && o.process != nil:
			return o.Err()
		case err != nil:
			return err
		}
		watchdog.Reset(stallTimeout)
	}
	watchdog.Stop()
	if o.clocked {
		return nil
	}
	return Sleep(ctx, time.Until(end))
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

func (o *streamOutput) abort(cause error) {
	o.aborted.CompareAndSwap(nil, &cause)
	if o.process != nil {
		o.process.close(0)
	} else {
		_ = o.file.Close()
	}
}

func (o *streamOutput) Close() error {
	if o.process != nil && !o.clocked {
		o.process.close(exitGrace) // a command may have a file to finish
	}
	o.abort(os.ErrClosed)
	return nil
}
