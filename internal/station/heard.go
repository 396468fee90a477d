package station

import (
	"encoding/json"
	"slices"
	"sync"
	"time"

	"digid/core"
	"digid/core/aprs"
	"digid/internal/store"
)

const (
	heardBucket   = "heard"
	heardInterval = 5 * time.Minute
	// heardRoom is enough for 200,000 entries.
	heardRoom = 96 << 20
)

// savedHeard is an entry of the heard list in the state file. Times are Unix milliseconds, and 0 is never.
type savedHeard struct {
	Call     string         `json:"call"`
	Port     string         `json:"port"`
	First    int64          `json:"first"`
	Last     int64          `json:"last"`
	Direct   int64          `json:"direct,omitempty"`
	Hops     int            `json:"hops,omitempty"`
	Count    int            `json:"count"`
	Position *aprs.Position `json:"position,omitempty"`
	Symbol   string         `json:"symbol,omitempty"`
	// Via is by the number of hops.
	Via map[int]int64 `json:"via,omitempty"`
}

// heardKeeper copies the heard list to the store now and then.
type heardKeeper struct {
	engine *core.Engine
	store  *store.Store

	saving sync.Mutex     // held from the taking of a copy until it is stored
	counts map[string]int // of the entries in the store
}

// restoreHeard fills the engine's heard list from the store, and keeps saving it there.
func restoreHeard(engine *core.Engine, s *store.Store) *heardKeeper {
	k := &heardKeeper{engine: engine, store: s}
	s.SetLimit(heardBucket, heardRoom)
	k.restore()
	engine.Every(heardInterval, heardInterval, func() {
		if k.saving.TryLock() {
			go k.save(slices.Collect(engine.HeardList()))
		}
	})
	return k
}

// restore makes the engine's list that of the store. No save may be under way.
func (k *heardKeeper) restore() {
	k.engine.ForgetHeard("", "")
	k.counts = map[string]int{}
	var list []core.Heard
	k.store.Each(heardBucket, func(key string, value []byte) {
		var h savedHeard
		if json.Unmarshal(value, &h) == nil {
			list = append(list, core.Heard{
				Call: h.Call, Port: h.Port, First: fromMillis(h.First), Last: fromMillis(h.Last), LastDirect: fromMillis(h.Direct),
				Hops: h.Hops, Count: h.Count, Position: h.Position, Symbol: h.Symbol,
			})
			via := &list[len(list)-1].LastVia
			for i := range via {
				via[i] = fromMillis(h.Via[i+1])
			}
		}
		k.counts[key] = h.Count
	})
	slices.SortStableFunc(list, func(a, b core.Heard) int { return a.Last.Compare(b.Last) })
	for _, h := range list {
		k.engine.RestoreHeard(h)
	}
}

// saveNow returns when the list is in the store.
func (k *heardKeeper) saveNow() {
	k.saving.Lock()
	k.save(slices.Collect(k.engine.HeardList()))
}

func (k *heardKeeper) save(list []core.Heard) {
	defer k.saving.Unlock()
	counts := make(map[string]int, len(list))
	for _, h := range list {
		key := h.Call + " " + h.Port
		if counts[key] = h.Count; k.counts[key] == h.Count {
			continue
		}
		via := map[int]int64{}
		for i, last := range h.LastVia {
			if !last.IsZero() {
				via[i+1] = toMillis(last)
			}
		}
		// Neither can fail but for a full bucket, and then the oldest entries are left out.
		value, _ := json.Marshal(savedHeard{
			h.Call, h.Port, toMillis(h.First), toMillis(h.Last), toMillis(h.LastDirect), h.Hops, h.Count, h.Position, h.Symbol, via,
		})
		_ = k.store.Put(heardBucket, key, value)
	}
	for key := range k.counts {
		if _, ok := counts[key]; !ok {
			k.store.Delete(heardBucket, key)
		}
	}
	k.counts = counts
}

func toMillis(t time.Time) int64 {
	if t.IsZero() {
		return 0
	}
	return t.UnixMilli()
}

func fromMillis(ms int64) time.Time {
	if ms == 0 {
		return time.Time{}
	}
	return time.UnixMilli(ms)
}
