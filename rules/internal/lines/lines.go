// Package lines reads lines of text from a serial port or a TCP address, and reconnects for as long as it runs.
package lines

import (
	"context"
	"errors"
	"io"
	"time"

	"digid/internal/driver/stream"
)

// MaxLength is the longest line in bytes. A longer one is dropped whole.
const MaxLength = 8192

// The pause between attempts starts at firstPause, and doubles up to lastPause.
const (
	firstPause = 250 * time.Millisecond
	lastPause  = 4 * time.Second
)

// Source is where lines come from.
type Source struct {
	stream.Endpoint
	// Greeting is sent as it is, each time the source has been opened.
	Greeting string
}

// Run calls line for each line that is not empty, without its CR or LF, until the context ends. A line may hold any other bytes.
//
// It calls state once for each change: with the cause when the source is found to be down, and with nil when a
// line shows it to be up. Merely opening does not count, so a peer that keeps hanging up is one outage.
// Both functions run on the caller's goroutine, and nothing is read while they do.
func (s Source) Run(ctx context.Context, line func(string), state func(error)) {
	var up, down bool
	pause := firstPause
	for {
		began := time.Now()
		err := s.read(ctx, func(text string) {
			if !up {
				up, down, pause = true, false, firstPause
				state(nil)
			}
			line(text)
		})
		if ctx.Err() != nil {
			return
		}
		if !down {
			up, down = false, true
			state(err)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause - time.Since(began)):
			pause = min(2*pause, lastPause)
		}
	}
}

// read serves one connection and returns why it ended.
func (s Source) read(ctx context.Context, line func(string)) error {
	conn, err := s.Open(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, conn.Close)()
	if s.Greeting != "" {
		if _, err := io.WriteString(conn, s.Greeting); err != nil {
			return err
		}
	}
	return each(ctx, conn, line)
}

// each passes on the lines of r that are not too long, until r or the context ends.
func each(ctx context.Context, r io.Reader, line func(string)) error {
	for lines := stream.NewLines(r, "\r\n", MaxLength); ; {
		text, err := lines.Read()
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err == nil:
			line(text)
		case !errors.Is(err, stream.ErrLongLine):
			return err
		}
	}
}
