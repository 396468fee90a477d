package web

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"digid/core"
	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

func (r *rig) hearSomeOfEach() {
	r.tnc.Hear(0, "N0ABC-9>APRS,WIDE2-2:!4900.00N/01600.00E>")
	r.tnc.Hear(0, "N0BAD>APRS,WIDE2-2:>noise")
	r.tnc.Hear(0, "N0ABC-9>APRS,N0DIG-1,N0FAR*:!4900.00N/01600.00E>")
}

func TestTrafficHasFatesAndSteps(t *testing.T) {
	r := start(t, nil)
	r.hearSomeOfEach()
	answer := r.traffic("", `"last":3`)
	var got []string
	for _, e := range answer.Entries {
		got = append(got, fmt.Sprint(e.ID, " ", e.Fate, " ", e.By))
	}
	if want := `1 repeated rules.lua:4 "standard"; 2 dropped rules.lua:1 "nuisance"; 3 dropped guard loop`; strings.Join(got, "; ") != want {
		t.Fatalf("got %q", got)
	}
	steps := answer.Entries[0].Steps
	if last := steps[len(steps)-1]; last.Before != "N0ABC-9>APRS,WIDE2-2" || last.After != "N0ABC-9>APRS,N0DIG-1*,WIDE2-1" || last.Rule.Line != 4 {
		t.Errorf("the last step is %+v", last)
	}
	for after, want := range map[int]int{1: 2, 3: 0, 99: 0} {
		if got := r.traffic(fmt.Sprint("?after=", after), "").Entries; len(got) != want {
			t.Errorf("after %d come %d entries, want %d", after, len(got), want)
		}
	}
	r.await("/api/traffic?after=x", http.StatusBadRequest, `{"error":"after is the id`)
}

func TestStatusHeardListAndMetricsAgree(t *testing.T) {
	r := start(t, nil)
	r.await("/api/status", http.StatusOK, `"last_echo":null,"problems":[]`)
	r.hearSomeOfEach()
	r.await("/api/status", http.StatusOK, `"repeated":1,"dropped":2,"stations":2,"last_echo":"2`, `"guards":{"loop":1}`,
		`{"name":"nuisance","file":"rules.lua","line":1,"repeated":0,"dropped":1,"failed":0}`,
		`{"name":"standard","file":"rules.lua","line":4,"repeated":1,"dropped":0,"failed":0}`)
	r.await("/api/heard", http.StatusOK, `"total":2`, `"latitude":49,"longitude":16,"distance_km":111.`, `"bearing":0}`, `"distance_km":null`)
	r.await("/api/history", http.StatusOK, `"step_seconds":5`, `"name":"vhf"`, `"level":[null`)
	r.await("/api/history?span=week", http.StatusBadRequest, "hour or day")
	text := r.await("/metrics", http.StatusOK, `digid_port_heard_total{port="vhf"} 3`, `digid_packets_total{fate="dropped"} 2`,
		`digid_rule_hits_total{file="rules.lua",line="4",result="repeated",rule="standard"} 1`, `digid_guard_drops_total{guard="loop"} 1`)
	for line := range strings.Lines(text) {
		if !regexp.MustCompile(`^(# (HELP|TYPE) )?digid_`).MatchString(line) || strings.Contains(line, "N0ABC") || strings.Contains(line, "N0BAD") {
			t.Errorf("the metrics have the line %s", line)
		}
	}
}

func TestRuleThatSendsTwoCopiesHasOneHit(t *testing.T) {
	r := start(t, map[string]string{"rules.lua": `for _ = 1, 2 do digi.route("twin\255", function(p)
  if p:due() == "CLUB" then return { p:swap(digi.call):delay(0.1), p:swap(digi.call, "WIDE2-1") } end
end) end`})
	r.tnc.Hear(0, "N0ABC>APRS,CLUB:>x")
	r.traffic("", `"resumed":true`)
	r.await("/metrics", http.StatusOK, `result="repeated",rule="twin<0xff>"} 1`, `digid_packets_total{fate="repeated"} 1`)
}

func TestHeldPacketCountsOnlyWhenItsFateIsKnown(t *testing.T) {
	r := start(t, map[string]string{"rules.lua": `digi.route(require("digi.wide").fill_in { viscous = 25 })`})
	r.tnc.Hear(0, "N0ABC>APRS,WIDE1-1:>x")
	r.await("/api/status", http.StatusOK, `"repeated":0,"dropped":0,"stations":1`)
	r.tnc.Hear(0, "N0ABC>APRS,N0FAR*:>x")
	r.await("/api/status", http.StatusOK, `"repeated":0,"dropped":2,"stations":1`, `"viscous":1`)
}

func TestTextFromTheAirStaysText(t *testing.T) {
	r := start(t, nil)
	const sent = "N0BAD>APRS:><b>é<0x1b>[2J<0xff><0xe2><0x80><0xae><0x0a>x"
	r.tnc.Hear(0, sent)
	e := r.traffic("", `"last":1`).Entries[0]
	if e.Text != sent || e.Reason != "says "+sent[len("N0BAD>APRS:"):] || e.Packet != strings.Replace(sent, "é", "<0xc3><0xa9>", 1) {
		t.Errorf("got %+v", e)
	}
	if content := r.await("/api/traffic", http.StatusOK); strings.ContainsAny(content, "<>") {
		t.Errorf("a browser might take %s for markup", content)
	}
}

