package sdr

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"digid/internal/hardware/audio"
	"digid/internal/hardware/dongle"
)

const (
	// blocksPerSecond sets the most that is read at once.
	blocksPerSecond = 50
	// A source that is over mostAhead before the clock is no radio. It is read at fastest times its rate,
	// which leaves time for the costly steps.
	mostAhead = 2 * time.Second
	fastest   = 4
)

// errRecordingOver ends the samples of a file.
var errRecordingOver = errors.New("the recording has ended")

// block is some samples, and their place in time.
type block struct {
	raw []byte
	// at is the length of the samples so far, and clock the time since the first of them came.
	at, clock time.Duration
}

// live reports whether the samples are of this moment. It allows for a crystal that runs fast.
func (b block) live() bool { return b.at-b.at/1000-b.clock < mostAhead }

// stream opens the dongle and calls each with its samples, until it fails or ctx ends.
func (d Driver) stream(ctx context.Context, each func(block)) error {
	source, err := d.open(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	context.AfterFunc(ctx, func() { _ = source.Close() })
	watchdog := time.AfterFunc(d.Timeout, func() { stop(fmt.Errorf("the dongle has stalled: no samples for %s", d.Timeout)) })
	defer watchdog.Stop()

	size, recording := d.Dongle.Format.Size(), d.Dongle.IsRecording()
	length := func(bytes int64) time.Duration {
		return time.Duration(float64(bytes) / float64(size*d.Dongle.Rate) * float64(time.Second))
	}
	buffer := make([]byte, max(dongle.SniffSize, d.Dongle.Rate/blocksPerSecond*size))
	n, err := io.ReadAtLeast(source, buffer, dongle.SniffSize)
	if wrong := dongle.CheckSamples(buffer[:n], d.Dongle.Format); wrong != nil && d.Dongle.Address == "" {
		return wrong
	}
	began, total := time.Now(), int64(0)
	for ; err == nil; n, err = source.Read(buffer) {
		watchdog.Stop()
		total += int64(n)
		b := block{buffer[:n], length(total), time.Since(began)}
		each(b)
		if recording {
			_ = audio.Sleep(ctx, b.at-time.Since(began)) // the end of ctx fails the next Read
		} else if !b.live() {
			_ = audio.Sleep(ctx, length(int64(n))/fastest)
		}
		watchdog.Reset(d.Timeout)
	}
	switch ended := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF); {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case ended && recording && total > 0:
		return errRecordingOver
	case ended && recording:
		return errors.New("the recording is too short to hold a frame")
	case ended:
		return errors.New("the samples have ended; the dongle may be unplugged")
	}
	return err
}

func (d Driver) open(ctx context.Context) (io.ReadCloser, error) {
	if d.Hardware != nil {
		return d.Hardware.OpenSamples(d.Dongle)
	}
	return d.Dongle.Open(ctx)
}
