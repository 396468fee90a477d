package rules

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/internal/text/suggest"
	"digid/internal/version"
)

// digiMembers is all that the global table digi holds. A member is a function,
// a table of functions, or a func(*script) any that gives a constant.
func digiMembers() map[string]any {
	return map[string]any{
		"call":    func(sc *script) any { return sc.settings().Call },
		"dest":    func(sc *script) any { return sc.settings().Dest },
		"folder":  func(sc *script) any { return cmp.Or(sc.folder, ".") },
		"version": func(*script) any { return version.Number },

		"route":       function(digiRoute),
		"route_first": function(digiRouteFirst),
		"by_path":     function(digiByPath),
		"rule":        function(digiRule),
		"drop":        function(digiDrop),
		"fate":        function(digiFate),
		"patterns":    function(digiPatterns),
		"regex":       function(digiRegex),
		"packet":      function(digiPacket),
		"unescape":    function(digiUnescape),
		"on":          function(digiOn),
		"emit":        function(digiEmit),

		"now":    function(digiNow),
		"uptime": function(digiUptime),
		"after":  function(digiAfter),
		"every":  function(digiEvery),

		"seconds": function(digiSeconds),

		"send":       function(digiSend),
		"beacon":     function(digiBeacon),
		"beacons":    function(digiBeacons),
		"set_beacon": function(digiSetBeacon),
		"listen":     function(digiListen),
		"port":       function(digiPort),
		"ports":      function(digiPorts),
		"port_list":  function(digiPortList),
		"mute":       function(digiMute),

		"query":   function(digiQuery),
		"queries": function(digiQueries),
		"ask":     function(digiAsk),
		"message": function(digiMessage),
		"resend":  function(digiResend),

		"heard":           heardFunctions(),
		"duplicates":      duplicateFunctions(),
		"position":        function(digiPosition),
		"set_position":    function(digiSetPosition),
		"distance":        function(digiDistance),
		"encode_position": function(digiEncodePosition),

		"store":  storeFunctions(func(sc *script) *shelf { return sc.disk }),
		"memory": storeFunctions(func(sc *script) *shelf { return sc.memory }),
		"read":   function(digiRead),
		"run":    function(digiRun),
		"http":   function(digiHTTP),
		"json":   jsonFunctions(),
		"mqtt":   function(digiMQTT),
		"lock":   function(digiLock),
		"lines":  function(digiLines),
		"gps":    function(digiGPS),
		"gpio":   function(digiGPIO),
		"orbit":  orbitFunctions(),

		"read_table": function(digiReadTable),
		"zone":       function(digiZone),
		"hotp":       function(digiHOTP),
		"totp":       function(digiTOTP),

		"options":    function(digiOptions),
		"bad_option": function(digiBadOption),
		"fields":     function(digiFields),
		"log":        logFunction(core.LevelInfo),
		"warn":       logFunction(core.LevelWarning),
		"status":     function(digiStatus),
		"problem":    function(digiProblem),
		"problems":   function(digiProblems),
		"reload":     function(digiReload),
		"exit":       function(digiExit),
	}
}

// newDigi returns the table digi. Its members are made on first use, and an unknown one is an error.
func (sc *script) newDigi() *lua.LTable {
	L := sc.vm.L
	digi, meta := L.CreateTable(0, 8), L.CreateTable(0, 1)
	meta.RawSetString("__index", L.NewFunction(func(L *lua.LState) int {
		name, members := L.ToString(2), sc.members()
		var value lua.LValue
		switch member := members[name].(type) {
		case function:
			value = sc.dotted(digi, member)
		case map[string]function:
			table := L.CreateTable(0, len(member))
			for _, key := range slices.Sorted(maps.Keys(member)) {
				table.RawSetString(key, sc.dotted(table, member[key]))
			}
			value = table
		case func(*script) any:
			value = sc.value(member(sc))
		default:
			if digiMembers()[name] != nil {
				L.RaiseError("a type of port cannot use digi.%s; it has %s", name, strings.Join(portMembers, ", "))
			}
			L.RaiseError("digi has no %q%s", name, suggest.Hint(name, slices.Sorted(maps.Keys(members))))
		}
		digi.RawSetString(name, value)
		L.Push(value)
		return 1
	}))
	digi.Metatable = meta
	return digi
}

// dotted wraps a function that is a member of a table, so that calling it with a colon does the
// same as with a dot.
func (sc *script) dotted(owner *lua.LTable, f function) *lua.LFunction {
	return sc.function(func(sc *script, L *lua.LState) int {
		if L.Get(1) == owner {
			L.Remove(1)
		}
		return f(sc, L)
	})
}
