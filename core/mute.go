package core

// Mute turns a port's transmitter off or on again. The port goes on hearing.
// All that waits to go out on it is dropped: its queue, held repeats, acks and messages.
func (e *Engine) Mute(name string, muted bool) {
	if muted {
		e.MuteFor(name, nil)
	} else if p := e.ports[name]; p != nil && p.muted {
		p.muted = false
		e.Notify(LevelInfo, name, "the transmitter is on again")
	}
}

// MuteFor mutes a port because a query, which may be nil, asked for it.
// The ack and the replies to that query stay in the port's queue if they are there already.
func (e *Engine) MuteFor(name string, q *Query) {
	p := e.ports[name]
	if p == nil || p.muted {
		return
	}
	p.muted = true
	p.mutes++
	e.Notify(LevelWarning, name, "the transmitter is muted")
	if e.env.Recall != nil {
		e.env.Recall(name, func(t Transmission) bool { return q != nil && q.seen != nil && t.answers == q.seen })
	}
	for _, h := range e.held {
		if h.out.Port == name {
			e.callOff(h, refusal(GuardMuted, "port %s was muted", name))
		}
	}
	for _, out := range e.messages.outbox {
		if out.port == name {
			e.withdraw(out)
		}
	}
}
