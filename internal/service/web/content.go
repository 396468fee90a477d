package web

import (
	"slices"

	"digid/core"
	"digid/core/aprs"
	"digid/core/ax25"
	"digid/internal/inspect"
	"digid/internal/inspect/display"
	"digid/internal/station/atlas"
)

// contentData is what "digid inspect" says of a packet.
type contentData struct {
	Kind aprs.Kind `json:"kind"`
	// DistanceKM and Bearing lead from the station to the place in the packet.
	DistanceKM number `json:"distance_km"`
	Bearing    number `json:"bearing"`
	// Mark is the ID under which the map has, or would have, what the packet tells of.
	Mark     string            `json:"mark"`
	Device   string            `json:"device,omitempty"`
	Words    []string          `json:"words"`
	Problems []inspect.Problem `json:"problems,omitempty"`
}

func (v *snapshot) describeContent(f ax25.Frame, internet bool) *contentData {
	c, source := v.config.Devices.Decode(f), f.Source.String()
	data := &contentData{Kind: c.Kind, Device: c.Device, DistanceKM: unknown, Bearing: unknown, Words: inspect.Describe(f, c)}
	if internet {
		data.Problems = inspect.ProblemsOnInternet(f)
	} else {
		data.Problems = inspect.Problems(f)
	}
	for c.Inner != nil {
		c, source = c.Inner.Content, c.Inner.Source
	}
	if data.Mark = atlas.ID(display.Safe(source), false); c.Name != "" {
		data.Mark = atlas.ID(display.Safe(c.Name), true)
	}
	if c.Position != nil && v.position != nil {
		data.DistanceKM, data.Bearing = round(v.position.Distance(*c.Position), 2), round(v.position.Bearing(*c.Position), 1)
	}
	return data
}

// contentOf returns nil for an event that has no frame.
func (v *snapshot) contentOf(e core.Event) *contentData {
	switch {
	case e.Decision != nil && e.Decision.Packet != nil:
		return v.describeContent(e.Decision.Packet.Frame, e.Decision.Packet.Medium == core.Internet)
	case e.Sent != nil:
		return v.describeContent(e.Sent.Frame, slices.ContainsFunc(v.ports, func(p portSnapshot) bool {
			return p.Name == e.Sent.Port && p.Medium == core.Internet
		}))
	}
	return nil
}
