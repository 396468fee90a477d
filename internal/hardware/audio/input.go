package audio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"digid/internal/hardware/helper"
)

const (
	// stallTimeout is how long a sound card may deliver or accept nothing.
	stallTimeout = 3 * time.Second
	// pauseTimeout is longer than the gaps between the blocks that rtl_fm writes.
	pauseTimeout = time.Second
	// blockTime is the most audio that one Read returns.
	blockTime = 50 * time.Millisecond
	// maxLead is how far a source may run ahead of the clock. A recording arrives as fast as it
	// can be read, but a device with no clock, such as ALSA's null, does not use up a core for ever.
	maxLead = 5 * time.Minute
)

// OpenInput starts recording.
func OpenInput(ctx context.Context, e Endpoint, f Format) (Input, error) {
	if e.File != "" {
		in, err := openInputFile(e.File, f)
		if stream, ok := in.(*streamInput); ok {
			stream.timeout = e.Timeout
		}
		return in, err
	}
	prog, err := e.program(record, f)
	if err != nil {
		return nil, err
	}
	p, err := start(ctx, prog, record, f)
	if err != nil {
		return nil, err
	}
	in := newStreamInput(f, readBlocks(p.pipe, f), p.failure, func() { p.close(0) })
	in.process, in.timeout = p, e.Timeout
	if prog.card {
		in.timeout = min(stallTimeout, cmp.Or(e.Timeout, stallTimeout))
	}
	return in, nil
}

func (e Endpoint) program(dir direction, f Format) (program, error) {
	switch {
	case e.Command == "":
		return cardProgram(e.Device, dir, f)
	case dir == play:
		return program{name: "the command", args: helper.DeafShell(e.Command), dir: e.Dir}, nil
	}
	return program{name: "the command", args: helper.Shell(e.Command), dir: e.Dir}, nil
}

// blocks reads a stream on a goroutine of its own, since not every pipe takes a deadline.
type blocks struct {
	filled chan []byte // closed at the end of the stream, once err is set
	err    error
	done   chan struct{} // closing it ends the goroutine, once its Read returns
}

func readBlocks(r io.Reader, f Format) *blocks {
	b := &blocks{filled: make(chan []byte), done: make(chan struct{})}
	size := f.Frames(blockTime) * f.frameBytes()
	go func() {
		defer close(b.filled)
		// The receiver has finished with one buffer when it asks for the other.
		buffers := [2][]byte{make([]byte, size), make([]byte, size)}
		for i := 0; ; i ^= 1 {
			n, err := io.ReadAtLeast(r, buffers[i], 1)
			if part := n % f.frameBytes(); err == nil && part != 0 {
				_, err = io.ReadFull(r, buffers[i][n:n-part+f.frameBytes()])
				n += f.frameBytes() - part
			}
			if err != nil {
				b.err = err
				return
			}
			select {
			case b.filled <- buffers[i][:n]:
			case <-b.done:
				b.err = os.ErrClosed
				return
			}
		}
	}()
	return b
}

// streamInput is raw audio from a pipe.
type streamInput struct {
	format  Format
	blocks  *blocks
	explain func(error) error
	release func()
	process *process      // nil unless a child writes it
	timeout time.Duration // a pause this long is a fault; 0 for never

	closed chan struct{}
	close  sync.Once

	rest     []byte
	paused   bool
	overruns uint64 // those passed on
	timer    *time.Timer
	pace     Pacer
}

func newStreamInput(f Format, b *blocks, explain func(error) error, release func()) *streamInput {
	return &streamInput{
		format: f, blocks: b, explain: explain, release: release,
		closed: make(chan struct{}), timer: time.NewTimer(stallTimeout), pace: Pacer{lead: maxLead},
	}
}

func (in *streamInput) Read(samples []float32) (int, error) {
	if in.process != nil && in.overruns < in.process.xruns.Load() {
		in.overruns++
		return 0, ErrOverrun
	}
	if len(in.rest) == 0 {
		if err := in.fill(); err != nil {
			return 0, err
		}
	}
	frames := min(len(samples)/in.format.Channels, len(in.rest)/in.format.frameBytes())
	samples = samples[:frames*in.format.Channels]
	decode(samples, in.rest)
	in.rest = in.rest[len(samples)*sampleBytes:]
	// The allowance of 1% keeps a card whose crystal runs fast from ever being held back.
	in.pace.Wait(in.format.Duration(frames) * 99 / 100)
	return len(samples), nil
}

func (in *streamInput) fill() error {
	switch {
	case !in.paused:
		in.timer.Reset(pauseTimeout)
	case in.timeout > 0:
		in.timer.Reset(in.timeout - pauseTimeout)
	default:
		in.timer.Stop()
	}
	select {
	case block, ok := <-in.blocks.filled:
		if !ok {
			return in.explain(in.blocks.err)
		}
		in.rest, in.paused = block, false
		return nil
	case <-in.timer.C:
		if in.paused {
			return in.stalled()
		}
		in.paused = true
		return ErrPaused
	case <-in.closed:
		return os.ErrClosed
	}
}

func (in *streamInput) stalled() error {
	text := fmt.Sprintf("it has delivered nothing for %s", in.timeout)
	if in.process == nil || in.process.card {
		return errors.New(text)
	}
	return in.process.withLastLines(text)
}

func (in *streamInput) Close() error {
	in.close.Do(func() {
		close(in.closed)
		if in.release != nil {
			close(in.blocks.done)
			in.release()
		}
	})
	return nil
}

// standardInput has one reader for the life of the process: a Read on it cannot be interrupted,
// so a second one, after a reload, would have to share the stream with the first.
var standardInput struct {
	sync.Once
	*blocks
	ended atomic.Bool
}

var errStandardInputEnded = errors.New("standard input has ended")

func openStandardInput(f Format) (Input, error) {
	if standardInput.ended.Load() {
		return nil, errStandardInputEnded
	}
	standardInput.Do(func() { standardInput.blocks = readBlocks(os.Stdin, f) })
	return newStreamInput(f, standardInput.blocks, func(err error) error {
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			standardInput.ended.Store(true)
			return errStandardInputEnded
		}
		return err
	}, nil), nil
}

// Pacer holds a source without a clock of its own to real time. The zero value is ready.
type Pacer struct {
	lead time.Duration
	due  time.Time
}

// Wait accounts for d of audio, and sleeps until it would have arrived.
func (p *Pacer) Wait(d time.Duration) {
	if p.due.IsZero() {
		p.due = time.Now().Add(-p.lead)
	}
	p.due = p.due.Add(d)
	time.Sleep(time.Until(p.due))
}
