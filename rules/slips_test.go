package rules_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

const slipsHead = `local wide, filter, limit = require "digi.wide", require "digi.filter", require "digi.limit"` + "\n"

// warningsOf runs rules, which start at line 2. Further arguments are the names and texts of other files.
func warningsOf(t *testing.T, rules, transcript string, more ...string) (stationtest.Record, error) {
	return stationtest.Play(t, station(t, slipsHead+rules, more...), transcript)
}

func inRule(body string) string { return "digi.route(function(p) " + body + " end)" }
func asTest(test string) string { return inRule("if " + test + ` then return digi.drop("x") end`) }

func expectWarning(t *testing.T, record stationtest.Record, err error, place, part string) {
	t.Helper()
	if err != nil || len(record.Problems) != 1 || !strings.HasPrefix(record.Problems[0], place+": ") || !strings.Contains(record.Problems[0], part) {
		t.Errorf("got %v %q, want %q at %s", err, record.Problems, part, place)
	}
}

func TestSlipsAreFoundOnLoad(t *testing.T) {
	for _, c := range [][2]string{
		{asTest(`p.aprs.lat`), `p.aprs has no "lat"; did you mean "latitude"?`},
		{asTest(`(p.aprs.altitude or 0) > 3000`), `"altitude_m"`},
		{asTest(`p.aprs.weather and p.aprs.weather.temp`), `"temperature_c"`},
		{asTest(`p.latitude`), `did you mean p.aprs.latitude?`},
		{asTest(`p.aprs.addressee == "N0ABC"`), `did you mean p.aprs.message.addressee?`},
		{inRule(`local said = p.aprs if said.speed then return digi.drop("x") end`), `"speed_kmh"`},
		{`local function high(a) return a.alt end ` + asTest(`high(p.aprs)`), `a has no "alt"`},
		{`function Far(packet) return packet.aprs.lon end`, `"longitude"`},
		{asTest(`digi.port(p.port).lod`), `"load"`},
		{inRule(`for _, s in ipairs(digi.heard.list()) do print(s.callsign) end`), `did you mean "call"?`},
		{`digi.query("a", function(q) return q.form end)`, `"from"`},
		{`digi.run({ "true" }, function(result) print(result.ouput) end)`, `"output"`},
		{asTest(`os.date("*t").hours`), `"hour"`},

		{asTest(`p.source == N0BAD`), `N0BAD is never set, so it is nil; if it is text, write "N0BAD"`},
		{`local blocked = {} ` + asTest(`blokced[p.source]`), `did you mean blocked?`},
		{asTest(`p.hops > most`) + ` local most = 2`, `the local of that name at line 2`},
		{asTest(`p.direct == True`), `did you mean true?`},
		{inRule(`return drop("x")`), `did you mean digi.drop?`},
		{inRule(`return preempt.rule()(p)`), `write local preempt = require "digi.preempt"`},
		{`local count = 0 ` + inRule(`cuont = count + 1`), `cuont is set and never read; did you mean "count"?`},
		{inRule(`io.write("x")`), `through digi only`},
		{inRule(`os.execute("x")`), `there is no os.execute`},

		{inRule(`if p.direct then digi.drop("x") end`), `write return digi.drop(...)`},
		{inRule(`p:swap(digi.call)`), `write return p:swap(...)`},
		{inRule(`p:swap(digi.call):to("2")`), `thrown away`},
		{`local std = wide.standard() ` + inRule(`std(p)`), `write return std(...)`},
		{`local function block() print("x") return digi.drop("x") end ` + inRule(`block()`), `write return block()`},
		{`digi.on("heard", function() digi.fate("held", "x") end)`, `write return digi.fate(...)`},
		{`filter.deny { calls = "N0BAD" }`, `write digi.route(filter.deny(...))`},
		{`wide.standard()`, `write digi.route(wide.standard())`},
		{`limit.hops(3)`, `makes a rule that is never used`},
		{`filter.new "b/N0BAD"`, `filters nothing`},
		{`local deny = filter.deny "b/N0BAD"`, `write digi.route(deny)`},
		{`local function block(p) if p.direct then return digi.drop("x") end end`, `write digi.route(block)`},
		{`function block(p) if p.direct then return digi.drop("x") end end`, `write digi.route(block)`},
		{`digi.query("a", function(q) local text = q.args text:upper() return text end)`, `text never changes`},
		{inRule(`p.path[1] = "WIDE1-1"`), `a packet never changes`},
		{inRule(`table.insert(p.path, "WIDE1-1")`), `a packet never changes`},
		{inRule(`p.aprs.comment = "x"`), `a packet never changes`},

		{`digi.on("heard", function(p) if p.direct then return digi.drop("x") end end)`, `has no effect`},
		{`digi.on("heard", filter.deny "b/N0BAD")`, `has no effect`},
		{`digi.on("sent", function() return digi.drop("x") end)`, `has no effect`},
		{`digi.on("beacon", function() return digi.drop("x") end)`, `has no effect`},
		{inRule(`digi.after(5, function() return digi.drop("x") end)`), `has no effect`},

		{asTest(`p.source == "A" or "B"`), `write p.source == "A" or p.source == "B"`},
		{asTest(`p.source == "A" or "B" and p.direct`), `"B" alone is always true`},
		{asTest(`p.source ~= "A" and "B"`), `write p.source ~= "A" and p.source ~= "B"`},
		{`local A, B = "A", "B" ` + asTest(`p.source == A or B`), `B alone`},
		{inRule(`return (p.hops == 1 or 2) and digi.drop("x")`), `2 alone`},
		{asTest(`p.source == ("A" or "B")`), `just one of their values`},
		{asTest(`p.source == { "A", "B" }`), `never equals a table`},
		{asTest(`p.source ~= "A" or p.source ~= "B"`), `always true; write "and" in place of "or"`},
		{asTest(`p:due() == "A" and p:due() == "B"`), `always false`},
		{asTest(`not p.source == "A"`), `write not (p.source == "A")`},
		{asTest(`1 < p.hops < 3`), `do not chain`},
		{asTest(`p.due == "WIDE1-1"`), `write p:due(...)`},
		{asTest(`p.due`), `is not called`},
		{asTest(`p.hops`), `also when it is 0`},
		{asTest(`not p.path`), `also when it is empty`},
		{asTest(`p.hops == "1"`), `is a number`},
		{asTest(`p.direct == "true"`), `is true or false`},
		{asTest(`p.path == "WIDE1-1"`), `is a table`},
		{asTest(`os.date("%H") == 22`), `write tonumber(os.date(...))`},
		{asTest(`p.aprs.kind == "postion"`), `did you mean "position"?`},
		{asTest(`p.aprs.mic_e_status == "Emergency"`), `did you mean "emergency"?`},
		{asTest(`p.medium == "rf"`), `the choices are "radio"`},
		{`digi.on("heard", function(_, fate) if fate == "drop" then print() end end)`, `did you mean "dropped"?`},
		{asTest(`p.port == "vhf"`), `there is no port "vhf"`},
		{asTest(`p.source == "n0bad"`), `did you mean "N0BAD"?`},
		{asTest(`p.source == "N0BAD-0"`), `did you mean "N0BAD"?`},
		{asTest(`p.source == "N0BAD*"`), `digi.patterns("N0BAD*"):match(p.source)`},
		{asTest(`p.path[1] == "WIDE1*"`), `no star`},
		{asTest(`p.path[0] == "WIDE1-1"`), `starts at 1`},
		{asTest(`p.path["WIDE1-1"]`), `is a list`},
		{`local bad = { "N0BAD" } ` + asTest(`bad[p.source]`), `bad is a list`},
		{`local bad = { N0BAD = true } for _, call in ipairs(bad) do print(call) end`, `write pairs(bad)`},
		{inRule(`for _, call in p.path do print(call) end`), `write ipairs(p.path)`},
		{asTest(`p.header:find("WIDE1-1")`), `write "WIDE1%-1"`},
		{asTest(`p.source:match("N0*")`), `write "^N0"`},
		{asTest(`p.info[1] == "!"`), `text has no items`},
		{inRule(`print("from " + p.source)`), `join texts with ..`},
		{asTest(`p.type == "position"`), `is in .aprs.kind`},
		{asTest(`p.type == "ui"`), `did you mean "UI"?`},
		{asTest(`p.aprs.type`), `did you mean "kind"?`},
		{asTest(`p.aprs.symbol == ">"`), `did you mean "/>"?`},
		{asTest(`p.source:find("N0") == true`), `is a number`},
		{asTest(`p.info:match("%d+") == 5`), `write tonumber`},
		{asTest(`p.source:sub(1, 2) == "N0B"`), `end it at 3`},
		{asTest(`p.source:lower() == "N0BAD"`), `did you mean "n0bad"?`},
		{asTest(`p.source:match("N0BAD|N0UGH")`), `no | for choices`},
		{asTest(`p.info:match("T#\\d+")`), `write "T#%d+"`},
		{`local bad = digi.patterns "N0BAD*" ` + asTest(`bad`), `write bad:match(call)`},
		{`local bad = digi.patterns "N0BAD*" ` + asTest(`p.source == bad`), `which is a table`},
		{`local bad = digi.patterns("N0BAD", "N0UGH") print(bad)`, `more arguments than it takes`},
		{`local bad = filter.new "b/N0BAD" ` + asTest(`bad`), `write bad(...)`},
		{`local most = { hops = 2 } ` + asTest(`p.hops == most.hopps`), `did you mean "hops"?`},
		{inRule(`local hour = os.date("*t").hour if hour >= 22 and hour < 6 then print() end`), `always false`},
		{inRule(`for call in pairs(p.path) do print(call == "WIDE1-1") end`), `call is a number`},
		{`digi.query("^hello%s*(.*)", print)`, `no Lua pattern`},
		{`digi.query("a", function() return "one", "two" end)`, `put them in { }`},
		{`digi.store.count = 1`, `write digi.store.set(name, value)`},
		{`digi.call = "N0ABC"`, `digid.toml`},

		{inRule(`p = p:swap(digi.call)`), `write return p`},
		{inRule(`local out = p:swap(digi.call)`), `out is never used`},
		{inRule(`return p:add(), p:to("2"):add()`), `put them in { }`},
		{`digi.on("send", function(p) if p.port == "2" then return false end end)`, `does nothing`},
		{`digi.on("heard", function(p) return p end)`, `path unchanged`},
		{inRule(`if p.direct then return p end`), `path unchanged`},
		{inRule(`return p.direct and p:delay(2):because("x") or nil`), `path unchanged`},
		{inRule(`if p.source == "N0BAD" then return false end`), `does nothing`},
		{inRule(`if p.source == "N0BAD" then return "drop" end`), `this one returns text`},
		{`digi.route(filter.new "b/N0BAD")`, `this one returns true or false`},
		{`digi.route(wide.standard)`, `call it`},
		{`digi.route(wide.standard()) digi.route(filter.deny "b/N0BAD")`, `drops too late`},
		{`digi.route("wide", wide.standard()) digi.route("rate", limit.rate { packets = 1, seconds = 9 })`, `drops too late`},
		{`digi.route(wide.fill_in()) ` + asTest(`p.source == "N0BAD"`), `drops too late`},
		{`digi.route(require("digi.ned").route) digi.route(filter.allow "b/N0ABC")`, `drops too late`},
		{`digi.route(require("digi.uidigi").route) digi.route(limit.hops(3))`, `drops too late`},
		{`digi.route(wide.standard()) digi.route(filter.deny "b/N0BAD") digi.route(require("digi.preempt").rule())`, `drops too late`},

		{asTest(`wide.prase(p.source)`), `did you mean "parse"?`},
		{asTest(`string.uper(p.source)`), `did you mean "upper"?`},
		{asTest(`p.source:startswith("N0")`), `p.source has no "startswith"`},
		{asTest(`digi.heard.gte(p.source)`), `did you mean "get"?`},
		{asTest(`p.source()`), `no function`},
		{asTest(`wide:parse(p.source)`), `write wide.parse(...)`},
		{asTest(`p.due() == "A"`), `write p:due(...)`},
		{`local seen = require("digi.recent").new(9) ` + asTest(`seen.get(p.source)`), `write seen:get(...)`},
	} {
		t.Run(c[0], func(t *testing.T) {
			record, err := warningsOf(t, c[0], "")
			expectWarning(t, record, err, "rules.lua:2", c[1])
		})
	}
}

