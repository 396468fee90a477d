package request

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"digid/internal/test/fake"
)

func get(t *testing.T, c Client, address string, timeout time.Duration) (Response, error) {
	u, err := ParseURL(address + "?key=secret")
	if err != nil {
		t.Error(err)
	}
	return c.Do(t.Context(), Request{Method: "GET", URL: u, Headers: http.Header{"X-Key": {"secret"}}, Timeout: timeout})
}

func TestLimits(t *testing.T) {
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { _, _ = fmt.Fprint(w, r.Header) }))
	defer other.Close()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/hang":
			<-r.Context().Done()
		case "/endless":
			for r.Context().Err() == nil {
				_, _ = w.Write(make([]byte, 4096))
			}
		case "/circle":
			http.Redirect(w, r, "/circle", http.StatusFound)
		default:
			http.Redirect(w, r, other.URL, http.StatusFound)
		}
	}))
	defer server.Close()
	for path, want := range map[string]string{"/hang": "not done within 20ms", "/endless": "larger than", "/circle": "too many redirects"} {
		timeout := fake.Patience
		if path == "/hang" {
			timeout = 20 * time.Millisecond
		}
		if r, err := get(t, NewClient(), server.URL+path, timeout); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") || r.Body != nil {
			t.Errorf("%s gave %v", path, err)
		}
	}
	moved, _ := ParseURL(server.URL + "/away")
	post := Request{Method: "POST", URL: moved, Headers: http.Header{}, Body: "alarm", Timeout: fake.Patience}
	if _, err := NewClient().Do(t.Context(), post); err == nil || !strings.Contains(err.Error(), "lose the body") {
		t.Errorf("a redirected POST gave %v", err)
	}
	if r, err := get(t, NewClient(), server.URL+"/away", fake.Patience); err != nil || !strings.Contains(string(r.Body), "digid/") || strings.Contains(string(r.Body), "secret") {
		t.Errorf("the other server got %s, %v", r.Body, err)
	}
}

func TestOnlySoManyAtOnce(t *testing.T) {
	var open atomic.Int32
	release, client := make(chan struct{}), NewClient()
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { open.Add(1); <-release }))
	defer server.Close()
	var requests sync.WaitGroup
	for range AtOnce {
		requests.Go(func() { _, _ = get(t, client, server.URL, fake.Patience) })
	}
	fake.Eventually(t, "the requests", func() bool { return open.Load() == AtOnce })
	if _, err := get(t, client, server.URL, 100*time.Millisecond); err == nil || open.Load() != AtOnce {
		t.Errorf("%v, with %d open", err, open.Load())
	}
	close(release)
	requests.Wait()
}