func TestExplainUsesTheRunningRulesAndSendsNothing(t *testing.T) {
	r := start(t, map[string]string{"rules.lua": testRules + `digi.query("open*", function() error("reached") end)`})
	ask := func(packet string) string { return "/api/explain?packet=" + url.QueryEscape(packet) }
	stationtest.Write(t, r.dir, "rules.lua", "broken(")
	if r.station.ReloadNow(t.Context()) == nil {
		t.Fatal("broken rules loaded")
	}
	r.await(ask("N0ABC>APRS,WIDE2-2:>hi"), http.StatusOK, `"fate":"repeated"`, `"by":"guard duplicate"`, `N0DIG-1*,WIDE2-1"`)
	if content := r.await(ask("N0ABC>APRS::N0DIG-1  :open 123456{1"), http.StatusOK); strings.Contains(content, "taken") {
		t.Errorf("a message was handled: %s", content)
	}
	r.await(ask("nonsense"), http.StatusBadRequest, `{"error":"`)
	r.await(ask(" "), http.StatusBadRequest, "there is no packet")
	r.await(ask(strings.Repeat("x", maxTyped+1)), http.StatusBadRequest, "longer than")
	r.await(ask("N0ABC>APRS:>hi")+"&port=uhf", http.StatusBadRequest, "uhf")
	foreign, _ := r.request(ask("N0ABC>APRS:>hi"), func(q *http.Request) { q.Header.Set("Sec-Fetch-Site", "cross-site") })
	if foreign.StatusCode != http.StatusForbidden {
		t.Errorf("another site got %s", foreign.Status)
	}
	// The first frame at the TNC is this one, and the explanation did not make it a duplicate.
	r.tnc.Hear(0, "N0ABC>APRS,WIDE1-1:>hi")
	r.tnc.Expect(0, "N0ABC>APRS,N0DIG-1*:>hi")
}

func TestHealthAndProblems(t *testing.T) {
	r := start(t, nil)
	r.await("/healthz?strict", http.StatusOK, "ok\n")
	stationtest.Write(t, r.dir, "rules.lua", "\nbroken(")
	r.tnc.Unplug()
	r.await("/healthz", http.StatusOK, "degraded\n", "not what runs: rules.lua:2", "Port vhf is down")
	r.await("/healthz?strict", http.StatusServiceUnavailable, "Port vhf is down")
	r.await("/metrics", http.StatusOK, "digid_load_error 1", `digid_port_up{port="vhf"} 0`)
	r.await("/api/status", http.StatusOK, `"load_error":"rules.lua:2`)

	release := make(chan struct{})
	defer close(release)
	r.station.Post(func() { <-release })
	r.await("/healthz", http.StatusServiceUnavailable, "the station does not answer")
}

func TestSecretsStayOffThePage(t *testing.T) {
	r := start(t, map[string]string{
		"digid.toml": fmt.Sprintf("[ports.is]\ntype = \"aprs-is\"\naddress = %q\npasscode = 31999\n[addons.door]\nkey = \"hunter2\"\n", fake.FreeAddress(t)),
		"addons/door.lua": `local key = digi.options({ key = "" }).key
print(key)
digi.warn("no answer from https://me:" .. key .. "@example.invalid/a?key=" .. key)
digi.status { open = true, by = "\27\226\128\174" }`,
	})
	r.await("/api/traffic", http.StatusOK, "https://*****@example.invalid/a?*****")
	r.await("/api/status", http.StatusOK, `"name":"is"`, `"open":true`, `0x1b\u003e\u003c0xe2`)
	for _, path := range []string{"/api/status", "/api/traffic", "/metrics", "/healthz"} {
		if content := r.await(path, http.StatusOK); regexp.MustCompile(`hunter2|\b31999\b[^:]`).MatchString(strings.ReplaceAll(content, ":31999", "")) {
			t.Errorf("%s shows a secret: %s", path, content)
		}
	}
}

func TestHistoryKeepsAnHourAndADay(t *testing.T) {
	h := newPortHistory()
	now := time.Duration(0)
	for ; now <= 25*time.Hour; now += hourStep {
		level := -40.0
		if now == 25*time.Hour-time.Minute {
			level = -50
			h.heard(-20)
			h.heard(-12)
		}
		h.tick(now, 0.5, 0.25, level)
	}
	if len(h.hour.samples) != 720 || len(h.day.samples) != 288 || h.day.end != 25*time.Hour {
		t.Fatalf("%d and %d samples, the last at %v", len(h.hour.samples), len(h.day.samples), h.day.end)
	}
	busy, quiet := sample{0.5, 0.25, -50, -12}, sample{0.5, 0.25, -40, float32(math.Inf(-1))}
	if h.day.samples[287] != busy || h.day.samples[286] != quiet || h.hour.samples[707] != busy || h.hour.samples[708] != quiet {
		t.Errorf("the day ends with %v and the hour with %v", h.day.samples[286:], h.hour.samples[707:])
	}
}

func TestManualNamesEveryFieldAndMetric(t *testing.T) {
	r := start(t, nil)
	manual, err := os.ReadFile("../../../docs/reference/web.md")
	must(t, err)
	r.hearSomeOfEach()
	r.station.Notify(core.LevelWarning, "test", "a notice")
	r.traffic("", `"last":4`)
	all, _ := json.Marshal(signalData{})
	for _, path := range []string{"status", "traffic", "heard", "history", "explain?packet=N0ABC>APRS:x"} {
		all = append(all, r.await("/api/"+path, http.StatusOK)...)
	}
	all = append(all, r.await("/metrics", http.StatusOK)...)
	for _, found := range regexp.MustCompile(`"(\w+)":|TYPE (digid_\w+)`).FindAllSubmatch(all, -1) {
		name := string(found[1]) + string(found[2])
		if name != string(core.GuardLoop) && !strings.HasPrefix(name, "digid_process_") && !strings.Contains(string(manual), "`"+name+"`") {
			t.Errorf("docs/reference/web.md does not name %s", name)
		}
	}
}
