package web

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"os"
	"runtime/pprof"
	"strings"
	"sync"
	"testing"
	"time"

	"digid/core"
	"digid/internal/config"
	"digid/internal/test/fake"
)

func TestHostHeaderIsChecked(t *testing.T) {
	r := start(t, map[string]string{"digid.toml": `hosts = ["Digi.Example.org"]`})
	for host, allowed := range map[string]bool{
		"localhost:8073": true, "LOCALHOST.": true, "[::1]:8073": true, "[::1]": true, "192.0.2.7": true, "digi.example.org:443": true,
		"evil.example": false, "localhost.evil.example:8073": false, "127.0.0.1.evil.example": false, "example.org": false, ":8073": false,
	} {
		for _, path := range []string{"/", "/api/status", "/metrics", "/healthz"} {
			response, content := r.request(path, func(q *http.Request) { q.Host = host })
			if (response.StatusCode == http.StatusOK) != allowed || !allowed && !strings.Contains(content, "hosts under [web]") {
				t.Errorf("%s%s gave %s: %.100s", host, path, response.Status, content)
			}
		}
	}
}

func FuzzHostNames(f *testing.F) {
	for _, seed := range []string{"localhost:1", "[::1]:80", "a.b.", "[", "1.2.3.4:5:6", "fe80::1%eth0"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, label string) {
		if header := label + ".evil.example:80"; !strings.ContainsAny(label, ":[]") && (hostNames{"localhost"}).allow(header) {
			t.Errorf("%q is allowed", header)
		}
	})
}

func TestOnlyReadsAndOnlyItsOwnFiles(t *testing.T) {
	r := start(t, nil)
	for _, method := range []string{http.MethodPost, http.MethodPut, http.MethodDelete} {
		if response, _ := r.request("/api/status", func(q *http.Request) { q.Method = method }); response.StatusCode != http.StatusMethodNotAllowed {
			t.Errorf("%s gave %s", method, response.Status)
		}
	}
	for _, path := range []string{"/digid.toml", "/../server.go", "/api/", "/page/main.js"} {
		r.await(path, http.StatusNotFound)
	}
	files, err := fs.Glob(page, "page/*.*")
	must(t, err)
	below, err := fs.Glob(page, "page/*/*")
	must(t, err)
	for _, file := range append(files, below...) {
		response, _ := r.request(strings.TrimPrefix(file, "page"), nil)
		if h := response.Header; response.StatusCode != http.StatusOK || h.Get("Content-Type") == "" || !strings.HasPrefix(h.Get("Content-Security-Policy"), "default-src 'none'") {
			t.Errorf("%s gave %s with %v", file, response.Status, h)
		}
	}
}

func listening(address string) bool {
	conn, err := net.Dial("tcp", address)
	return err == nil && conn.Close() == nil
}

func goroutinesOf(function string) bool {
	var stacks bytes.Buffer
	_ = pprof.Lookup("goroutine").WriteTo(&stacks, 1) // a buffer takes everything
	return strings.Contains(stacks.String(), function)
}

// It is not parallel, because it looks at the goroutines of the whole process.
func TestFollowsTheConfiguration(t *testing.T) {
	r := newRig(t, nil)
	r.configure("")
	r.run()
	idle := func() bool { return !goroutinesOf("web.(*site)") && !goroutinesOf("web.driver") }
	if listening(r.address) || !idle() {
		t.Fatal("something runs without [web]")
	}

	squatter, err := net.Listen("tcp", r.address)
	must(t, err)
	r.configure(webTable(r.address))
	r.awaitLog("web: there is no page: listen tcp " + r.address)
	r.tnc.Hear(0, "N0ABC>APRS,WIDE1-1:>a")
	r.tnc.Expect(0, "N0ABC>APRS,N0DIG-1*:>a")
	must(t, squatter.Close())
	r.awaitLog("the page is at http://" + r.address)
	if idle() {
		t.Error("the server's goroutines were not found")
	}

	old := r.address
	r.address = fake.FreeAddress(t)
	r.configure(webTable(r.address))
	r.awaitLog("the page is at http://" + r.address)
	r.traffic("", `"fate":"repeated"`)
	if listening(old) {
		t.Error("the old address is still open")
	}

	r.configure("")
	fake.Eventually(t, "the server to end", func() bool { return idle() && !listening(r.address) })
}

func TestStuckClientsStopNeitherRepeatsNorOtherClients(t *testing.T) {
	r := start(t, nil)
	const sources = maxTraffic + maxHeard
	for i := range sources {
		r.tnc.Hear(0, fmt.Sprintf("N%05d>APRS:>%s", i, strings.Repeat("<0x01>", 200)))
	}
	entries := r.traffic("", fmt.Sprintf(`"last":%d`, sources)).Entries
	if len(entries) != maxTraffic || entries[0].ID != sources-maxTraffic+1 || !strings.HasPrefix(entries[0].Text, fmt.Sprintf("N%05d>", sources-maxTraffic)) {
		t.Errorf("%d entries, from %+v", len(entries), entries[0])
	}
	if heard := r.await("/api/heard", http.StatusOK, fmt.Sprintf(`"total":%d`, sources)); strings.Count(heard, `"call"`) != maxHeard {
		t.Errorf("%d stations in the answer", strings.Count(heard, `"call"`))
	}

	// Half never finish their request, and half never read the answer.
	var stuck []net.Conn
	for i := range 2 * maxConnections {
		conn, err := net.Dial("tcp", r.address)
		must(t, err)
		defer func() { _ = conn.Close() }()
		_, err = io.WriteString(conn, "GET /api/traffic HTTP/1.1\r\nHost: localhost\r\n"+strings.Repeat("\r\n", i%2))
		must(t, err)
		stuck = append(stuck, conn)
	}
	r.tnc.Hear(0, "N0ABC>APRS,WIDE1-1:>through")
	r.tnc.Expect(0, "N0ABC>APRS,N0DIG-1*:>through")
	r.await("/api/status", http.StatusOK, `"repeated":1,`)

	must(t, stuck[0].SetReadDeadline(time.Now().Add(patience/4)))
	if _, err := io.Copy(io.Discard, stuck[0]); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Error("the oldest stuck client did not have to make room")
	}
}

func TestRequestsShareOneSnapshot(t *testing.T) {
	taken := 0
	s := snapshots{lock: newTurnstile(), take: func(*snapshot) (*snapshot, error) { taken++; return &snapshot{}, nil }}
	began := time.Now()
	var requests sync.WaitGroup
	for range 1000 {
		requests.Go(func() { _, _ = s.get(t.Context()) })
	}
	requests.Wait()
	if most := 1 + int(time.Since(began)/snapshotLife); taken < 1 || taken > most {
		t.Errorf("%d snapshots, want at most %d", taken, most)
	}
}

func BenchmarkObserve(b *testing.B) {
	rule := core.Rule{Name: "standard", File: "rules.lua", Line: 4}
	event := core.Event{Decision: &core.Decision{Steps: []core.Step{
		{Guard: core.GuardLoop, Result: core.ResultPassed}, {Rule: rule, Result: core.ResultSent},
	}}}
	on, off := &Server{site: &site{record: newRecord()}}, NewServer()
	on.site.record.reloaded(nil)
	off.Configure(nil, &config.Config{})
	for name, s := range map[string]*Server{"on": on, "off": off} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				s.Observe(event)
			}
		})
	}
}