const slipsTraffic = `0 rx 1 N0ABC>APRS,WIDE2-1:!4903.50N/07201.75W>a
1 rx 1 N0DEF>APRS,WIDE2-1::N0ABC    :b
2 rx 1 N0GHI>APRS,WIDE2-1:>c
100 end`

func TestWhatIsMeantDrawsNoWarning(t *testing.T) {
	for _, rules := range []string{
		inRule(`print(p.source == "A" and "B" or "C", p.aprs.comment or "none", p.hops == 1 or "no")`),
		asTest(`p.source == "A" or p.source == "B" or p.source ~= "C" and p.source ~= "D"`),
		asTest(`p.direct and p.source == "A" or p.source == "B" and p.hops == 1`),
		asTest(`p.aprs.course and p.aprs.message and p.aprs.message.id or p.aprs.latitude == nil`),
		asTest(`p.aprs.capabilities and p.aprs.capabilities.IGATE`),
		asTest(`p.header:find("WIDE1-1", 1, true) or p.header:find("WIDE1%-1") or p.info:find("[A-Z0-9]+ (.-)1")`),
		asTest(`not p.direct == true and p.due(p) == "qAR"`),
		inRule(`if not p.aprs.mine then p.aprs.mine = 1 end`),
		inRule(`for _, name in ipairs { "latitude", "other" } do print(p.aprs[name]) end`),
		inRule(`p = p:swap(digi.call) return p`),
		inRule(`return p:to("2")`),
		inRule(`local path = p.path path[1] = digi.call return p:with { path = path, used = 1 }`),
		inRule(`local x = p.hops if p.direct then x = "direct" end print(x == "direct")`),
		inRule(`p.info:gsub("%w+", print)`),
		inRule(`return p -- as meant` + "\n"),
		`local unpack, ops = table.unpack or unpack, bit32 or bit print(unpack, ops) if os.getenv then print() end`,
		`local DEBUG, LEVEL = false, 2 if DEBUG or LEVEL then print() end`,
		inRule(`total = (total or 0) + 1`),
		`_G["made" .. 1] = 1 print(made1)`,
		`function string.starts(s, with) return s:sub(1, #with) == with end ` + asTest(`p.source:starts("N1")`),
		`local seen = { "first" } ` + inRule(`print(seen[p.source]) seen[p.source] = true`),
		`local seen = { "first" } ` + inRule(`print(seen[p.source])`) + ` local function fill(t) t.A = 1 end fill(seen)`,
		`local state = { count = 0 } ` + inRule(`print(state.counted) state.counted = true`),
		`local function show(x) return x.source or x.call end print(show { call = 1 }) ` + inRule(`print(show(p))`),
		`local Club = {} function Club.size(club) return #club end function Club.hello() end Club:size() Club:hello()`,
		`digi.route(wide.standard()) ` + inRule(`return digi.drop("nothing else")`),
		`digi.route(wide.fill_in()) digi.route(filter.allow "b/N0ABC") digi.route(wide.standard())`,
		`digi.on("send", function(p) if p.port == "2" then return digi.drop("x") end return p end)`,
		`digi.on("heard", function(p) return p.direct and p:to("2") or digi.drop("not passed on") end)`,
		`digi.on("club.ask", function() return digi.drop("x") end)`,
		`local ned = require "digi.ned" ned.digipeat("all", "WIDE2-1", "all", "keep0") ` + inRule(`return ned.route(p)`),
		`digi.query("a*", function(q) q:pass() end) digi.query("ab", print)`,
		`digi.query("ab", print) digi.query("a*", function() end) digi.query("help", function() end)`,
	} {
		if record, err := warningsOf(t, rules, slipsTraffic); err != nil || len(record.Problems) > 0 {
			t.Errorf("%s: %v %q", rules, err, record.Problems)
		}
	}
}

