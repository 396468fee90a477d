package web

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"

	"digid/core"
	"digid/internal/config"
	"digid/internal/station"
	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

const testRules = `digi.route("nuisance", function(p)
  if p.source == "N0BAD" then return digi.drop("says " .. p.info) end
end)
digi.route("standard", require("digi.wide").standard())
`

// rig is a live station with a TNC and a page.
type rig struct {
	t            *testing.T
	dir, address string
	tnc          *fake.TNC
	station      *station.Station

	mu  sync.Mutex
	log strings.Builder
}

// newRig writes the files. A text for digid.toml is added to the configuration, inside [web].
func newRig(t *testing.T, files map[string]string) *rig {
	r := &rig{t: t, address: fake.FreeAddress(t), tnc: fake.NewTCPTNC(t), dir: t.TempDir()}
	stationtest.Write(t, r.dir, "rules.lua", testRules)
	for name, text := range files {
		stationtest.Write(t, r.dir, name, text)
	}
	r.configure(webTable(r.address) + files["digid.toml"])
	return r
}

func webTable(address string) string { return fmt.Sprintf("[web]\nlisten = %q\n", address) }

func (r *rig) configure(tables string) {
	stationtest.Write(r.t, r.dir, "digid.toml", fmt.Sprintf(`callsign = "N0DIG-1"
position = [48, 16]
rules = "rules.lua"
[ports.vhf]
type = "kiss-tcp"
address = %q
%s`, r.tnc.Address, tables))
}

func (r *rig) run() *rig {
	r.station = station.New(station.Options{Path: r.dir, Services: []station.Service{NewServer(), r}})
	ctx, stop := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		if err := r.station.Run(ctx); err != nil {
			r.t.Error(err)
		}
	}()
	r.t.Cleanup(func() {
		stop()
		fake.Receive(r.t, done, "the station to stop")
	})
	r.awaitLog("vhf: up")
	return r
}

func start(t *testing.T, files map[string]string) *rig {
	t.Parallel()
	r := newRig(t, files).run()
	r.awaitLog("the page is at http://" + r.address)
	return r
}

func (r *rig) Configure(*station.Station, *config.Config) {}

func (r *rig) Close() {}

func (r *rig) Observe(e core.Event) {
	if e.Notice != nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		fmt.Fprintf(&r.log, "%s: %s\n", e.Notice.Source, e.Notice.Text)
	}
}

func (r *rig) awaitLog(text string) {
	r.t.Helper()
	fake.Eventually(r.t, text, func() bool {
		r.mu.Lock()
		defer r.mu.Unlock()
		return strings.Contains(r.log.String(), text)
	})
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var client = &http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: fake.Patience}

func (r *rig) request(path string, change func(*http.Request)) (*http.Response, string) {
	r.t.Helper()
	request, err := http.NewRequest(http.MethodGet, "http://"+r.address+path, nil)
	must(r.t, err)
	if change != nil {
		change(request)
	}
	response, err := client.Do(request)
	must(r.t, err)
	content, err := io.ReadAll(response.Body)
	must(r.t, err)
	must(r.t, response.Body.Close())
	return response, string(content)
}

// await asks until the answer has this status and holds all these parts.
func (r *rig) await(path string, status int, parts ...string) (content string) {
	r.t.Helper()
	found := false
	defer func() {
		if !found {
			r.t.Logf("the last answer was %.4000s", content)
		}
	}()
	fake.Eventually(r.t, fmt.Sprintf("%.80s to give %d and %q", path, status, parts), func() bool {
		var response *http.Response
		response, content = r.request(path, nil)
		found = response.StatusCode == status
		for _, part := range parts {
			found = found && strings.Contains(content, part)
		}
		return found
	})
	return content
}

type trafficAnswer struct {
	Run     string
	Last    uint64
	Entries []struct {
		ID                                   uint64
		Kind, Text, Packet, Fate, By, Reason string
		Steps                                []stepData
	}
}

func (r *rig) traffic(query, part string) (answer trafficAnswer) {
	r.t.Helper()
	must(r.t, json.Unmarshal([]byte(r.await("/api/traffic"+query, http.StatusOK, part)), &answer))
	return answer
}
