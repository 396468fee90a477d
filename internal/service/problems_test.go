//go:build unix

package service

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/internal/config"
	"digid/internal/test/fake"
	"digid/ports"
)

// problemCase raises a problem and clears it.
type problemCase struct {
	title        string
	tables       string
	beforeStart  func(*site)
	raise, clear func(*site)
}

func withAddon(script string, then func(*site)) func(*site) {
	return func(s *site) {
		must(s.t, s.save("addons/club.lua", script))
		then(s)
	}
}

func hears(count int, path string) func(*site) { return func(s *site) { s.hear(count, path) } }

func waits(d time.Duration) func(*site) { return func(s *site) { s.clock.Pass(d) } }

var mended = withAddon("", func(*site) {})

// lossyCard tears each frame that it sends.
type lossyCard struct{}

func (lossyCard) Device() string { return "card" }

func (lossyCard) Run(ctx context.Context, s *ports.Session) error {
	s.Up()
	for link := s.Links()[0]; link.Wait(ctx); link.Finish(nil) {
		link.Take()
		link.Underrun()
	}
	return nil
}

// moodyTNC has a fault after every other frame that it is given.
type moodyTNC struct{ ports.Driver }

func (moodyTNC) Run(ctx context.Context, s *ports.Session) error {
	s.Up()
	for link, n := s.Links()[0], 0; link.Wait(ctx); n++ {
		link.Take()
		link.SetFault([]string{"it sulks", ""}[n%2])
		link.Finish(nil)
	}
	return nil
}

var problemCases = map[string]problemCase{
	"files": {
		title: "The saved files are not what runs",
		raise: func(s *site) { _ = s.save("rules.lua", "broken(") },
		clear: func(s *site) { must(s.t, s.save("rules.lua", standardRules)) },
	},
	"state-damaged": {
		title:       "The stored state was damaged",
		beforeStart: func(s *site) { s.write("state/state.db", strings.Repeat("garbage ", 4096)) },
		clear:       func(s *site) { must(s.t, os.Remove(filepath.Join(s.dir, "state/state.db.damaged-1"))) },
	},
	"state-unsaved": {
		title: "The state cannot be saved",
		raise: withAddon(`digi.on("heard", function(p) digi.store.set("last", p.info) digi.store.sync() end)`, func(s *site) {
			fake.Eventually(s.t, "a folder to take the file's place", func() bool {
				_ = os.Remove(filepath.Join(s.dir, "state/state.db")) // the station may write it again at any moment
				return os.MkdirAll(filepath.Join(s.dir, "state/state.db/in the way"), 0o755) == nil
			})
			s.hear(1, "WIDE1-1")
		}),
		clear: func(s *site) {
			must(s.t, os.RemoveAll(filepath.Join(s.dir, "state/state.db")))
			s.hear(1, "WIDE1-1")
		},
	},
	"script-fails": {
		title: "The function at rules.lua:1 keeps failing",
		raise: func(s *site) {
			must(s.t, s.save("rules.lua", `digi.route(function(p) return p:due() == "ODD" and p.sorce end) `+standardRules))
			s.hear(3, "ODD")
		},
		clear: hears(1, "WIDE1-1"),
	},
	"script-rests": {
		title: "The function at addons/club.lua:1 is paused",
		raise: withAddon(`digi.on("heard", function(p) while p:due() == "ODD" do end end)`, hears(3, "ODD")),
		clear: mended,
	},
	"script-off": {
		title: "Add-on club is suspended",
		raise: withAddon(`digi.on("heard", function(p) return p:due() == "ODD" and p.sorce end)`, hears(3, "ODD")),
		clear: waits(11 * time.Minute),
	},
	"script-memory": {
		title: "Add-on club has run out of memory",
		raise: withAddon(`local t = {} digi.on("heard", function(p) t[#t + 1] = p:due() == "ODD" and ("x"):rep(1e6) end)`, hears(45, "ODD")),
		clear: mended,
	},
	"store-full": {
		title: "Add-on club has filled its digi.store",
		raise: withAddon(`digi.on("heard", function(p)
  if p:due() == "ODD" then digi.store.set(p.info, ("x"):rep(1e6)) elseif p:due() == "TIDY" then digi.store.set(">packet 1", nil) end
end)`, hears(35, "ODD")),
		clear: hears(1, "TIDY"),
	},
	"script": {
		title: "The door is open",
		raise: withAddon(`digi.on("heard", function(p) digi.problem("The door is open", p:due() == "ODD" and "so says " .. p.source or nil) end)`, hears(1, "ODD")),
		clear: hears(1, "WIDE1-1"),
	},
	"port-down": {
		title: "Port vhf is down",
		raise: func(s *site) { s.tnc.Unplug() },
		clear: func(s *site) { s.tnc.Plug() },
	},
	"port-fault": {
		title:       "Port vhf may not work",
		beforeStart: func(s *site) { s.adapt = func(c *config.Config) { c.Ports[0].Driver = moodyTNC{lossyCard{}} } },
		raise:       hears(1, "WIDE1-1"),
		clear:       hears(1, "WIDE1-1"),
	},
	"port-deaf": {
		title: "Port vhf hears nothing",
		raise: func(s *site) { s.hear(20, "WIDE1-1"); s.clock.Pass(31 * time.Minute) },
		clear: hears(1, "WIDE1-1"),
	},
	"audio-lost": {
		title:       "Port vhf loses audio",
		beforeStart: func(s *site) { s.adapt = func(c *config.Config) { c.Ports[0].Driver = lossyCard{} } },
		raise:       hears(1, "WIDE1-1"),
		clear:       waits(11 * time.Minute),
	},
	"airtime": {
		title: "Port vhf drops beacons for want of airtime",
		raise: withAddon(`digi.on("heard", function(p) for i = 1, p:due() == "ODD" and 200 or 0 do digi.send(">" .. i, { beacon = true }) end end)`, hears(1, "ODD")),
		clear: waits(6 * time.Minute),
	},
	"repeats-nothing": {
		title: "The rules repeat nothing",
		raise: func(s *site) {
			// The trial sees nothing wrong, and what an add-on repeats does not count.
			must(s.t, s.save("rules.lua", `digi.route(function(p) return p.info:find("packet") and p:due() ~= "WIDE1-1" and digi.drop("x") end) `+standardRules))
			must(s.t, s.save("addons/club.lua", `digi.route(function(p) return p:due() == "CLUB" and p:swap(digi.call) end)`))
			for range 20 {
				s.hear(1, "WIDE2-2")
				s.hear(1, "CLUB")
			}
		},
		clear: hears(1, "WIDE1-1"),
	},
	"repeats-more": {
		title: "The rules repeat far more",
		raise: func(s *site) {
			s.hear(12, "N0FAR")
			must(s.t, s.save("rules.lua", `digi.route(function(p) return p:due() and p:swap(digi.call) end)`))
			must(s.t, s.ReloadNow(s.t.Context()))
		},
		clear: waits(25 * time.Hour),
	},
}