// Each of these goes through a table, so it cannot be found by reading the file.
func TestSlipsAreToldOnceAsTheyRun(t *testing.T) {
	for rules, want := range map[string]string{
		inRule(`local all = { p.aprs } print(all[1].lat)`):                    `did you mean "latitude"?`,
		inRule(`local all = { p.aprs.message or {} } print(all[1].adressee)`): `did you mean "addressee"?`,
		inRule(`return { p }`):        `path unchanged`,
		inRule(`return p:to(p.port)`): `path unchanged`,
		`local all = { digi.drop("x") } digi.every(9, function() return all[1] end)`:                `has no effect`,
		`local all = { print } all[1] = function() return digi.drop("x") end digi.every(9, all[1])`: `has no effect`,
		asTest(`p.aprs.lat`): `p.aprs has no "lat"`,
	} {
		if record, _ := warningsOf(t, rules, ""); len(record.Problems) > 0 != strings.HasPrefix(want, "p.aprs") {
			t.Errorf("%s: on load %q", rules, record.Problems)
		}
		record, err := warningsOf(t, rules, slipsTraffic)
		expectWarning(t, record, err, "rules.lua:2", want)
	}
}

func TestSlipsAcrossFiles(t *testing.T) {
	const club = "local club = {}\nLIMIT = 2\nfunction club.is_member(call) return call == 'N0ABC' end\nreturn club"
	record, err := warningsOf(t, `local club = require "lib.club" `+asTest(`p.hops > LIMIT and club.is_membr(p.source)`), "", "lib/club.lua", club)
	expectWarning(t, record, err, "rules.lua:2", `did you mean "is_member"?`)

	record, err = warningsOf(t, `require "lib.club"`, "", "lib/club.lua", "\ufeff-- a club\r\n\r\nfunction Check(p) p:swap('A') end\r\n")
	expectWarning(t, record, err, "lib/club.lua:3", "thrown away")

	record, err = warningsOf(t, "", "", "digid.toml", "[addons.a]\n", "addons/a.lua",
		"local options = digi.options({ limit = 1 }, { optional = { file = 'string' } })\nprint(options.file)\nprint(options.limt)")
	expectWarning(t, record, err, "addons/a.lua:3", `did you mean "limit"?`)

	record, err = warningsOf(t, `digi.every(9, function() require "lib.late" end)`, "100 end", "lib/late.lua", "print(never)")
	expectWarning(t, record, err, "lib/late.lua:1", "never set")
}

