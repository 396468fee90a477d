package luavm

import (
	"math"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"
)

func osLibrary() library {
	return library{"clock": osClock, "date": osDate, "difftime": osDiffTime, "time": osTime}
}

// osClock gives the seconds since it was first asked. The processor's time would differ from replay to replay.
func osClock(vm *VM) int {
	now := vm.options.Now()
	if vm.clockStart.IsZero() {
		vm.clockStart = now
	}
	return vm.give(Number(now.Sub(vm.clockStart).Seconds()))
}

func osDiffTime(vm *VM) int {
	difference := math.Trunc(vm.numberArg(1))
	if !vm.omitted(2) {
		difference -= math.Trunc(vm.numberArg(2))
	}
	return vm.give(Number(difference))
}

func osDate(vm *VM) int {
	const farthest = 1 << 55 // seconds; the year still fits 32 bits
	format, utc := strings.CutPrefix(vm.stringArgOr(1, "%c"), "!")
	t := vm.options.Now()
	if !vm.omitted(2) {
		seconds := toInt64(vm.numberArg(2))
		if seconds > farthest || seconds < -farthest {
			return vm.give(lua.LNil)
		}
		t = time.Unix(seconds, 0).In(t.Location())
	}
	if utc {
		t = t.In(time.FixedZone("GMT", 0))
	}
	if format == "*t" {
		return vm.give(vm.dateTable(t))
	}
	text := builder{vm: vm}
	strftime(text.add, format, t)
	return vm.give(text.value())
}

func (vm *VM) dateTable(t time.Time) *lua.LTable {
	names := [...]string{"year", "month", "day", "hour", "min", "sec", "wday", "yday"}
	fields := vm.L.CreateTable(0, len(names)+1)
	for i, value := range [...]int{
		t.Year(), int(t.Month()), t.Day(), t.Hour(), t.Minute(), t.Second(), int(t.Weekday()) + 1, t.YearDay(),
	} {
		fields.RawSetString(names[i], integer(value))
	}
	fields.RawSetString("isdst", lua.LBool(t.IsDST()))
	return fields
}

func osTime(vm *VM) int {
	now := vm.options.Now()
	if vm.omitted(1) {
		return vm.give(Number(float64(now.Unix())))
	}
	const required = -1
	date := vm.tableArg(1)
	field := func(name string, fallback int) int {
		if value, ok := asNumber(vm.L.GetField(date, name)); ok {
			return clampInt(value)
		}
		if fallback == required {
			vm.raise("field '%s' missing in date table", name)
		}
		return fallback
	}
	day, month, year := field("day", required), field("month", required), field("year", required)
	t := time.Date(year, time.Month(month), day, field("hour", 12), field("min", 0), field("sec", 0), 0, now.Location())
	if summer := vm.L.GetField(date, "isdst"); summer != lua.LNil {
		t = readAs(t, lua.LVAsBool(summer))
	}
	return vm.give(Number(float64(t.Unix())))
}

// readAs reads the wall clock of t as summer time or as standard time, if the zone has such a
// period next to t.
func readAs(t time.Time, summer bool) time.Time {
	start, end := t.ZoneBounds()
	_, offset := t.Zone()
	for _, sample := range [...]time.Time{t, start.Add(-time.Second), end} {
		if sample.IsDST() == summer && sample.Year() > 1 {
			_, wanted := sample.Zone()
			return t.Add(time.Duration(offset-wanted) * time.Second)
		}
	}
	return t
}
