// Package atlas remembers what the map shows: stations and objects with their trails, the digipeaters
// that their packets came through, and how far the station hears in each direction.
//
// An Atlas belongs to the engine's goroutine. A [View] of it never changes, and may go to any other.
package atlas

import (
	"container/list"
	"crypto/rand"
	"slices"
	"time"

	"digid/core"
	"digid/core/aprs"
	"digid/internal/store"
)

const (
	// So many marks are kept. What came only by the internet has a share of its own, so that it pushes out nothing else.
	maxRadio, maxInternet = 2500, 500
	// maxRemoved is how many removals a reader can catch up on. One that is further behind starts again.
	maxRemoved = 256
	// maxAge is how long anything stays on the map.
	maxAge = 7 * 24 * time.Hour
)

// Station is what an atlas asks of the engine.
type Station interface {
	Now() time.Time
	Uptime() time.Duration
	Position() *aprs.Position
	Settings() core.Settings
}

// Atlas is the map's memory.
type Atlas struct {
	station Station
	store   *store.Store

	marks map[string]*list.Element
	// radio and internet hold a *Mark in each element, the least recently changed first.
	radio, internet list.List
	coverage        coverage

	run             string
	revision, floor uint64
	removed         []Removal
	// unsaved has the IDs of the marks that differ from the store.
	unsaved map[string]struct{}
}

// Removal says that a mark has left the map.
type Removal struct {
	ID       string
	Revision uint64
}

// Open returns the atlas that is in the store.
func Open(station Station, s *store.Store) *Atlas {
	a := &Atlas{station: station, store: s}
	a.Restore()
	return a
}

func (a *Atlas) clear() {
	*a = Atlas{station: a.station, store: a.store, marks: map[string]*list.Element{}, unsaved: map[string]struct{}{}, run: rand.Text()[:10]}
}

// edit returns a copy of a mark, or a new one, for put.
func (a *Atlas) edit(name string, object bool) *Mark {
	m := Mark{Name: name, Object: object, Internet: true}
	if e := a.marks[m.ID()]; e != nil {
		m = *e.Value.(*Mark)
	}
	return &m
}

func (a *Atlas) share(m *Mark) (marks *list.List, room int) {
	if m.Internet {
		return &a.internet, maxInternet
	}
	return &a.radio, maxRadio
}

func (a *Atlas) put(m *Mark) {
	id := m.ID()
	a.unlink(id)
	a.revision++
	m.Revision = a.revision
	marks, room := a.share(m)
	a.marks[id], a.unsaved[id] = marks.PushBack(m), struct{}{}
	if marks.Len() > room {
		a.remove(marks.Front().Value.(*Mark).ID())
	}
}

func (a *Atlas) unlink(id string) (found bool) {
	e, found := a.marks[id]
	if found {
		marks, _ := a.share(e.Value.(*Mark))
		marks.Remove(e)
		delete(a.marks, id)
	}
	return found
}

func (a *Atlas) remove(id string) {
	if !a.unlink(id) {
		return
	}
	if _, stored := a.store.Get(bucket, id); stored {
		a.unsaved[id] = struct{}{}
	} else {
		delete(a.unsaved, id)
	}
	if len(a.removed) == maxRemoved {
		a.floor, a.removed = a.removed[0].Revision, a.removed[1:]
	}
	a.revision++
	a.removed = append(a.removed, Removal{id, a.revision})
}

// expire removes what has not been heard for maxAge.
func (a *Atlas) expire() {
	oldest := a.now().add(-maxAge)
	for id, e := range a.marks {
		if e.Value.(*Mark).Last() < oldest {
			a.remove(id)
		}
	}
	a.coverage.expire(oldest)
}

// View is an atlas at one moment.
type View struct {
	// Run tells this numbering of revisions from an earlier one.
	Run string
	// Revision counts the changes. Removed has all removals after the revision Floor.
	Revision, Floor uint64
	Removed         []Removal
	// Marks are in no order.
	Marks    []*Mark
	Coverage []Reach
}

// View copies only pointers.
func (a *Atlas) View() View {
	v := View{a.run, a.revision, a.floor, slices.Clip(a.removed), make([]*Mark, 0, len(a.marks)), a.coverage.Reaches}
	for _, e := range a.marks {
		v.Marks = append(v.Marks, e.Value.(*Mark))
	}
	return v
}