func TestASlipExplainsAFailedLoad(t *testing.T) {
	_, err := warningsOf(t, `digi.route(wide.standrd())`, "")
	if err == nil || !strings.HasSuffix(err.Error(), "\n"+`rules.lua:2: wide has no "standrd"; did you mean "standard"?`) {
		t.Errorf("got %v", err)
	}
}

func TestWarningsAreBounded(t *testing.T) {
	record, err := warningsOf(t, strings.Repeat("local _ = never\n", 150), "")
	if err != nil || len(record.Problems) != 50 {
		t.Errorf("got %v and %d warnings", err, len(record.Problems))
	}
}

func TestTwoHandlersOfOneQuery(t *testing.T) {
	record, err := warningsOf(t, "", "", "digid.toml", "[addons.a]\n[addons.b]\n",
		"addons/a.lua", `digi.query("net*", function() end)`, "addons/b.lua", `digi.query("roll|?NET", function() end)`)
	expectWarning(t, record, err, "addons/b.lua:1", `"NET" is answered by addons/a.lua:1 and never reaches addons/b.lua:1`)

	record, err = warningsOf(t, `digi.query("time", function() end)`, "", "digid.toml", "[addons.time]\n")
	expectWarning(t, record, err, "rules.lua:2", "never reaches the add-on time")

	record, err = warningsOf(t, `digi.query("time", function() end, { priority = 1 })`, "", "digid.toml", "[addons.time]\n")
	if err != nil || len(record.Problems) > 0 {
		t.Errorf("with a priority: %v %q", err, record.Problems)
	}
}

