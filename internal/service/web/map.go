package web

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"digid/core/aprs"
	"digid/internal/station/atlas"
)

// An answer ends after so many marks and points of trails, which bounds the work and the memory of one request.
const maxMapItems = 1000

type mapData struct {
	// Next is what the reader passes as after.
	Next string `json:"next"`
	// Fresh tells the reader to forget what it has, and More to ask again at once.
	Fresh   bool       `json:"fresh"`
	More    bool       `json:"more"`
	Removed []string   `json:"removed"`
	Marks   []markData `json:"marks"`
}

// cursor is how far a reader has come: the revisions up to which it has the marks, and the removals.
type cursor struct {
	run             string
	marks, removals uint64
}

func (c cursor) String() string { return fmt.Sprintf("%d-%d-%s", c.marks, c.removals, c.run) }

type markData struct {
	ID         string        `json:"id"`
	Name       string        `json:"name"`
	Owner      string        `json:"owner,omitempty"`
	Internet   bool          `json:"internet,omitempty"`
	Ports      []hearingData `json:"ports"`
	Repeated   instant       `json:"last_repeated,omitzero"`
	Shared     instant       `json:"last_shared,omitzero"`
	Trail      []pointData   `json:"trail"`
	Symbol     string        `json:"symbol,omitempty"`
	SymbolName string        `json:"symbol_name,omitempty"`
	Comment    string        `json:"comment,omitempty"`
	Course     *float64      `json:"course,omitempty"`
	SpeedKmh   *float64      `json:"speed_kmh,omitempty"`
	AltitudeM  *float64      `json:"altitude_m,omitempty"`
	Ambiguity  int           `json:"ambiguity,omitempty"`
	Status     string        `json:"status,omitempty"`
	StatusAt   instant       `json:"status_time,omitzero"`
	Weather    *aprs.Weather `json:"weather,omitempty"`
	WeatherAt  instant       `json:"weather_time,omitzero"`
}

type hearingData struct {
	Port   string  `json:"port"`
	Last   instant `json:"last"`
	Direct instant `json:"last_direct"`
}

type pointData struct {
	Latitude  number     `json:"latitude"`
	Longitude number     `json:"longitude"`
	Time      instant    `json:"time"`
	Routes    [][]string `json:"routes"`
}

func (v *snapshot) timeOf(m atlas.Moment) instant {
	if m == 0 {
		return instant{}
	}
	return v.timeAt(m.Uptime())
}

// serveMap answers with what has changed since a revision, the oldest change first.
func serveMap(v *snapshot, r *http.Request) (body, error) {
	var after cursor
	if given := r.URL.Query().Get("after"); given != "" {
		if _, err := fmt.Sscanf(given, "%d-%d-%s", &after.marks, &after.removals, &after.run); err != nil {
			return nil, refuse(http.StatusBadRequest, "after is the next of an earlier answer, not %.40q", given)
		}
	}
	view, data := v.atlas, mapData{Removed: []string{}, Marks: []markData{}}
	next := cursor{view.Run, view.Revision, view.Revision}
	if after.run != view.Run || after.removals < view.Floor {
		data.Fresh, after = true, cursor{removals: view.Revision}
	}
	for _, gone := range view.Removed {
		if gone.Revision > after.removals {
			data.Removed = append(data.Removed, gone.ID)
		}
	}
	changed := slices.DeleteFunc(slices.Clone(view.Marks), func(m *atlas.Mark) bool { return m.Revision <= after.marks })
	slices.SortFunc(changed, func(a, b *atlas.Mark) int { return cmp.Compare(a.Revision, b.Revision) })
	items := 0
	for _, m := range changed {
		if items += 1 + len(m.Trail); items > maxMapItems {
			next.marks, data.More = m.Revision-1, true
			break
		}
		data.Marks = append(data.Marks, v.describeMark(m))
	}
	data.Next = next.String()
	return whole(json.Marshal(data))
}

func (v *snapshot) describeMark(m *atlas.Mark) markData {
	data := markData{
		ID: m.ID(), Name: m.Name, Owner: m.Owner, Internet: m.Internet, Repeated: v.timeOf(m.Repeated), Shared: v.timeOf(m.Shared),
		Trail: make([]pointData, len(m.Trail)), Symbol: m.Symbol, SymbolName: aprs.SymbolName(m.Symbol), Comment: m.Comment,
		Course: m.Course, SpeedKmh: m.SpeedKmh, AltitudeM: m.AltitudeM, Ambiguity: m.Ambiguity,
		Status: m.Status, StatusAt: v.timeOf(m.StatusAt), Weather: m.Weather, WeatherAt: v.timeOf(m.WeatherAt),
	}
	for _, h := range m.Ports {
		data.Ports = append(data.Ports, hearingData{h.Port, v.timeOf(h.Last), v.timeOf(h.Direct)})
	}
	for i, p := range m.Trail {
		routes := make([][]string, len(p.Routes))
		for j, route := range p.Routes {
			routes[j] = strings.FieldsFunc(route, func(r rune) bool { return r == ',' })
		}
		data.Trail[i] = pointData{round(float64(p.Latitude), 5), round(float64(p.Longitude), 5), v.timeOf(p.At), routes}
	}
	return data
}

type reachData struct {
	Port       string  `json:"port"`
	Bearing    int     `json:"bearing"`
	DistanceKM number  `json:"distance_km"`
	Call       string  `json:"call"`
	Time       instant `json:"time"`
}

func serveCoverage(v *snapshot, _ *http.Request) (body, error) {
	reaches := make([]reachData, len(v.atlas.Coverage))
	for i, r := range v.atlas.Coverage {
		reaches[i] = reachData{r.Port, r.Sector * atlas.SectorDegrees, round(r.Km, 2), r.Call, v.timeOf(r.At)}
	}
	return whole(json.Marshal(map[string]any{"sector_degrees": atlas.SectorDegrees, "reaches": reaches}))
}

func serveTiles(v *snapshot, _ *http.Request) (body, error) {
	return whole(json.Marshal(describeTiles(v.config.Web.Tiles)))
}
