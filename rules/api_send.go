package rules

import (
	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/core/ax25"
)

// maxInfo is the longest information field that APRS allows.
const maxInfo = 256

func digiSend(sc *script, L *lua.LState) int {
	info := L.CheckString(1)
	if info == "" || len(info) > maxInfo {
		L.RaiseError("an information field must have 1 to %d bytes, not %d", maxInfo, len(info))
	}
	args := readFields(L, "digi.send", L.Get(2), "ports", "path", "dest", "beacon")
	path, dest := toPath(L, args.get("path")), sc.settings().Dest
	if args.has("dest") {
		dest = toAddress(L, args.text("dest", ""))
	}
	class := core.ClassOwn
	if args.flag("beacon", false) {
		class = core.ClassBeacon
	}
	why := sc.here("").String()
	for _, name := range sc.toPorts(L, args.get("ports")) {
		frame := ax25.NewUI(sc.toPort(L, name).Call, dest, path, info)
		sc.action(func() {
			// The engine reports a refusal.
			_ = sc.engine().Send(core.Transmission{Port: name, Frame: frame, Origin: core.OriginStation, Why: why, Class: class})
		})
	}
	return 0
}

func digiBeacon(sc *script, L *lua.LState) int {
	port := sc.optPort(L, L.Get(1))
	sc.action(func() { sc.engine().BeaconNow(port) })
	return 0
}

func digiBeacons(sc *script, L *lua.LState) int {
	var list []record
	for _, b := range sc.settings().Beacons {
		list = append(list, record{"info": b.Info, "dest": b.Dest, "path": b.Path, "ports": b.Ports, "interval": b.Interval})
	}
	return sc.results(L, list)
}