// With a colon in place of its dot, a call does the same or fails.
func TestColonForDot(t *testing.T) {
	const setup = `local window = limit.window(1, 9) window.add("A")
local function size(r) for i = 1, 9 do r:set(i, true) end return r:get(1) end
local p, rule = digi.packet("N0ABC>APRS,NOGATE:>a"), wide.standard()
local function M(name) return require("digi." .. name) end
`
	for _, call := range []string{
		`digi%sseconds("10m")`, `digi%spatterns("A"):match("A")`, `#digi%sport_list("1")`, `digi.memory%skeys()[1]`, `digi%sdrop("x").reason`,
		`digi%sdistance({ latitude = 1, longitude = 1 }, { latitude = 0, longitude = 0 })`,
		`window%sfull("A")`, `window%sadd("B"), window.full("B")`, `limit%swindow(1, 9).full("A")`, `size(M("recent")%snew(2))`,
		`limit%srate { packets = 1, seconds = 9 }(p)`, `limit%sload { percent = 9, port = "1" }(p)`, `limit%shops(1)(p)`,
		`wide%sparse("WIDE2-1")`, `wide%sstandard()(p)`, `wide%srule()(p)`, `wide%sfill_in()(p)`,
		`filter%snew("b/N0ABC")(p)`, `filter%sdeny("b/N0ABC")(p)`, `filter%sallow("b/N0DEF")(p)`, `filter%sonly("b/N0ABC", rule)(p)`,
		`M("preempt")%srule()(p)`, `M("ssid")%srule()(p)`, `M("crossband")%smessages()(p)`, `M("standby")%srule({ main = "A" }, rule)(p)`,
		`M("gate")%sin_path(p, "NOGATE")`, `M("gate")%sfor_internet(p)`, `M("gate")%sto_radio(p, { port = "1" })`,
		`M("calls")%sparse("a")`, `M("calls")%sbase("A-1")`, `M("calls")%splain("A-0")`, `M("clock")%sis_set()`,
		`M("phrase")%sduration(9)`, `M("phrase")%scount(2, "hop")`, `M("phrase")%sdistance_in("km")(1)`, `M("phrase")%sport("1")`,
		`M("roster")%scall("n0abc")`, `M("roster")%sread("a.csv", {}).count`, `M("roster").read("a.csv", {})%sfind("N0ABC")`,
		`M("services.timed")%sschedule(9)(print)`, `M("services.timed")%ssender({ ports = "1" })(">a")`,
	} {
		var printed [2]string
		for i, mark := range []string{".", ":"} {
			record, err := warningsOf(t, setup+`print("gives", `+fmt.Sprintf(call, mark)+")", "", "a.csv", "Call,Name\nN0ABC,Club\n")
			if at := slices.IndexFunc(record.Notices, func(n string) bool { return strings.HasPrefix(n, "gives") }); err == nil && at >= 0 {
				printed[i] = fmt.Sprint(record.Notices[at], record.Sent)
			}
		}
		if printed[0] == "" || printed[1] != "" && printed[1] != printed[0] {
			t.Errorf("%s: with a dot %q, with a colon %q", call, printed[0], printed[1])
		}
	}
}

func TestMistakesOfAPacket(t *testing.T) {
	record, err := warningsOf(t, inRule(`for _, m in ipairs(p.mistakes) do print(p.source, m.code, #m.text > 0, #m.fix > 0) end`), `
0 rx 1 N0ABC>APRS,WIDE2-1:>fine
1 rx 1 N0OLD>APRS,RELAY,WIDE7-7:>a
2 rx 1 N0NET>APRS,TCPIP*:>b
3 rx is N0FAR>APRS,TCPIP*:>c`, "digid.toml", "[ports.is]\ntype = 'aprs-is'\naddress = '127.0.0.1:14580'\npasscode = -1\n")
	want := []string{"N0OLD obsolete-path true true", "N0OLD abusive-path true true", "N0NET tcpip-on-air true true"}
	if err != nil || !slices.Equal(record.Notices, want) {
		t.Errorf("got %v %q", err, record.Notices)
	}
}
