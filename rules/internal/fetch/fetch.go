// Package fetch keeps a local file up to date from a URL, without being a burden to the server.
package fetch

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"sync"
	"time"

	"digid/internal/text/atomicfile"
	"digid/internal/text/textfile"
)

const (
	// MinInterval is the shortest time between downloads. Servers of orbital elements block clients that ask more often.
	MinInterval = 2 * time.Hour

	defaultInterval = 24 * time.Hour
	defaultTimeout  = 2 * time.Minute
)

// Options describe one download. URL, Path and Check are required.
type Options struct {
	URL  string
	Path string
	// Check checks a download before it replaces the file.
	Check func(data []byte) error

	Interval time.Duration // between downloads; 0 means a day
	Timeout  time.Duration // for a whole download; 0 means 2 minutes
	MaxSize  int           // in bytes, after decompression; 0 means, and the most is, textfile.MaxSize
}

// Outcome is what Refresh did.
type Outcome string

// The outcomes. Only Updated touches the file.
const (
	Updated   Outcome = "updated"
	Unchanged Outcome = "unchanged"
	NotDue    Outcome = "not due" // nothing was sent
	Failed    Outcome = "failed"
)

// Result is the outcome of a Refresh and the time at which the next is due.
type Result struct {
	Outcome Outcome
	Next    time.Time
	Err     error // set if Failed. It shows neither the URL's password nor its query.
}

// File is a file that is refreshed. The schedule is kept in a hidden file beside
// it, so that restarts and reloads do not add requests.
type File struct {
	options Options
	place   string // the URL without secrets

	mu        sync.Mutex // held for a whole Refresh
	record    record
	setbackAt time.Time // when the clock was found to be behind the record
}

// New checks the options. It touches neither the network nor the disk.
func New(o Options) (*File, error) {
	address, err := url.Parse(o.URL)
	o.Interval, o.Timeout, o.MaxSize = cmp.Or(o.Interval, defaultInterval), cmp.Or(o.Timeout, defaultTimeout), cmp.Or(o.MaxSize, textfile.MaxSize)
	switch {
	case err != nil || address.Scheme != "http" && address.Scheme != "https" || address.Hostname() == "":
		return nil, errors.New("the URL is not of the form https://host/path or http://host/path")
	case o.Path == "" || o.Check == nil:
		return nil, errors.New("a download needs a file and a check of its content")
	case o.Interval < MinInterval:
		return nil, fmt.Errorf("an interval of %v is too short; the least is %.0f hours", o.Interval, MinInterval.Hours())
	case o.Timeout < 0 || o.MaxSize < 0 || o.MaxSize > textfile.MaxSize:
		return nil, fmt.Errorf("the limits of a download must be positive, and its size at most %d bytes", textfile.MaxSize)
	}
	return &File{options: o, place: address.Scheme + "://" + address.Host + address.EscapedPath()}, nil
}

// Run refreshes the file whenever that is due, and reports each attempt, until the context ends.
func (f *File) Run(ctx context.Context, report func(Result)) {
	for {
		result := f.Refresh(ctx, time.Now())
		if ctx.Err() != nil {
			return
		}
		if result.Outcome != NotDue {
			report(result)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(min(time.Until(result.Next), time.Hour)): // the clock may be set meanwhile
		}
	}
}

// Refresh downloads the file if that is due, and may block until the timeout. Any
// failure leaves the old file as it was. It is safe to call as often as one likes.
func (f *File) Refresh(ctx context.Context, now time.Time) Result {
	f.mu.Lock()
	defer f.mu.Unlock()
	now = now.Round(0) // the record is kept across restarts, so only the wall clock counts
	f.load()
	if next := f.next(now); now.Before(next) {
		return Result{Outcome: NotDue, Next: next}
	}

	// It is written down as a failure first, so that a station that keeps crashing still backs off.
	f.record.Attempt, f.record.Failures = now, f.record.Failures+1
	f.record.Wait = backOff(unansweredWait, f.record.Failures, f.options.Interval)
	f.save()
	defer f.save()

	old, _ := textfile.Read(f.options.Path) // without it, the request is just not conditional
	answer, err := f.download(ctx, digest(old) == f.record.Content, now)
	outcome := Unchanged
	if err == nil && !answer.notModified {
		outcome, err = f.install(answer, old)
	}
	if err != nil {
		if answer.received {
			f.record.Wait = max(backOff(MinInterval, f.record.Failures, max(f.options.Interval, defaultInterval)), answer.retryAfter)
		}
		return Result{Failed, f.next(now), fmt.Errorf("%s was not refreshed from %s: %w", f.options.Path, f.place, err)}
	}
	f.record.Failures, f.record.Wait = 0, 0
	return Result{Outcome: outcome, Next: f.next(now)}
}

func (f *File) install(a answer, old []byte) (Outcome, error) {
	if err := f.options.Check(a.body); err != nil {
		return Failed, err
	}
	outcome := Unchanged
	if !bytes.Equal(a.body, old) {
		if err := atomicfile.Write(f.options.Path, a.body); err != nil {
			return Failed, err
		}
		outcome = Updated
	}
	f.record.Content, f.record.ETag, f.record.Modified = digest(a.body), a.etag, a.modified
	return outcome, nil
}
