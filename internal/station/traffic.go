package station

import (
	"encoding/json"
	"slices"
	"time"

	"digid/core"
	"digid/internal/replay/trial"
	"digid/internal/store"
)

const (
	// The internet has a share of its own, or its traffic would push out that of the radios.
	keptRadioPackets, keptOtherPackets = 500, 100

	trafficBucket, trafficKey = "traffic", "recent"
	trafficInterval           = 15 * time.Minute
)

// savedPacket is a packet of the recent traffic in the state file.
type savedPacket struct {
	At     int64        `json:"at"` // Unix milliseconds
	Port   string       `json:"port"`
	Data   []byte       `json:"data"`
	Text   bool         `json:"text,omitempty"`
	Other  bool         `json:"other,omitempty"` // the port is no radio
	Signal *core.Signal `json:"signal,omitempty"`
}

// recentTraffic is the packets on which each save is tried. It belongs to the engine's goroutine.
type recentTraffic struct {
	store   *store.Store
	packets []savedPacket // oldest first
	counts  map[bool]int  // by Other
	changed bool
}

func restoreTraffic(engine *core.Engine, s *store.Store) *recentTraffic {
	t := &recentTraffic{store: s}
	t.restore()
	engine.Every(trafficInterval, trafficInterval, t.save)
	return t
}

func (t *recentTraffic) restore() {
	t.packets, t.counts = nil, map[bool]int{}
	var saved []savedPacket
	if data, ok := t.store.Get(trafficBucket, trafficKey); ok && json.Unmarshal(data, &saved) == nil {
		for _, p := range saved {
			t.add(p)
		}
	}
	t.changed = false
}

func (t *recentTraffic) observe(e core.Event) {
	if d := e.Decision; d != nil && d.Packet != nil && !d.Resumed {
		t.add(savedPacket{e.Time.UnixMilli(), d.Port, d.Data, d.Reception.Text, d.Packet.Medium != core.Radio, d.Signal})
	}
}

func (t *recentTraffic) add(p savedPacket) {
	room := keptRadioPackets
	if p.Other {
		room = keptOtherPackets
	}
	if t.counts[p.Other] < room {
		t.counts[p.Other]++
	} else {
		oldest := slices.IndexFunc(t.packets, func(old savedPacket) bool { return old.Other == p.Other })
		copy(t.packets[1:], t.packets[:oldest])
		t.packets = t.packets[1:]
	}
	t.packets, t.changed = append(t.packets, p), true
}

func (t *recentTraffic) save() {
	if t.changed {
		data, _ := json.Marshal(t.packets)               // a level that is no number leaves the list empty
		_ = t.store.Put(trafficBucket, trafficKey, data) // it is far smaller than a bucket
		t.changed = false
	}
}

// past copies what a trial needs of the station. It is called on the engine's goroutine.
func (s *Station) past() trial.Past {
	engine := s.state.Engine
	past := trial.Past{Host: s.state.Host, Now: s.clock.Now(), Stations: slices.Collect(engine.HeardList())}
	slices.Reverse(past.Stations)
	if position := engine.Position(); position != engine.Settings().Position {
		past.Position = position
	}
	for _, p := range s.traffic.packets {
		past.Traffic = append(past.Traffic, trial.Heard{
			At: time.UnixMilli(p.At), Reception: core.Reception{Port: p.Port, Data: p.Data, Text: p.Text, Signal: p.Signal},
		})
	}
	return past
}
