// Package mail keeps the sysop's APRS messages: those that no script answered, those that the sysop
// sent with what became of them, and bulletins.
package mail

import (
	"encoding/json"
	"fmt"
	"slices"
	"sync"
	"time"

	"digid/core"
	"digid/internal/store"
)

const (
	bucket = "messages"
	// syncGap is the least time between the writes that new messages cause. The others wait for the store's own.
	syncGap = 5 * time.Minute
	// perStation is how much of a share one station may fill.
	perStation = 50
)

// Kind says how a message came into the box.
type Kind string

// The kinds.
const (
	Received Kind = "received"
	Sent     Kind = "sent"
	Bulletin Kind = "bulletin"
)

// Message is an entry of the box. Its texts may hold any bytes from the air.
type Message struct {
	// ID rises with each entry. It gives their order, which a clock that jumps would not.
	ID   uint64    `json:"id"`
	Kind Kind      `json:"kind"`
	Time time.Time `json:"time"`
	From string    `json:"from"`
	To   string    `json:"to"`
	Text string    `json:"-"`
	Port string    `json:"port"`
	// Number is the message's id on the air, if it has one.
	Number string `json:"number,omitempty"`
	// Internet says that it was not heard on the air, or only from an IGate.
	Internet bool `json:"internet,omitempty"`

	// Of a sent message: its state, how often its port took it, and what went wrong.
	State State  `json:"state,omitempty"`
	Tries int    `json:"tries,omitempty"`
	Note  string `json:"note,omitempty"`
}

// Peer is the other station.
func (m *Message) Peer() string {
	if m.Kind == Sent {
		return m.To
	}
	return m.From
}

func (m *Message) key() string { return fmt.Sprintf("%020d", m.ID) }

// saved is a message in the state file. JSON would spoil a string that is not UTF-8.
type saved struct {
	Message
	Bytes []byte `json:"text"`
}

// share is a part of the box with a bound of its own, so that a flood of one sort pushes out no other.
type share struct {
	kind     Kind
	internet bool
}

var room = map[share]int{{Received, false}: 200, {Received, true}: 100, {Sent, false}: 100, {Bulletin, false}: 50, {Bulletin, true}: 50}

func (m *Message) share() share { return share{m.Kind, m.Internet} }

// Box belongs to the engine's goroutine, but any goroutine may call List and Revision.
type Box struct {
	engine   *core.Engine
	store    *store.Store
	lastID   uint64
	nextSync time.Duration

	mu       sync.Mutex // for changes, and for reading from other goroutines
	messages []*Message // oldest first
	revision uint64
}

// Open returns the box that a store holds.
func Open(engine *core.Engine, s *store.Store) *Box {
	b := &Box{engine: engine, store: s}
	b.Restore()
	return b
}

// Restore makes the box that of the store. Messages that the engine is still sending stay.
func (b *Box) Restore() {
	waiting := slices.DeleteFunc(slices.Clone(b.messages), func(m *Message) bool { return m.State != Waiting })
	var list []*Message
	b.store.Each(bucket, func(key string, value []byte) {
		var s saved
		if json.Unmarshal(value, &s) != nil || s.key() != key || room[s.share()] == 0 {
			return // a later version may know it
		}
		m := &s.Message
		m.Text, b.lastID = string(s.Bytes), max(b.lastID, m.ID)
		if slices.ContainsFunc(waiting, func(w *Message) bool { return w.ID == m.ID && w.Time.Equal(m.Time) }) {
			b.store.Delete(bucket, key)
			return
		}
		if m.State == Waiting {
			m.State, m.Note = Expired, "the station stopped while it waited"
		}
		list = append(list, m)
	})
	b.change(func() { b.messages = list })
	for _, m := range waiting {
		b.add(m)
	}
}

// List returns a copy of all entries, oldest first.
func (b *Box) List() []Message {
	b.mu.Lock()
	defer b.mu.Unlock()
	list := make([]Message, len(b.messages))
	for i, m := range b.messages {
		list[i] = *m
	}
	return list
}

// Revision rises with each change.
func (b *Box) Revision() uint64 {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.revision
}

func (b *Box) change(edit func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	edit()
	b.revision++
}

func (b *Box) add(m *Message) {
	b.makeRoom(perStation, func(old *Message) bool { return old.share() == m.share() && old.Peer() == m.Peer() })
	b.makeRoom(room[m.share()], func(old *Message) bool { return old.share() == m.share() })
	b.lastID++
	b.update(m, func() { m.ID, b.messages = b.lastID, append(b.messages, m) })
	if now := b.engine.Uptime(); m.Kind != Bulletin && now >= b.nextSync {
		b.nextSync = now + syncGap
		b.store.Sync(nil)
	}
}

// makeRoom removes the oldest entries of a group until one more fits. One that waits for its ack stays.
func (b *Box) makeRoom(limit int, inGroup func(*Message) bool) {
	group := slices.DeleteFunc(slices.Clone(b.messages), func(m *Message) bool { return !inGroup(m) })
	excess := len(group) + 1 - limit
	for _, m := range group {
		if excess > 0 && m.State != Waiting {
			b.remove(m)
			excess--
		}
	}
}

func (b *Box) remove(m *Message) {
	b.change(func() { b.messages = slices.DeleteFunc(b.messages, func(other *Message) bool { return other == m }) })
	b.store.Delete(bucket, m.key())
}

// update changes an entry, and hands it to the store, which writes in batches.
func (b *Box) update(m *Message, edit func()) {
	b.change(edit)
	value, err := json.Marshal(saved{*m, []byte(m.Text)})
	if err == nil {
		err = b.store.Put(bucket, m.key(), value)
	}
	if err != nil {
		b.engine.Notify(core.LevelWarning, bucket, "a message of %s will be lost at a restart: %v", m.From, err)
	}
}

// latest returns the newest entry that matches, or nil.
func (b *Box) latest(matches func(*Message) bool) *Message {
	for _, m := range slices.Backward(b.messages) {
		if matches(m) {
			return m
		}
	}
	return nil
}
