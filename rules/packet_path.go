package rules

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"digid/core/ax25"
)

func packetWith(_ *script, L *lua.LState, p *packetValue) {
	args := readFields(L, "with", L.Get(2), "path", "used", "dest")
	if args.has("dest") {
		dest := toAddress(L, args.text("dest", ""))
		p.frame.Dest.Call, p.frame.Dest.SSID = dest.Call, dest.SSID
	}
	if !args.has("path") && !args.has("used") {
		return
	}
	path := slices.Clone(p.frame.Path)
	if args.has("path") {
		path = toPath(L, args.get("path"))
	}
	used := int(args.number("used", float64(ax25.Frame{Path: path}.Used())))
	if used < 0 || used > len(path) {
		L.RaiseError("with: used is %d, but the path has %d addresses", used, len(path))
	}
	p.setPath(path, used)
}

// packetSplice keeps the first addresses as used, adds its further
// arguments, and goes on with the old path from a given place.
func packetSplice(_ *script, L *lua.LState, p *packetValue) {
	old := p.frame.Path
	kept, resume, mark := min(max(L.CheckInt(2), 0), len(old)), min(max(L.CheckInt(3)-1, 0), len(old)), 1.0
	path := append(make([]ax25.Address, 0, len(old)+1), old[:kept]...)
	for i := 4; i <= L.GetTop(); i++ {
		for _, text := range toList(L, "an address", L.Get(i)) {
			path = append(path, toAddress(L, text))
		}
		if options, ok := L.Get(i).(*lua.LTable); ok {
			mark = readFields(L, "a path operation", options, "mark").number("mark", mark)
		}
	}
	if mark < 0 || mark > ax25.MaxPath || mark != float64(int(mark)) {
		L.RaiseError("mark must be a whole number from 0 to %d", ax25.MaxPath)
	}
	path = append(path, old[resume:]...)
	p.setPath(path[:min(len(path), ax25.MaxPath)], kept+int(mark))
}

// setPath takes over a path and marks its first addresses used. An address that is unchanged keeps its reserved
// bits.
func (p *packetValue) setPath(path []ax25.Address, used int) {
	for i, a := range path {
		path[i] = ax25.Address{Call: a.Call, SSID: a.SSID, Marked: i < used}
		for _, old := range p.frame.Path {
			if old.Is(a) && old.Marked == path[i].Marked {
				path[i] = old
				break
			}
		}
	}
	p.frame.Path = path
}
