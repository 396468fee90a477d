package rules

import (
	"cmp"
	"math"

	lua "github.com/yuin/gopher-lua"

	"digid/core/aprs"
)

// toPosition reads any table that has a latitude and a longitude, such as p.aprs or an entry of the heard list.
func toPosition(L *lua.LState, value lua.LValue) (aprs.Position, bool) {
	if value == lua.LNil {
		return aprs.Position{}, false
	}
	table, ok := value.(*lua.LTable)
	if !ok {
		L.RaiseError("a position is a table with a latitude and a longitude, not a %s", value.Type())
	}
	args := fields{L, "a position", table}
	p := aprs.Position{Latitude: args.number("latitude", 0), Longitude: args.number("longitude", 0)}
	onEarth := math.Abs(p.Latitude) <= 90 && math.Abs(p.Longitude) <= 180
	if !onEarth {
		L.RaiseError("latitude %g, longitude %g is not on the earth", p.Latitude, p.Longitude)
	}
	return p, args.has("latitude") && args.has("longitude")
}

// positionKey is the key in the notes of a call that has set the station's position.
type positionKey struct{}

func (sc *script) position() *aprs.Position {
	if moved, ok := noted[*aprs.Position](sc.effects, positionKey{}); ok {
		return cmp.Or(moved, sc.settings().Position)
	} else if sc.loading() {
		return sc.settings().Position
	}
	return sc.engine().Position()
}

func digiPosition(sc *script, L *lua.LState) int { return sc.results(L, sc.position()) }

func digiSetPosition(sc *script, L *lua.LState) int {
	var position *aprs.Position
	if p, ok := toPosition(L, L.Get(1)); ok {
		position = &p
	}
	sc.effects.note(positionKey{}, position)
	sc.change(func() { sc.engine().SetPosition(position) })
	return 0
}

func digiDistance(sc *script, L *lua.LState) int {
	from := sc.position()
	if L.GetTop() > 1 {
		from = nil
		if p, ok := toPosition(L, L.Get(2)); ok {
			from = &p
		}
	}
	to, ok := toPosition(L, L.Get(1))
	if !ok || from == nil {
		return sc.results(L, nil)
	}
	return sc.results(L, from.Distance(to), from.Bearing(to))
}

func digiEncodePosition(sc *script, L *lua.LState) int {
	var p aprs.Position
	var err error
	ok := true
	if written, isText := L.Get(1).(lua.LString); !isText {
		p, ok = toPosition(L, L.Get(1))
	} else if p, err = aprs.ParsePosition(string(written)); err != nil {
		L.RaiseError("%v", err)
	}
	if !ok {
		L.RaiseError("digi.encode_position wants a table with a latitude and a longitude")
	}
	args := readFields(L, "digi.encode_position", L.Get(2), "symbol", "ambiguity", "compressed", "course", "speed_kmh")
	symbol := args.text("symbol", "/#")
	if named, ok := aprs.SymbolByName(symbol); ok && len(symbol) > 2 {
		symbol = named
	}
	var text string
	switch {
	case !args.flag("compressed", false):
		text, err = p.Plain(symbol, int(args.number("ambiguity", 0)))
	case args.has("speed_kmh"):
		text, err = p.CompressedMoving(symbol, args.number("course", 0), args.number("speed_kmh", 0))
	default:
		text, err = p.Compressed(symbol)
	}
	if err != nil {
		L.RaiseError("%v", err)
	}
	return sc.results(L, text)
}
