package fetch

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

var start = time.Date(2026, 3, 14, 12, 0, 0, 0, time.UTC)

// rig is a server on loopback and a file that holds "good old".
type rig struct {
	*testing.T
	Options
	server   *httptest.Server
	requests atomic.Int32
}

func newRig(t *testing.T, handler http.HandlerFunc) *rig {
	r := &rig{T: t}
	r.server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		r.requests.Add(1)
		handler(w, request)
	}))
	t.Cleanup(r.server.Close)
	r.Options = Options{URL: r.server.URL + "/list?key=secret", Path: filepath.Join(t.TempDir(), "list"), MaxSize: 1000}
	r.Check = func(data []byte) error {
		if !bytes.HasPrefix(data, []byte("good")) {
			return errors.New("no good")
		}
		return nil
	}
	r.write("good old")
	return r
}

func (r *rig) write(content string) {
	if err := os.WriteFile(r.Path, []byte(content), 0o644); err != nil {
		r.Fatal(err)
	}
}

func (r *rig) file() *File {
	f, err := New(r.Options)
	if err != nil {
		r.Fatal(err)
	}
	return f
}

// refresh starts afresh each time, as after a restart.
func (r *rig) refresh(now time.Time, want Outcome, content string) Result {
	r.Helper()
	before := r.requests.Load()
	result := r.file().Refresh(r.Context(), now)
	data, _ := os.ReadFile(r.Path)
	if result.Outcome != want || string(data) != content || (result.Err != nil) != (want == Failed) || want == NotDue && r.requests.Load() != before {
		r.Fatalf("%+v and the file holds %q; want %s and %q", result, data, want, content)
	}
	return result
}

func serveGood(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "good new") }

func TestConditionalRequests(t *testing.T) {
	var bodies atomic.Int32
	r := newRig(t, func(w http.ResponseWriter, request *http.Request) {
		const modified = "Sat, 14 Mar 2026 10:00:00 GMT"
		if !strings.HasPrefix(request.UserAgent(), "digid/") {
			t.Errorf("User-Agent %q", request.UserAgent())
		}
		if request.Header.Get("If-None-Match") == `"1"` && request.Header.Get("If-Modified-Since") == modified {
			w.WriteHeader(http.StatusNotModified)
			return
		}
		bodies.Add(1)
		w.Header().Set("ETag", `"1"`)
		w.Header().Set("Last-Modified", modified)
		serveGood(w, request)
	})
	next := r.refresh(start, Updated, "good new").Next
	if next.Sub(start) != 24*time.Hour {
		t.Errorf("next at %v", next)
	}
	r.refresh(next.Add(-time.Second), NotDue, "good new")
	next = r.refresh(next, Unchanged, "good new").Next
	if bodies.Load() != 1 {
		t.Errorf("the same content was sent %d times", bodies.Load())
	}
	r.write("damaged")
	r.refresh(next, Updated, "good new")
	r.URL += "&other"
	r.refresh(next, Unchanged, "good new")
}

func TestFailuresKeepTheFile(t *testing.T) {
	status := func(code int) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(code) }
	}
	for want, handler := range map[string]http.HandlerFunc{
		"404 Not Found": status(404), "304 Not Modified": status(304), "empty": status(200),
		"no good": func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<html>") },
		"cut short": func(w http.ResponseWriter, request *http.Request) {
			w.Header().Set("Content-Length", "100")
			serveGood(w, request)
		},
		"larger than 1000": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Encoding", "gzip")
			packed := gzip.NewWriter(w)
			_, _ = io.WriteString(packed, strings.Repeat("good", 251))
			_ = packed.Close()
		},
		"too many redirects": func(w http.ResponseWriter, request *http.Request) {
			http.Redirect(w, request, "/again", http.StatusFound)
		},
		"not done within": func(w http.ResponseWriter, request *http.Request) {
			serveGood(w, request)
			w.(http.Flusher).Flush()
			<-request.Context().Done()
		},
	} {
		r := newRig(t, handler)
		if want == "not done within" {
			r.Timeout = 100 * time.Millisecond
		}
		if err := r.refresh(start, Failed, "good old").Err; !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

func TestBackOff(t *testing.T) {
	r := newRig(t, func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusInternalServerError) })
	pauses := func(unit time.Duration, wanted ...time.Duration) {
		now := start
		for _, want := range wanted {
			result := r.refresh(now, Failed, "good old")
			if result.Next.Sub(now) != want*unit || strings.Contains(result.Err.Error(), "secret") {
				t.Errorf("paused %v, want %v: %v", result.Next.Sub(now), want*unit, result.Err)
			}
			now = result.Next
			r.refresh(now.Add(-time.Second), NotDue, "good old")
		}
	}
	pauses(time.Hour, 2, 4, 8, 16, 24, 24)
	r.server.Close()
	r.URL += "&other"
	pauses(time.Minute, 5, 10, 20)
}

func TestRetryAfter(t *testing.T) {
	for value, want := range map[string]time.Duration{
		"36000": 10 * time.Hour, "Sat, 01 Jan 2000 09:00:00 GMT": 9 * time.Hour,
		"1": MinInterval, "soon": MinInterval, "99999999999999999999": maxRetryAfter,
	} {
		r := newRig(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Date", "Sat, 01 Jan 2000 00:00:00 GMT")
			w.Header().Set("Retry-After", value)
			w.WriteHeader(http.StatusTooManyRequests)
		})
		if got := r.refresh(start, Failed, "good old").Next.Sub(start); got != want {
			t.Errorf("%s: paused %v, want %v", value, got, want)
		}
	}
}

func TestClockSetBack(t *testing.T) {
	r := newRig(t, serveGood)
	r.refresh(start.AddDate(10, 0, 0), Updated, "good new")
	f := r.file()
	first, second := f.Refresh(t.Context(), start), f.Refresh(t.Context(), start.Add(24*time.Hour))
	if first.Outcome != NotDue || second.Outcome != Unchanged {
		t.Errorf("%+v, then %+v", first, second)
	}
}

func TestRunReportsAndStops(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var got Result
	newRig(t, serveGood).file().Run(ctx, func(result Result) {
		got = result
		cancel()
	})
	if got.Outcome != Updated {
		t.Errorf("%+v", got)
	}
}

func TestBadOptions(t *testing.T) {
	good := newRig(t, serveGood).Options
	for i, change := range []func(*Options){
		func(o *Options) { o.URL = "" },
		func(o *Options) { o.URL = "ftp://127.0.0.1/list" },
		func(o *Options) { o.URL = "127.0.0.1/list" },
		func(o *Options) { o.Check = nil },
		func(o *Options) { o.Interval = time.Minute },
		func(o *Options) { o.MaxSize = -1 },
	} {
		o := good
		change(&o)
		if _, err := New(o); err == nil {
			t.Errorf("change %d was accepted", i)
		}
	}
}
