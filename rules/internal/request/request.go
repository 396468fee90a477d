// Package request makes the HTTP requests of scripts, within limits of time, size and redirects.
package request

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"digid/internal/version"
)

const (
	// MaxBody is the most bytes that a request sends, and the most that it takes.
	MaxBody = 1 << 20
	// AtOnce is how many requests of one client are under way. The others wait, within their own time.
	AtOnce = 4

	maxRedirects = 5
	maxHeaders   = 64 << 10
)

// Request is one request.
type Request struct {
	Method  string
	URL     *url.URL
	Headers http.Header
	Body    string
	Timeout time.Duration
}

// Response is what the server said, with any status.
type Response struct {
	Status int
	Body   []byte
}

var transport = &http.Transport{Proxy: http.ProxyFromEnvironment, DisableKeepAlives: true, MaxResponseHeaderBytes: maxHeaders}

// Client makes the requests of one script. It is safe for concurrent use.
type Client struct{ slots chan struct{} }

// NewClient returns a client with no request under way.
func NewClient() Client { return Client{make(chan struct{}, AtOnce)} }

// ParseURL takes only what a request can go to. Its error leaves the URL out, which may hold a key.
func ParseURL(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || strings.ContainsRune(text, ' ') {
		return nil, errors.New(`the url must be like "https://example.org/path", with no spaces; give values in query`)
	}
	return u, nil
}

// Do waits for a response. No error names the URL.
func (c Client) Do(ctx context.Context, r Request) (Response, error) {
	ctx, cancel := context.WithTimeout(ctx, r.Timeout)
	defer cancel()
	response, err := c.do(ctx, r)
	if withURL, ok := errors.AsType[*url.Error](err); ok {
		err = withURL.Err
	}
	if err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		err = fmt.Errorf("not done within %v", r.Timeout)
	}
	return response, err
}

func (c Client) do(ctx context.Context, r Request) (Response, error) {
	select {
	case c.slots <- struct{}{}:
		defer func() { <-c.slots }()
	case <-ctx.Done():
		return Response{}, ctx.Err()
	}
	request, err := http.NewRequestWithContext(ctx, r.Method, r.URL.String(), strings.NewReader(r.Body))
	if err != nil {
		return Response{}, err
	}
	if request.Header = r.Headers.Clone(); request.Header.Get("User-Agent") == "" {
		request.Header.Set("User-Agent", UserAgent())
	}
	response, err := (&http.Client{Transport: transport, CheckRedirect: CheckRedirect}).Do(request)
	if err != nil {
		return Response{}, err
	}
	defer func() { _ = response.Body.Close() }() // it was only read
	body, err := io.ReadAll(io.LimitReader(response.Body, MaxBody+1))
	if len(body) > MaxBody {
		err = fmt.Errorf("the answer is larger than %d bytes", MaxBody)
	}
	if err != nil {
		return Response{Status: response.StatusCode}, err
	}
	return Response{response.StatusCode, body}, nil
}

// UserAgent is how digid names itself to a server.
func UserAgent() string { return "digid/" + version.Number + " (APRS digipeater)" }

// CheckRedirect bounds redirects, and lets no key in a URL or a header go to another server.
func CheckRedirect(next *http.Request, before []*http.Request) error {
	if next.Header.Del("Referer"); next.URL.Host != before[0].URL.Host {
		for name := range next.Header {
			if name != "User-Agent" && name != "Content-Type" && name != "Accept" && !strings.HasPrefix(name, "If-") {
				next.Header.Del(name)
			}
		}
	}
	switch {
	case len(before) > maxRedirects:
		return errors.New("too many redirects")
	case next.Method != before[0].Method && next.Response.StatusCode != http.StatusSeeOther:
		return fmt.Errorf("the server redirects with %d, which would lose the body; use the new address", next.Response.StatusCode)
	case before[len(before)-1].URL.Scheme == "https" && next.URL.Scheme != "https":
		return errors.New("the server redirects from https to plain http")
	}
	return nil
}
