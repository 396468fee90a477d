package rules

import (
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/rules/internal/luavm"
)

func logFunction(level core.Level) function {
	return func(sc *script, L *lua.LState) int {
		words := make([]string, L.GetTop())
		for i := range words {
			words[i] = luavm.Text(L.Get(i + 1))
			if L.GetMetaField(L.Get(i+1), "__tostring") != lua.LNil {
				words[i] = L.ToStringMeta(L.Get(i + 1)).String()
			}
		}
		sc.log(level, strings.Join(words, " "))
		return 0
	}
}

// minLife is how long scripts must run before they can ask for a reload. Otherwise a script that asks as it starts
// would reload in an endless loop.
const minLife = time.Second

func digiReload(sc *script, L *lua.LState) int {
	sc.mustBeRunning(L, "digi.reload")
	if reload := sc.set.host.options.Reload; reload != nil {
		sc.action(func() {
			sc.engine().After(sc.startedAt+minLife-sc.uptime(), func() {
				if sc.phase == running {
					reload()
				}
			})
		})
	}
	return 0
}

func digiExit(sc *script, L *lua.LState) int {
	sc.mustBeRunning(L, "digi.exit")
	status := L.OptInt(1, 0) & 0xff
	if exit := sc.set.host.options.Exit; exit != nil {
		sc.action(func() { exit(status) })
	}
	return 0
}

func (sc *script) describePort(port core.Port) *lua.LTable {
	status := core.PortStatus{Port: port}
	if !sc.loading() {
		status, _ = sc.engine().Port(port.Name)
	}
	if muted, ok := noted[bool](sc.effects, muteKey(port.Name)); ok {
		status.Muted = muted
	}
	return luavm.Record(
		named("baud", luavm.Number(float64(port.Baud))),
		named("call", lua.LString(port.Call.String())),
		named("description", lua.LString(port.Description)),
		named("heard", luavm.Number(float64(status.Heard))),
		named("last_echo", timeValue(status.LastEcho)),
		named("last_heard", timeValue(status.LastHeard)),
		named("load", luavm.Number(status.Load)),
		named("medium", lua.LString(port.Medium.String())),
		named("muted", lua.LBool(status.Muted)),
		named("name", lua.LString(port.Name)),
		named("own", luavm.Number(float64(status.Own))),
		named("repeated", luavm.Number(float64(status.Repeated))),
		named("transmit", lua.LBool(!port.ReceiveOnly)),
		named("transmit_load", luavm.Number(status.TransmitLoad)),
		named("txdelay", luavm.Number(port.KeyUp.Seconds())),
		named("up", lua.LBool(status.Up)),
	)
}

func digiPort(sc *script, L *lua.LState) int {
	return sc.results(L, sc.describePort(sc.toPort(L, L.CheckString(1))))
}

func digiPorts(sc *script, L *lua.LState) int {
	var list []*lua.LTable
	for _, port := range sc.settings().Ports {
		list = append(list, sc.describePort(port))
	}
	return sc.results(L, list)
}

func digiPortList(sc *script, L *lua.LState) int { return sc.results(L, sc.toPorts(L, L.Get(1))) }

// muteKey is the key in the notes of a call that has muted or unmuted a port.
type muteKey string

func digiMute(sc *script, L *lua.LState) int {
	port, muted := sc.toPort(L, L.CheckString(1)).Name, L.CheckBool(2)
	args := readFields(L, "digi.mute", L.Get(3), "keep", "query")
	keep := args.flag("keep", true)
	asker, asked := unwrap[*queryValue](args.get("query"))
	if args.has("query") && !asked {
		L.RaiseError("digi.mute: query must be a query, as its handler got it")
	}
	sc.effects.note(muteKey(port), muted)
	sc.change(func() {
		if muted && asked {
			sc.engine().MuteFor(port, asker.Query)
		}
		if keep {
			sc.set.host.Mute(port, muted)
		} else {
			sc.engine().Mute(port, muted)
		}
	})
	return 0
}
