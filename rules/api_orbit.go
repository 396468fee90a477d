package rules

import (
	"errors"
	"math"
	"sync"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/internal/orbit"
)

const (
	// One search is bounded, so that handing its result to the script keeps no packet waiting.
	maxSearched, maxPasses = 32, 16
	lastUnixTime           = 253402300799 // the end of the year 9999
	lookSteps              = 100
)

type satellite struct {
	orbit.Satellite
	index int // in its catalog, from 0
	model func() (*orbit.Model, error)
}

func (sc *script) newSatellite(c *catalog, index int) lua.LValue {
	s := c.Catalog[index]
	model := sync.OnceValues(func() (*orbit.Model, error) { return orbit.New(s.Elements) })
	return sc.wrap(satelliteClass, &satellite{s, index, model})
}

// Holds reports the memory that the value takes. See [luavm.Holder].
func (*satellite) Holds() (int, lua.LValue) { return satelliteSize + modelSize, nil }

var satelliteClass = &class{
	name: "a satellite",
	fields: map[string]func(*script, *lua.LState, any) lua.LValue{
		"name":           getter(func(_ *script, s *satellite) any { return s.Title() }),
		"index":          getter(func(_ *script, s *satellite) any { return s.index + 1 }),
		"number":         getter(func(_ *script, s *satellite) any { return s.Number }),
		"designator":     getter(func(_ *script, s *satellite) any { return orNil(s.Designator) }),
		"uplink":         getter(func(_ *script, s *satellite) any { return s.Uplink }),
		"downlink":       getter(func(_ *script, s *satellite) any { return s.Downlink }),
		"epoch":          getter(func(_ *script, s *satellite) any { return s.Epoch }),
		"stale":          getter(func(sc *script, s *satellite) any { return s.Stale(sc.now()) }),
		"geosynchronous": getter(func(_ *script, s *satellite) any { return s.Geosynchronous() }),
	},
	methods: map[string]function{"look": satelliteLook},
}

// readSight reads the place and the time of the observer. The defaults are the station's position,
// and now.
func (sc *script) readSight(args fields) (orbit.Observer, time.Time, error) {
	at := sc.now()
	if args.has("at") {
		seconds := args.number("at", 0)
		if !(math.Abs(seconds) <= lastUnixTime) {
			args.L.RaiseError("%s: at must be a time such as digi.now() gives, not %g", args.what, seconds)
		}
		at = time.UnixMilli(int64(math.Round(seconds * 1000)))
	}
	position := sc.position()
	if p, ok := toPosition(args.L, args.get("from")); ok {
		position = &p
	}
	if position == nil {
		return orbit.Observer{}, at, errors.New("the station has no position")
	}
	observer := orbit.Observer{Latitude: position.Latitude, Longitude: position.Longitude, Height: args.number("altitude", 0)}
	return observer, at, observer.Validate()
}

func satelliteLook(sc *script, L *lua.LState) int {
	s := receiver[*satellite](L)
	observer, at, err := sc.readSight(readFields(L, "look", L.Get(2), "at", "from", "altitude"))
	if err != nil {
		return sc.results(L, nil, err)
	}
	sc.vm.Spend(lookSteps)
	look, err := s.look(observer, at)
	if err != nil {
		return sc.results(L, nil, err)
	}
	return sc.results(L, look)
}

func (s *satellite) look(observer orbit.Observer, at time.Time) (record, error) {
	model, err := s.model()
	if err != nil {
		return nil, err
	}
	look, err := model.Look(observer, at)
	if err != nil {
		return nil, err
	}
	point, err := model.Point(at)
	return record{
		"time": at, "azimuth": look.Azimuth, "elevation": look.Elevation,
		"range_km": look.Range, "range_rate_km_s": look.RangeRate, "doppler": look.Doppler(),
		"latitude": point.Latitude, "longitude": point.Longitude, "altitude_km": point.Altitude, "course": point.Course,
	}, err
}

func orbitPasses(sc *script, L *lua.LState) int {
	satellites := toSatellites(L, L.CheckTable(1))
	args := readFields(L, "digi.orbit.passes", L.Get(2), "at", "from", "altitude", "horizon", "span", "limit")
	observer, at, sightErr := sc.readSight(args)
	search := orbit.Search{
		From: at, Span: args.seconds("span", orbit.DefaultSpan), Horizon: args.number("horizon", 0),
		Limit: max(1, min(int(args.number("limit", 1)), maxPasses)),
	}
	return slowly(sc, L, 3, func() ([]record, error) {
		if sightErr != nil {
			return nil, sightErr
		}
		forecasts := make([]record, len(satellites))
		for i, s := range satellites {
			forecasts[i] = s.forecast(observer, search)
		}
		return forecasts, nil
	}, func(forecasts []record) []any { return []any{forecasts} })
}

func toSatellites(L *lua.LState, list *lua.LTable) []*satellite {
	if list.Len() > maxSearched {
		L.RaiseError("one search takes up to %d satellites, not %d", maxSearched, list.Len())
	}
	satellites := make([]*satellite, list.Len())
	for i := range satellites {
		var ok bool
		if satellites[i], ok = unwrap[*satellite](list.RawGetInt(i + 1)); !ok {
			L.RaiseError("item %d must be a satellite, not a %s", i+1, list.RawGetInt(i+1).Type())
		}
	}
	return satellites
}

func (s *satellite) forecast(observer orbit.Observer, search orbit.Search) record {
	var forecast orbit.Forecast
	model, err := s.model()
	if err == nil {
		forecast, err = model.Passes(observer, search)
	}
	if err != nil {
		forecast.Outlook = "unknown"
	}
	passes := make([]record, len(forecast.Passes))
	for i, p := range forecast.Passes {
		passes[i] = record{"max_elevation": p.Peak.Elevation}
		for name, end := range map[string]orbit.Look{"rise": p.Rise, "set": p.Set} {
			if !end.Time.IsZero() {
				passes[i][name], passes[i][name+"_azimuth"] = end.Time, end.Azimuth
			}
		}
	}
	return record{"outlook": forecast.Outlook, "up": forecast.Up, "passes": passes, "error": err}
}
