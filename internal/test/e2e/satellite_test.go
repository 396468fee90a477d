package e2e

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

func elementsIn(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

const inventedElements = "../../../addons/testdata"

func satelliteConfig(tnc *fake.TNC, options string) string {
	return "position = [48.15, 16.35]\n" + tcpStation(tnc.Address) + `
[messages]
retries = []
[addons.sysop]
trust = ["N0OWN"]
commands = false
[addons.satellite]
` + options
}

func expectAnswer(t *testing.T, tnc *fake.TNC, from, query, want string) {
	t.Helper()
	tnc.Hear(0, from+">APRS::N0DIG-1  :"+query)
	if _, packet := tnc.Next(); !strings.Contains(packet, ":"+want+"{") {
		t.Fatalf("%s got %s, want %s", query, packet, want)
	}
}

func TestElementsFromAURL(t *testing.T) {
	t.Parallel()
	whole := elementsIn(t, inventedElements, "invented.sat")
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		_, _ = io.WriteString(w, map[string]string{"/whole": whole, "/cut": whole[:len(whole)/2+40], "/page": "<html>Log in"}[r.URL.Path])
	}))
	defer server.Close()
	tnc := fake.NewTCPTNC(t)
	config := func(path string) string { return satelliteConfig(tnc, fmt.Sprintf("url = %q", server.URL+path)) }
	dir := stationtest.Folder(t, map[string]string{"digid.toml": config("/whole"), "rules.lua": standardRules})
	if _, stderr, status := run(t, dir, "", "check", "-c", "."); status != 0 || requests.Load() != 0 {
		t.Fatalf("check: status %d after %d requests: %s", status, requests.Load(), stderr)
	}

	d := startDaemon(t, dir)
	d.await("reloaded")
	expectAnswer(t, tnc, "N0AAA", "sats", "HS1, PB02, PK03, EQ04")
	d.stop()
	d = startDaemon(t, dir)
	d.await("up: ")
	for _, path := range []string{"/cut", "/page"} {
		d.save("digid.toml", config(path))
		d.await("the old elements stay")
	}
	expectAnswer(t, tnc, "N0BBB", "sats", "HS1, PB02, PK03, EQ04")
	if elementsIn(t, dir, "downloaded-elements.txt") != whole || requests.Load() != 3 {
		t.Errorf("the file has changed, or %d requests are not one for each URL", requests.Load())
	}
}

func TestUtleRewritesTheFile(t *testing.T) {
	t.Parallel()
	tnc, old := fake.NewTCPTNC(t), elementsIn(t, inventedElements, "invented.sat")
	newer := elementsIn(t, inventedElements, "newer.tle")
	d := startStation(t, map[string]string{
		"digid.toml": satelliteConfig(tnc, "file = \"own.sat\"\nupdate_file = \"newer.tle\""),
		"rules.lua":  standardRules, "own.sat": old, "newer.tle": newer,
	})
	expectAnswer(t, tnc, "N0OWN", "utle", "Satellites updated: 1")
	d.await("reloaded")
	want := strings.Replace(old, strings.Split(old, "\n")[1], strings.Split(newer, "\n")[2], 1)
	if got := elementsIn(t, d.dir, "own.sat"); got != want || want == old {
		t.Errorf("the file is:\n%s\nwant:\n%s", got, want)
	}
}
