package web

import (
	"encoding/json"

	"digid/internal/inspect/display"
)

type heardData struct {
	Total    int           `json:"total"`
	Stations []stationData `json:"stations"`
}

type stationData struct {
	Call       string  `json:"call"`
	Port       string  `json:"port"`
	First      instant `json:"first"`
	Last       instant `json:"last"`
	LastDirect instant `json:"last_direct"`
	Hops       int     `json:"hops"`
	Count      int     `json:"count"`
	Symbol     string  `json:"symbol"`
	Latitude   number  `json:"latitude"`
	Longitude  number  `json:"longitude"`
	DistanceKM number  `json:"distance_km"`
	Bearing    number  `json:"bearing"`
}

func (v *snapshot) encodeHeard() ([]byte, error) {
	data := heardData{Total: v.heardCount, Stations: make([]stationData, len(v.heard))}
	for i, h := range v.heard {
		s := stationData{
			Call: display.Safe(h.Call), Port: display.Safe(h.Port),
			First: instant(h.First), Last: instant(h.Last), LastDirect: instant(h.LastDirect),
			Hops: h.Hops, Count: h.Count, Symbol: display.Safe(h.Symbol),
			Latitude: unknown, Longitude: unknown, DistanceKM: unknown, Bearing: unknown,
		}
		if there := h.Position; there != nil {
			s.Latitude, s.Longitude = round(there.Latitude, 5), round(there.Longitude, 5)
			if v.position != nil {
				s.DistanceKM, s.Bearing = round(v.position.Distance(*there), 2), round(v.position.Bearing(*there), 1)
			}
		}
		data.Stations[i] = s
	}
	return json.Marshal(data)
}
