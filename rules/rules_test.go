package rules_test

import (
	"slices"
	"strings"
	"testing"

	"digid/core"
	"digid/internal/test/stationtest"
)

// station has the ports 1 and 2, these rules, and further files as names and texts in turn.
// A text for digid.toml is added to the configuration.
func station(t *testing.T, rules string, more ...string) string {
	files := map[string]string{"rules.lua": rules}
	for i := 0; i < len(more); i += 2 {
		files[more[i]] = more[i+1]
	}
	files["digid.toml"] = "rules = \"rules.lua\"\nposition = [49, -72]\n" + stationtest.TwoPorts + files["digid.toml"]
	return stationtest.Folder(t, files)
}

// expectLog checks all that the scripts log.
func expectLog(t *testing.T, dir, transcript string, want ...string) stationtest.Record {
	t.Helper()
	record, err := stationtest.Play(t, dir, transcript)
	if err != nil || !slices.Equal(record.Notices, want) {
		t.Errorf("got %v\n  %s\nwant\n  %s", err, strings.Join(record.Notices, "\n  "), strings.Join(want, "\n  "))
	}
	return record
}

func TestRulesRunInOrderUntilOneDecides(t *testing.T) {
	dir := station(t, `local wide = require "digi.wide"
digi.route(function(p) if p.source == "N0BAD" then return digi.drop("beacons every 5 s") end end)
digi.route("club link", function(p)
  if p:due() == "CLUB" then return { p:swap(digi.call), false, p:swap(digi.call, "WIDE2-1"):to(2) } end
end)
digi.route(wide.standard())`)
	const transcript = `
0 rx 1 N0BAD>APRS,WIDE1-1:>a
1 rx 1 N0ABC>APRS,CLUB:>b
1 tx 1 N0ABC>APRS,N0DIG-1*:>b
1 tx 2 N0ABC>APRS,N0DIG-1*,WIDE2-1:>b
2 rx 2 N0ABC>APRS,WIDE1-1:>c
2 tx 2 N0ABC>APRS,N0DIG-1*:>c`
	stationtest.Expect(t, dir, transcript)
	var got []string
	for _, d := range expectLog(t, dir, transcript).Decisions {
		_, by := d.Outcome()
		got = append(got, by.By()+" "+by.Reason)
	}
	if want := []string{"rules.lua:2 beacons every 5 s", `rules.lua:3 "club link" `, "rules.lua:6 WIDE1-1: last hop"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// The first packet is short and has the new destination already, so the rule changes only its path.
func TestByPathLeavesARuleAsItIs(t *testing.T) {
	dir := station(t, `local function rule(p)
  print(p.source)
  return p:add():cut(5):with { dest = "APRS" }
end
print(digi.by_path(rule) == rule)
digi.route(digi.by_path(rule))`)
	const transcript = `
0 rx 1 N0ABC>APRS,CLUB:>one
0 tx 1 N0ABC>APRS,N0DIG-1*:>one
1 rx 1 N0DEF>APZTST,CLUB:>two! and more
1 tx 1 N0DEF>APRS,N0DIG-1*:>two!`
	stationtest.Expect(t, dir, transcript)
	expectLog(t, dir, transcript, "true", "N0ABC", "N0DEF")
}

func TestTablesFromGoAreOrdinaryTables(t *testing.T) {
	expectLog(t, station(t, `local function names(t)
  local list = {}
  for name in pairs(t) do list[#list + 1] = name end
  return table.concat(list, " ")
end
digi.on("heard", function(p)
  local said, port = p.aprs, digi.port(p.port)
  print(names(said))
  said.kind, said.mine, port.baud = nil, 1, nil
  digi.memory.set("said", said)
  print(names(digi.memory.get("said")))
  print(next(port), (next(digi.port(p.port))))
end)`), "0 rx 1 N0ABC>APRS:!4903.50N/07201.75W#\n1 rx 1 N0ABC>APRS:>here",
		"kind format latitude longitude symbol", "format latitude longitude symbol mine", "call baud",
		"kind comment", "comment mine", "call baud")
}

func TestPacketFields(t *testing.T) {
	expectLog(t, station(t, `digi.route(function(p)
  p.path[1] = "CHANGED" -- as meant
  print(p.source, p.dest, table.concat(p.path, "+"), p.used, p:due(), p.port, p.type, p.pid, p.direct, p.repaired, #p.info)
  print(p.aprs.kind, p.aprs.latitude, p:inner() and p:inner().source, digi.distance(p.aprs) and math.floor(digi.distance(p.aprs)))
end)`), `
0 rx 2 N0ABC-9>APRS,N0ONE*,WIDE2-1:!5000.00N/07200.00W><0x00><0xff>
1 rx 1 N0GATE>APRS:}N0FAR>APRS,TCPIP*:>x`,
		"N0ABC-9 APRS N0ONE+WIDE2-1 1 WIDE2-1 2 UI 240 false false 22", "position 50 nil 111",
		"N0GATE APRS  0 nil 1 UI 240 true false 21", "third-party nil N0FAR nil")
}

func TestMistakesAtLoadNameTheirLine(t *testing.T) {
	for line, want := range map[string]string{
		`digi.rout(print)`:    `digi has no "rout"; did you mean "route"?`,
		`digi.route(nil)`:     "wants a function",
		`require "digi.wdie"`: `did you mean "digi.wide"?`,
		`require "../secret"`: "not a module's name",
		`require("digi.wide").standard { trace = "SP" }`:    `no option "trace"; did you mean "traced"?`,
		`require("digi.wide").rule { traced = { SP = 9 } }`: "hop limit of SP",
		`require("digi.wide").standard { to = "uhf" }`:      `no port "uhf"; the ports are "1" and "2"`,
		`digi.on("herd", print)`:                            `did you mean "heard"?`,
		`digi.every(0, print)`:                              "at least 1 second",
		`digi.send("x", { path = "TOOLONGCALL" })`:          "1 to 6 letters",
		`digi.heard.list()`:                                 "while the script loads",
		`digi.store.set("k", print)`:                        "not plain data",
		`local t = {} t.t = t digi.store.set("k", t)`:       "hold itself",
	} {
		_, err := stationtest.Play(t, station(t, "\n"+line), "0 end")
		if err == nil || !strings.HasPrefix(err.Error(), "rules.lua:2: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}

func TestAFailingRuleIsPassedOver(t *testing.T) {
	for line, want := range map[string]string{
		`return p.sorce`:          `a packet has no "sorce"; did you mean "source"?`,
		`p.info = "x"`:            "cannot be changed",
		`return p.due()`:          "with a colon",
		`return p:swap()`:         "swap needs at least one address",
		`return p:swap("A B-99")`: "0 to 15",
		`return p:to("uhf")`:      `no port "uhf"`,
		`return "yes"`:            "returned a string",
		`digi.route(print)`:       "top level",
		`while true do end`:       "",
	} {
		dir := station(t, "\ndigi.route(function(p) "+line+" end) -- as meant\ndigi.route(require('digi.wide').standard())")
		record, err := stationtest.Play(t, dir, "0 rx 1 N0ABC>APRS,WIDE1-1:>x")
		if err != nil || len(record.Sent) != 1 || len(record.Notices) != 1 ||
			!strings.HasPrefix(record.Notices[0], "rules.lua:2: ") || !strings.Contains(record.Notices[0], want) {
			t.Errorf("%s: got %v, %q, %q; want %q", line, err, record.Sent, record.Notices, want)
		}
	}
}

func TestHooks(t *testing.T) {
	stationtest.Expect(t, station(t, `
digi.route(require("digi.wide").standard())
digi.on("heard", function(p, fate, guard) if guard == "no-rule" then return p:add():to("2"):delay(2) end end)
digi.on("send", function(p, origin)
  if p.info == ">veto" then return digi.drop("no") end
  return origin == "station" and p:cut(4)
end)
digi.on("sent", function(p, origin) if p.port == "2" then digi.send(">seen on 2", { ports = "1", path = "WIDE1-1" }) end end)`), `
0 rx 1 N0ABC>APRS,WIDE1-1:>veto
1 rx 1 N0ABC>APRS:>x
3 tx 2 N0ABC>APRS,N0DIG-1*:>x
3 tx 1 N0DIG-1>APZDGD,WIDE1-1:>see
9 end`)
}

func TestHooksThatFeedThemselvesCannotJamTheChannel(t *testing.T) {
	for _, script := range []string{
		`digi.on("sent", function() digi.send(">more") end) digi.send(">go")`,
		`digi.on("send", function() digi.send(">more") end) digi.send(">go")`,
		`local function again() digi.message { info = ">more", done = again } end again()`,
		`digi.on("beacon", function() digi.send(">more") digi.beacon() end) digi.beacon()`,
		`digi.query("x", function() digi.ask("x") return { info = ">more" } end) digi.ask("x")`,
	} {
		record, err := stationtest.Play(t, station(t, script), "20 end")
		onFirst := len(slices.DeleteFunc(record.Sent, func(line string) bool { return !strings.Contains(line, " tx 1 ") }))
		if err != nil || onFirst == 0 || onFirst > 130 { // 60 s of airtime
			t.Errorf("%s: %v, %d packets", script, err, onFirst)
		}
	}
}

func TestTimers(t *testing.T) {
	expectLog(t, station(t, `
local tick = digi.every(10, function() print("tick", digi.uptime()) end, { offset = 5 })
digi.after(1, function() print("never") end):stop()
digi.after(16, function() tick:stop() print(os.date("!%H:%M:%S", digi.now())) end)
digi.after(40, function() tick:start() end)`),
		"start 2026-03-14T12:00:00Z\n50 end", "tick 5", "tick 15", "12:00:16", "tick 45")
}

func TestQueries(t *testing.T) {
	stationtest.Expect(t, station(t, `
digi.query("*", function(q) return q:pass { text = q.raw:gsub(" please$", ""), owner = q.raw:find(" please$") ~= nil } end, { priority = 1 })
digi.query("hello*|hi", function(q) return { "Hello " .. q.from, { text = q.args .. " " .. tostring(q.owner), id = false } } end)
digi.query("later", function(q) digi.after(20, function() q:reply { info = ">done", path = "WIDE2-1" } end) end, { help = false })`), `
0 rx 1 N0ABC>APRS::N0DIG-1  :?HELLO  World please{1
0 tx 1 N0DIG-1>APZDGD::N0ABC    :ack1
0 tx 1 N0DIG-1>APZDGD::N0ABC    :Hello N0ABC{<*>
2 tx 1 N0DIG-1>APZDGD::N0ABC    :World true
3 rx 2 N0DEF>APRS::N0DIG-1  :later
23 tx 2 N0DIG-1>APZDGD,WIDE2-1:>done
30 end`)
}

func TestAddonOptions(t *testing.T) {
	const addon = `local o = digi.options({ wait = 5, names = {}, on = true }, { required = { text = "string" } })
if o.wait > 1000 then digi.bad_option("wait", "too long") end
print(o.wait, o.names[1], o.on, o.text)`
	expectLog(t, station(t, "", "addons/club.lua", addon, "digid.toml", "[addons.club]\ntext = 'hi'\nwait = '2m'\nnames = 'one'"), "0 end", "120 one true hi")
	for table, want := range map[string][]string{
		"[addons.club]\nwiat = 1\non = 1": {
			`digid.toml:10: add-on club: the option "text" is missing`, "digid.toml:12: add-on club: on must be true or false",
			`digid.toml:11: add-on club: unknown option "wiat"; did you mean "wait"?`,
		},
		"[addons.club]\ntext = ''\nwait = 9999": {"digid.toml:12: add-on club: wait: too long"},
		"[addons.plain]\nx = 1":                 {"digid.toml:11: add-on plain: unknown option \"x\""},
		"[addons.querys]":                       {`digid.toml:10: "querys" is no built-in add-on`, `did you mean "queries"?`},
	} {
		_, err := stationtest.Play(t, station(t, "", "addons/club.lua", addon, "addons/plain.lua", "", "digid.toml", table), "0 end")
		for _, part := range want {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("got %v, want %q", err, part)
			}
		}
	}
}

func TestAFailingAddonRestsAndTheRestGoOn(t *testing.T) {
	record, err := stationtest.Play(t, station(t, `digi.route(require("digi.wide").standard())`,
		"addons/bad.lua", `digi.route(function() error("oops") end)`, "digid.toml", "[addons.bad]"), `
0 rx 1 N0ABC>APRS,WIDE1-1:>1
1 rx 1 N0ABC>APRS,WIDE1-1:>2
2 rx 1 N0ABC>APRS,WIDE1-1:>3
3 rx 1 N0ABC>APRS,WIDE1-1:>4
700 rx 1 N0ABC>APRS,WIDE1-1:>5`)
	var failed []bool
	for _, d := range record.Decisions {
		failed = append(failed, slices.ContainsFunc(d.Steps, func(s core.Step) bool { return s.Result == core.ResultFailed }))
	}
	if err != nil || len(record.Sent) != 5 || !slices.Equal(failed, []bool{true, true, true, false, true}) {
		t.Errorf("got %v, %q, %v", err, record.Sent, failed)
	}
}

func TestScriptsShareOnlyCopies(t *testing.T) {
	expectLog(t, station(t, `
secret = "rules"
digi.store.set("k", { 1.5, "\0\255", nested = { yes = true, no = false } })
digi.on("start", function(reloaded)
  local data = { n = 1 }
  local k = digi.store.get("k")
  print(reloaded, digi.emit("club.count", data).n, data.n, k[1], #k[2], k.nested.yes, k.nested.no, digi.store.keys()[1])
  digi.store.sync(function(ok) print("saved", ok) end)
end)`, "addons/club.lua", `digi.on("club.count", function(data)
  print(secret, digi.store.get("k")) -- as meant
  data.n = data.n + 1
  return data
end)`, "digid.toml", "[addons.club]"), "0 end", "nil nil", "false 2 1 1.5 2 true false k", "saved true")
}

func TestReadingFiles(t *testing.T) {
	expectLog(t, station(t, `
print(digi.read("DATA\\News.txt") == "é\nb\n", #digi.read("data/news.txt", { encoding = "bytes" }))
for _, name in ipairs { "../x", "/etc/passwd", "data/../../x", "DIGID.toml", "state/digid.db", "none" } do print(digi.read(name)) end
digi.read("data/news.txt", { done = function(text) print(#text) end })`, "data/news.txt", "\xef\xbb\xbfé\r\nb\r\n"), "0 end",
		"true 5", "nil ../x is outside the station's folder", "nil /etc/passwd is outside the station's folder",
		"nil data/../../x is outside the station's folder", "nil DIGID.toml is not for scripts to read",
		"nil state/digid.db is not for scripts to read", "nil none: there is no such file", "5")
}

func TestAnAbsolutePathIsTakenAsItIs(t *testing.T) {
	expectLog(t, station(t, "", "digid.toml", "[addons.club]\nfile = '/nowhere/w1_slave'", "w1_slave", "a stray copy",
		"addons/club.lua", `print(digi.read(digi.options { file = "" }.file))`), "0 end", "nil /nowhere/w1_slave: there is no such file")
}

func TestReplayWaitsForPrograms(t *testing.T) {
	expectLog(t, station(t, `
local function show(r) print(digi.uptime(), r.ok, r.status, r.output) end
digi.run({ "./slow.sh", "a b" }, show)
digi.run({ shell = "printf %s '%q'; exit 3", values = { ["%q"] = "'; echo no" } }, show)`, "slow.sh", "#!/bin/sh\nsleep 0.3; printf %s \"$1\""),
		"9 end", "0 true 0 a b", "0 false 3 '; echo no")
}

func TestExitEndsAReplay(t *testing.T) {
	stationtest.Expect(t, station(t, `digi.route(require("digi.wide").standard()) digi.after(5, digi.exit)`), `
0 rx 1 N0ABC>APRS,WIDE1-1:>a
0 tx 1 N0ABC>APRS,N0DIG-1*:>a
9 rx 1 N0ABC>APRS,WIDE1-1:>b`)
}
