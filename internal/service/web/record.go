package web

import (
	"crypto/rand"
	"slices"

	"digid/core"
)

// So many events are kept. What is heard from the internet has a share of its own, so that it pushes out nothing else.
const maxTraffic, maxInternet = 500, 100

type numberedEvent struct {
	id uint64
	core.Event
}

// record is what the server remembers of the engine's events.
type record struct {
	// run tells this numbering of events from that of an earlier start.
	run string
	// traffic and internet are the latest events. The last of all has the number lastID.
	traffic, internet []numberedEvent
	lastID            uint64

	repeated, dropped uint64
	guards            map[core.Guard]uint64
	notices           map[core.Level]uint64
	rules             map[core.Rule]ruleHits

	// held is no larger than the engine's own list of repeats that wait.
	held      map[*core.Packet]heldPacket
	histories map[string]*portHistory
}

type heldPacket struct {
	copies   int
	repeated bool
}

// ruleHits counts packets, however many copies of each a rule made.
type ruleHits struct {
	Repeated uint64 `json:"repeated"`
	Dropped  uint64 `json:"dropped"`
	Failed   uint64 `json:"failed"`
}

func newRecord() *record {
	return &record{
		run:    rand.Text()[:10],
		guards: map[core.Guard]uint64{}, notices: map[core.Level]uint64{}, held: map[*core.Packet]heldPacket{},
	}
}

// push appends to a list of bounded length. It never writes to an item that
// is in the list, so other goroutines may go on reading the list as it was.
func push[T any](list []T, item T, limit int) []T {
	return append(list[max(0, len(list)+1-limit):], item)
}

// reloaded starts the counts of rules afresh, since after an edit a line may be another rule.
func (r *record) reloaded(ports []core.Port) {
	r.rules = map[core.Rule]ruleHits{}
	histories := map[string]*portHistory{}
	for _, port := range ports {
		if histories[port.Name] = r.histories[port.Name]; histories[port.Name] == nil {
			histories[port.Name] = newPortHistory()
		}
	}
	r.histories = histories
}

func (r *record) add(e core.Event) {
	switch {
	case e.Decision != nil:
		r.count(e.Decision)
	case e.Sent != nil && e.Sent.Origin == core.OriginRepeat:
		return // its decision shows it
	case e.Notice != nil:
		r.notices[e.Notice.Level]++
		if e.Notice.Level == core.LevelInfo {
			return // what scripts print is for the log alone
		}
	}
	if r.lastID++; fromInternet(e.Decision) {
		r.internet = push(r.internet, numberedEvent{r.lastID, e}, maxInternet)
	} else {
		r.traffic = push(r.traffic, numberedEvent{r.lastID, e}, maxTraffic)
	}
}

// fromInternet reports whether there is a decision on a packet from the internet that led to nothing.
func fromInternet(d *core.Decision) bool {
	if d == nil || d.Packet == nil && !d.Reception.Text || d.Packet != nil && d.Packet.Medium != core.Internet {
		return false
	}
	fate, _ := d.Headline()
	return fate == core.FateHeard || fate == core.FateDropped
}

func (r *record) count(d *core.Decision) {
	r.countFate(d)
	if d.Resumed {
		return
	}
	if h := r.histories[d.Port]; h != nil && d.Signal != nil {
		h.heard(d.Signal.Level)
	}
	for i, step := range d.Steps {
		if step.Guard == "" && slices.Contains(creditedResults, step.Result) && !credited(d.Steps[:i], step.Rule) {
			r.credit(step)
		}
	}
}

// countFate counts a packet once: as repeated with its first copy that is sent, or as dropped when no copy is left.
func (r *record) countFate(d *core.Decision) {
	state, waiting := r.held[d.Packet]
	if d.Resumed && !waiting {
		return // it was heard before the record began
	}
	if d.Resumed {
		state.copies--
	}
	for _, step := range d.Steps {
		if step.Result == core.ResultHeld {
			state.copies++
		}
	}
	switch fate, by := d.Outcome(); {
	case state.repeated:
	case fate == core.FateRepeated:
		r.repeated++
		state.repeated = true
	case state.copies == 0:
		if r.dropped++; by.Guard != "" {
			r.guards[by.Guard]++
		}
	}
	if delete(r.held, d.Packet); state.copies > 0 {
		r.held[d.Packet] = state
	}
}

var creditedResults = []core.Result{core.ResultSent, core.ResultHeld, core.ResultDropped, core.ResultFailed}

func credited(earlier []core.Step, rule core.Rule) bool {
	for _, step := range earlier {
		if step.Result != core.ResultPassed && step.Rule == rule {
			return true
		}
	}
	return false
}

func (r *record) credit(step core.Step) {
	hits := r.rules[step.Rule]
	switch step.Result {
	case core.ResultSent, core.ResultHeld:
		hits.Repeated++
	case core.ResultDropped:
		hits.Dropped++
	case core.ResultFailed:
		hits.Failed++
	}
	r.rules[step.Rule] = hits
}
