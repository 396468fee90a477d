package core

import "time"

// The airtime of the last five minutes is kept in slots.
const (
	meterSlot   = 10 * time.Second
	meterWindow = 5 * time.Minute
	meterSlots  = int64(meterWindow/meterSlot) + 1
)

// meter adds up airtime over a sliding window. A slot counts until its last frame has left
// the window, so a limit on the total holds for any five minutes, wherever they begin.
type meter struct {
	slots  [meterSlots]struct{ airtime, last time.Duration }
	newest int64
	sum    time.Duration
}

func (m *meter) total(now time.Duration) time.Duration {
	slot := int64(now / meterSlot)
	for m.newest = max(m.newest, slot-meterSlots); m.newest < slot; {
		m.newest++
		m.empty(m.newest)
	}
	if oldest := m.newest + 1; m.slots[oldest%meterSlots].last+meterWindow <= now {
		m.empty(oldest)
	}
	return m.sum
}

func (m *meter) empty(slot int64) {
	m.sum -= m.slots[slot%meterSlots].airtime
	m.slots[slot%meterSlots].airtime = 0
}

func (m *meter) add(now, airtime time.Duration) {
	m.sum = m.total(now) + airtime
	slot := &m.slots[m.newest%meterSlots]
	slot.airtime, slot.last = slot.airtime+airtime, now
}

// share turns airtime into a part of the window, and airtimeOf does the opposite.
func share(airtime time.Duration) float64 { return float64(airtime) / float64(meterWindow) }

func airtimeOf(share float64) time.Duration { return time.Duration(share * float64(meterWindow)) }
