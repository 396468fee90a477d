package rules_test

import (
	"slices"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

// witness is an add-on that listens to the rules, and shows what of the station they can change.
const witness = `digi.on("club.event", function() digi.send(">from the listener") digi.store.set("told", true) end)
digi.query("look", function()
  print("look", digi.port("1").muted, digi.heard.count(), digi.position().latitude, digi.store.get("told"))
  digi.lock("door", function(release) print("look", "lock") release() end)
end)`

// trace plays a query whose handler has this body, and returns all that can be seen of the station afterwards.
func trace(t *testing.T, body string) (seen []string, problems string) {
	t.Helper()
	record, err := stationtest.Play(t, station(t, `local timer = digi.after(30, function() print("timer") end)
local line = digi.gpio { line = 17, output = true }
digi.store.set("old", 1)
digi.query("do", function(q) `+body+` end)
digi.after(200, function() print(table.concat(digi.store.keys(), ","), #digi.memory.keys(), line:get()) end)
digi.on("beacon", function() print("beacon") end)`, "digid.toml", "[addons.witness]", "addons/witness.lua", witness), `
0 rx 1 N0XYZ>APRS:>heard
1 rx 1 N0ABC>APRS::N0DIG-1  :do{1
2 rx 1 N0ABC>APRS::N0DIG-1  :look
2.5 rx 1 N0DEF>APRS::N0DIG-1  :?aprst
300 end`)
	if err != nil {
		t.Fatal(err)
	}
	told := slices.DeleteFunc(record.Notices, func(n string) bool { return slices.Contains(record.Problems, n) })
	return append(record.Sent, told...), strings.Join(record.Problems, "\n")
}

func TestACallsEffectsHappenTogetherOrNotAtAll(t *testing.T) {
	nothing, _ := trace(t, "")
	for _, effect := range []string{
		`digi.send(">x")`, `q:reply("x")`, `q:reply { info = ">x", now = true }`, `q:reject()`, `q:withhold()`, `q:pass { text = "?aprsd" }`,
		`digi.message { to = "N0SYS", text = "x" }`, `digi.beacon()`, `digi.ask("?aprsd", { show = print })`, `digi.exit()`,
		`digi.store.set("new", 1)`, `digi.store.set("old", nil)`, `digi.memory.set("new", 1)`, `digi.store.sync(print)`,
		`digi.mute("1", true)`, `digi.heard.clear()`, `digi.set_position { latitude = 1, longitude = 2 }`,
		`digi.after(1, function() print("x") end)`, `digi.every(100, function() print("x") end)`, `timer:stop()`, `line:set(true)`,
		`digi.lock("door", function() print("x") end)`, `digi.emit("club.event")`,
		`digi.run({ "true" }, function() print("x") end)`, `digi.read("rules.lua", { done = function() print("x") end })`,
	} {
		t.Run(effect, func(t *testing.T) {
			t.Parallel()
			for _, end := range []string{``, `error("an ordinary mistake")`} {
				if seen, _ := trace(t, effect+" "+end); slices.Equal(seen, nothing) {
					t.Errorf("before %q it had no effect", end)
				}
			}
			for _, end := range []string{`pcall(string.rep, "x", 1e7)`, `for _ = 1, 2000 do pcall(digi.resend, "N0ABC") end`} {
				if seen, problems := trace(t, effect+" "+end); !slices.Equal(seen, nothing) || !strings.Contains(problems, "rules.lua:4: ") {
					t.Errorf("before %q it left %q, and %q", end, seen, problems)
				}
			}
		})
	}
}

func TestEndlessRepliesSendNothing(t *testing.T) {
	nothing, _ := trace(t, "")
	for _, body := range []string{
		`while true do q:reply("line") end`,
		`q:reply("first") while true do end`,
		`while true do q:reply(("x"):rep(1e6)) end`,
		`while true do digi.emit("club.event") end`,
	} {
		if seen, problems := trace(t, body); !slices.Equal(seen, nothing) || problems == "" {
			t.Errorf("%s left %q, and %q", body, seen, problems)
		}
	}
}

func TestACallReadsWhatItHasWritten(t *testing.T) {
	seen, problems := trace(t, `digi.store.set("new", 2) digi.store.set("old", nil) digi.mute("2", true)
digi.set_position { latitude = 1, longitude = 2 } q:reply { "a", "b" }
print(digi.store.get("new"), digi.store.get("old"), table.concat(digi.store.keys()), digi.port("2").muted, digi.position().longitude, q.replies,
  digi.heard.clear { call = "N0XYZ" }, digi.heard.clear(), digi.heard.count(), digi.heard.get("N0XYZ"), #digi.heard.list())`)
	if !slices.Contains(seen, "2 nil new true 2 2 1 0 0 nil 0") {
		t.Errorf("got %q, and %q", seen, problems)
	}
}

func TestALoadChangesNothingUntilItStarts(t *testing.T) {
	const show = `digi.query("show", function() print("show", digi.store.get("a"), digi.store.get("b"), digi.memory.get("a")) end)`
	s := stationtest.Start(t, station(t, show+` digi.store.set("a", 1) digi.on("stop", function() digi.store.set("b", "from stop") end)`), noon)
	const edit = show + ` digi.store.set("a", digi.store.get("a") + 1) digi.store.set("b", "default") digi.memory.set("a", 2) digi.send(">x", { ports = "1" })`
	stationtest.Write(t, s.Dir, "rules.lua", edit+` error("a slip")`)
	if err := s.TryReload(); err == nil {
		t.Fatal("the slip loaded")
	}
	s.Hear("1", "N0ABC>APRS::N0DIG-1  :show")
	s.ExpectSent()
	stationtest.Write(t, s.Dir, "rules.lua", edit)
	s.Reload()
	s.Hear("1", "N0DEF>APRS::N0DIG-1  :show")
	s.ExpectSent("0 >x")
	if want := []string{"show 1 nil nil", "show 2 from stop 2"}; !slices.Equal(s.Notices, want) {
		t.Errorf("got %q", s.Notices)
	}
}

const suspendedAddon = `local function note(what) return function(release)
  print(what, "at", math.floor(digi.uptime()))
  if what == "lock" then release() end
end end
digi.after(1, function()
  digi.run({ "true" }, note "program")
  digi.read("rules.lua", { done = note "file" })
  digi.store.sync(note "sync")
  digi.message { to = "N0SYS", text = "x", repeats = {}, done = note "message" }
  digi.ask("?aprst", { show = note "show" })
  digi.lock("door", note "lock")
  for _ = 1, 3 do digi.emit("bad.slip") end
end)
digi.on("bad.slip", function() error("oops") end)
digi.on("sent", function() error("oops") end)`

func TestNoCallbackIsLostWhileAnAddonIsSuspended(t *testing.T) {
	for reloadAt, when := range map[float64]string{0: "601", 100: "100"} {
		s := stationtest.Start(t, station(t, `digi.after(5, function() digi.lock("door", function(free) print("the rules have it", digi.uptime()) free() end) end)`,
			"digid.toml", "[addons.bad]", "addons/bad.lua", suspendedAddon), noon)
		s.MayFail = true
		if s.RunTo(100); reloadAt > 0 {
			stationtest.Write(t, s.Dir, "addons/bad.lua", "")
			s.Reload()
		}
		s.RunTo(700)
		for _, what := range []string{"program", "file", "sync", "message", "show", "lock"} {
			if s.Noticed(what+" at "+when) != 1 || s.Noticed("the rules have it 5") != 1 {
				t.Fatalf("%s at %s: got %q", what, when, s.Notices)
			}
		}
	}
}

func TestASyncForEachPacketDrawsOneWarning(t *testing.T) {
	for pause, want := range map[int]int{5: 1, 40: 0} {
		s := stationtest.Start(t, station(t, `digi.on("heard", function(p) digi.store.set("last", p.info) digi.store.sync() end)`), noon)
		for n := range 500 {
			s.RunTo(float64(n * pause))
			s.Hear("1", position(n))
		}
		if got := s.Noticed("rules.lua:1: digi.store.sync is called more than"); got != want {
			t.Errorf("every %d s: %d warnings", pause, got)
		}
	}
}
