package fetch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"digid/rules/internal/request"
)

// answer is what the server said. With an error, only received and retryAfter count.
type answer struct {
	received, notModified bool
	retryAfter            time.Duration
	body                  []byte
	etag, modified        string
}

func (f *File) download(ctx context.Context, conditional bool, now time.Time) (a answer, err error) {
	ctx, cancel := context.WithTimeout(ctx, f.options.Timeout)
	defer cancel()
	get, err := f.request(ctx, conditional)
	if err != nil {
		return a, f.explain(err)
	}
	client := http.Client{CheckRedirect: request.CheckRedirect}
	response, err := client.Do(get)
	a.received = response != nil // also after a refused redirect
	if err != nil {
		return a, f.explain(err)
	}
	defer func() { _ = response.Body.Close() }()

	switch status := response.StatusCode; {
	case status == http.StatusNotModified && conditional:
		a.notModified = true
		return a, nil
	case status != http.StatusOK:
		a.retryAfter = retryAfter(response.Header, now)
		return a, fmt.Errorf("the server answered %d %s", status, http.StatusText(status))
	}
	a.etag, a.modified = response.Header.Get("ETag"), response.Header.Get("Last-Modified")
	a.body, err = io.ReadAll(io.LimitReader(response.Body, int64(f.options.MaxSize)+1))
	switch {
	case err != nil:
		return a, f.explain(err)
	case len(a.body) > f.options.MaxSize:
		return a, fmt.Errorf("the download is larger than %d bytes", f.options.MaxSize)
	case len(a.body) == 0:
		return a, errors.New("the download is empty")
	}
	return a, nil
}

func (f *File) request(ctx context.Context, conditional bool) (*http.Request, error) {
	get, err := http.NewRequestWithContext(ctx, http.MethodGet, f.options.URL, nil)
	if err != nil {
		return nil, err
	}
	get.Close = true // the next request is hours away
	get.Header.Set("User-Agent", request.UserAgent())
	if conditional && f.record.ETag != "" {
		get.Header.Set("If-None-Match", f.record.ETag)
	}
	if conditional && f.record.Modified != "" {
		get.Header.Set("If-Modified-Since", f.record.Modified)
	}
	return get, nil
}

// explain rewrites an error for the log, without the full URL.
func (f *File) explain(err error) error {
	var withURL *url.Error
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("not done within %v", f.options.Timeout)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the download was cut short")
	case errors.As(err, &withURL):
		return withURL.Err
	}
	return err
}

// retryAfter reads seconds or a date (RFC 9110, 10.2.3). A date is compared with the server's clock if it tells it.
func retryAfter(header http.Header, now time.Time) time.Duration {
	value := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 31); err == nil || errors.Is(err, strconv.ErrRange) {
		return min(time.Duration(seconds)*time.Second, maxRetryAfter)
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	if date, err := http.ParseTime(header.Get("Date")); err == nil {
		now = date
	}
	return min(until.Sub(now), maxRetryAfter)
}
