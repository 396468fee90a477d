package atlas

import (
	"cmp"
	"encoding/json"
	"slices"
	"time"

	"digid/internal/store"
)

const (
	bucket      = "map"
	coverageKey = "coverage"
	// SaveInterval is how often [Atlas.Save] should be called. It is long, to spare an SD card.
	SaveInterval = 30 * time.Minute
)

// retimed returns a copy of the mark with each of its moments converted. In the store they are Unix seconds.
func (m Mark) retimed(convert func(Moment) Moment) *Mark {
	m.Ports, m.Trail = slices.Clone(m.Ports), slices.Clone(m.Trail)
	moments := []*Moment{&m.Repeated, &m.Shared, &m.StatusAt, &m.WeatherAt}
	for i := range m.Ports {
		moments = append(moments, &m.Ports[i].Last, &m.Ports[i].Direct)
	}
	for i := range m.Trail {
		moments = append(moments, &m.Trail[i].At)
	}
	for _, at := range moments {
		if *at != 0 {
			*at = convert(*at)
		}
	}
	return &m
}

func (c coverage) retimed(convert func(Moment) Moment) coverage {
	c.Reaches = slices.Clone(c.Reaches)
	for i := range c.Reaches {
		c.Reaches[i].At = convert(c.Reaches[i].At)
	}
	return c
}

// toUnix is what turns a moment into Unix seconds, by the clock as it is set now.
func (a *Atlas) toUnix() Moment { return Moment(a.station.Now().Unix()) - a.now() }

// Save hands what has changed to the store, and nothing else.
func (a *Atlas) Save() error {
	a.expire()
	offset := a.toUnix()
	convert := func(m Moment) Moment { return m + offset }
	var writes []store.Write
	for id := range a.unsaved {
		write := store.Write{Bucket: bucket, Key: id}
		if e := a.marks[id]; e != nil {
			var err error
			if write.Value, err = json.Marshal(e.Value.(*Mark).retimed(convert)); err != nil {
				return err
			}
		}
		writes = append(writes, write)
	}
	if a.coverage.unsaved {
		value, err := json.Marshal(a.coverage.retimed(convert))
		if err != nil {
			return err
		}
		writes = append(writes, store.Write{Bucket: bucket, Key: coverageKey, Value: value})
	}
	a.unsaved, a.coverage.unsaved = map[string]struct{}{}, false
	return a.store.Apply(writes)
}

// Restore makes the atlas that of the store. A time that lies ahead, because the clock has not been set yet, is taken as now.
func (a *Atlas) Restore() {
	a.clear()
	offset, now := a.toUnix(), a.now()
	convert := func(m Moment) Moment { return min(m-offset, now) }
	var marks []*Mark
	a.store.Each(bucket, func(key string, value []byte) {
		var m Mark
		var c coverage
		switch {
		case key == coverageKey && json.Unmarshal(value, &c) == nil:
			a.coverage = c.retimed(convert)
		case json.Unmarshal(value, &m) == nil && m.ID() == key:
			marks = append(marks, m.retimed(convert))
		}
	})
	slices.SortStableFunc(marks, func(a, b *Mark) int { return cmp.Compare(a.Last(), b.Last()) })
	for _, m := range marks {
		a.put(m)
		delete(a.unsaved, m.ID())
	}
	a.expire()
}