func TestEachProblemIsRaisedSeenEverywhereAndCleared(t *testing.T) {
	if kinds := slices.Sorted(maps.Keys(problemCases)); !slices.Equal(kinds, slices.Sorted(slices.Values(config.ProblemKinds))) {
		t.Errorf("only these kinds are tested: %v", kinds)
	}
	for kind, c := range problemCases {
		t.Run(kind, func(t *testing.T) {
			s := newSite(t, c.tables)
			t.Parallel()
			if c.beforeStart != nil {
				c.beforeStart(s)
			}
			if s.start(); c.raise != nil {
				s.awaitProblem(kind, c.title, false)
				c.raise(s)
			}
			s.awaitProblem(kind, c.title, true)
			if told := s.console("ask told " + kind); told != "true\n" {
				t.Errorf("scripts were told %q", told)
			}
			c.clear(s)
			s.awaitProblem(kind, c.title, false)
			if told := s.console("ask told " + kind); told != "false\n" {
				t.Errorf("scripts were last told %q", told)
			}
		})
	}
}

func (s *site) awaitProblem(kind, title string, standing bool) {
	s.t.Helper()
	fake.Eventually(s.t, "the console and "+title, func() bool { return strings.Contains(s.console("status"), "PROBLEM: "+title) == standing })
	for place, shows := range map[string]func() bool{
		"systemd": func() bool { return strings.Contains(*s.statusLine.Load(), title) },
		"the metrics": func() bool {
			return strings.Contains(s.get("/metrics"), `digid_problem_since_timestamp_seconds{kind="`+kind+`"`)
		},
		"the page": func() bool { return strings.Contains(s.get("/api/status"), `"title":"`+title+`"`) },
		"healthz": func() bool {
			answer := s.get("/healthz?strict")
			return strings.HasPrefix(answer, "503") && strings.Contains(answer, title)
		},
	} {
		fake.Eventually(s.t, place+map[bool]string{true: " to show ", false: " to drop "}[standing]+title, func() bool { return shows() == standing })
	}
}

func TestAKindOfProblemCanBeIgnored(t *testing.T) {
	s := newSite(t, "[problems]\nignore = ['files']\n")
	s.start()
	if err := s.save("rules.lua", "broken("); err == nil || strings.Contains(s.console("status"), "PROBLEM") {
		t.Errorf("%v, and %s", err, s.console("status"))
	}
}

func TestTheConsoleAndThePageListWhatASaveChanges(t *testing.T) {
	s := newSite(t, "")
	s.start()
	s.hear(3, "CLUB")
	s.hear(2, "WIDE1-1")
	s.hear(4, "WIDE2-2")
	s.write("rules.lua", `digi.route("club", function(p) return p:due() == "CLUB" and p:swap(digi.call) end)
digi.route(function(p) return p:due() == "WIDE1-1" and digi.drop("no fill-in") end)
`+standardRules)
	const summary = "of the last 9 packets, 3 more are repeated and 2 fewer; airtime "
	for _, show := range []func() string{func() string { return s.console("changes") }, func() string { return s.get("/api/changes") }} {
		fake.Eventually(t, "the changes", func() bool { return strings.Contains(show(), summary) })
		if text := show(); strings.Count(text, "packet 1") != 1 || strings.Count(text, "no fill-in") != 2 || strings.Contains(text, "packet 6") {
			t.Errorf("got %s", text)
		}
	}
}
