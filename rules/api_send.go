package rules

import (
	"reflect"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/core/ax25"
)

// maxInfo is the longest information field that APRS allows.
const maxInfo = 256

func checkInfo(L *lua.LState, info string) string {
	if info == "" || len(info) > maxInfo {
		L.RaiseError("an information field must have 1 to %d bytes, not %d", maxInfo, len(info))
	}
	return info
}

func digiSend(sc *script, L *lua.LState) int {
	info := checkInfo(L, L.CheckString(1))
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

// digiBeacons lists the configured beacons while the script loads, and later those in force.
func digiBeacons(sc *script, L *lua.LState) int {
	beacons := sc.settings().Beacons
	if sc.phase == running {
		beacons = sc.engine().Settings().Beacons
	}
	var list []record
	for i, b := range beacons {
		if changed, ok := noted[core.Beacon](sc.effects, beaconKey(i)); ok {
			b = changed
		}
		list = append(list, record{"info": b.Info, "dest": b.Dest, "path": b.Path, "ports": b.Ports, "interval": b.Interval, "slot": b.Slot})
	}
	return sc.results(L, list)
}

// beaconKey is the key in the notes of a call that has changed a beacon.
type beaconKey int

func digiSetBeacon(sc *script, L *lua.LState) int {
	const shortest = 10 * time.Second
	sc.mustBeRunning(L, "digi.set_beacon")
	i, args := L.CheckInt(1)-1, readFields(L, "digi.set_beacon", L.Get(2), "info", "interval", "path")
	if i < 0 || i >= len(sc.settings().Beacons) {
		L.RaiseError("there is no beacon %d; digid.toml has %d", i+1, len(sc.settings().Beacons))
	}
	b := sc.settings().Beacons[i]
	if b.Slot && (args.has("info") || args.has("interval") || args.has("path")) {
		L.RaiseError("beacon %d has a slot, and cannot be changed", i+1)
	}
	if args.has("info") {
		b.Info = checkInfo(L, args.text("info", ""))
	}
	if b.Interval = args.seconds("interval", b.Interval); args.has("interval") && b.Interval > 0 && b.Interval < shortest {
		L.RaiseError("a beacon's interval must be 0, or at least %g seconds", shortest.Seconds())
	}
	if args.has("path") {
		b.Path = toPath(L, args.get("path"))
	}
	sc.effects.note(beaconKey(i), b)
	sc.change(func() {
		// A script that a reload has replaced may not change a beacon: the list of beacons may be
		// different now.
		if sc.phase == running && !reflect.DeepEqual(b, sc.engine().Settings().Beacons[i]) {
			sc.engine().SetBeacon(i, b)
		}
	})
	return 0
}
