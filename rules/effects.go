package rules

import (
	"slices"
	"time"
)

// These bound what one event may set off, so that hooks that feed each other come to an end.
const (
	maxActions = 1000
	// maxChain is the most actions of which each asked for the next. On a virtual clock each may wait for a program.
	maxChain = 32
	// maxPending bounds the bytes that the effects of one call hold, each counting effectSize on top of its texts.
	maxPending = 16 << 20
	effectSize = 256
)

// Scripts that a reload has replaced may finish an answer, but not go on for good beside their successors.
const (
	graceActions = 100
	graceTime    = 2 * time.Minute
)

// effects is all that one call, or the loading of one script, has asked for. It is committed when the call
// ends, or discarded if the call was stopped for a limit or the load is refused. No function of the API
// reaches the station by another way; only the log is written at once.
type effects struct {
	// outer is the call that set this one off with digi.emit, and takes over its effects.
	outer  *effects
	script *script
	// why is the occasion of the calls that this one sets off.
	why occasion

	// Changes enter no script, and are made first. Actions may, and run when no script does.
	changes, actions []func()
	// undo takes back what had to be done at once, because the script gets its result.
	undo []func()
	// notes is what the call must be able to read back. Those under a storeKey are the writes to commit.
	notes map[any]any
	size  int
}

// reserve counts what an effect holds until the call ends.
func (sc *script) reserve(bytes int) {
	sc.vm.SpendOnBytes(bytes)
	if sc.effects.size += effectSize + bytes; sc.effects.size > maxPending {
		sc.vm.Stop("the call has asked for more than %d MB of effects; is there an endless loop?", maxPending>>20)
	}
}

// change adds an effect that enters no script.
func (sc *script) change(apply func()) {
	sc.reserve(0)
	sc.effects.changes = append(sc.effects.changes, apply)
}

// action adds an effect that may enter a script, as sending does.
func (sc *script) action(run func()) {
	if !sc.mayAct() {
		return
	}
	sc.reserve(0)
	if !sc.loading() && sc.set.chain >= maxChain {
		sc.vm.Stop("%d actions have each set off the next with no pause; does a hook set itself off? To repeat, use a timer", maxChain)
	}
	sc.effects.actions = append(sc.effects.actions, run)
	sc.checkActions()
}

// checkActions ends a call that has asked for too many, with those that the same event has led to already.
func (sc *script) checkActions() {
	count := len(sc.effects.actions)
	if count > 0 && !sc.loading() {
		count += len(sc.set.actions)
	}
	if count > maxActions {
		sc.vm.Stop("more than %d actions at once; does a hook set itself off?", maxActions)
	}
}

// mayAct counts an action, and reports whether the script may still take it.
func (sc *script) mayAct() bool {
	if sc.phase != retired {
		return true
	}
	sc.lateActions++
	return sc.lateActions <= graceActions && sc.uptime() <= sc.retiredAt+graceTime
}

// onDiscard says how to take back what is about to be done at once.
func (sc *script) onDiscard(undo func()) {
	sc.reserve(0)
	sc.effects.undo = append(sc.effects.undo, undo)
}

func (e *effects) note(key, value any) {
	if e.notes == nil {
		e.notes = map[any]any{}
	}
	e.notes[key] = value
}

// noted returns what this call, or one that set it off, has noted under a key.
func noted[T any, K comparable](e *effects, key K) (value T, ok bool) {
	for ; e != nil; e = e.outer {
		if found, ok := e.notes[key]; ok {
			return found.(T), true
		}
	}
	return value, false
}

func (e *effects) commit() {
	defer e.reset()
	if outer := e.outer; outer != nil {
		outer.changes, outer.actions = append(outer.changes, e.changes...), append(outer.actions, e.actions...)
		outer.undo, outer.size = append(outer.undo, e.undo...), outer.size+e.size
		for key, value := range e.notes {
			outer.note(key, value)
		}
		return
	}
	if len(e.notes) > 0 {
		commitWrites(e.notes)
	}
	for _, apply := range e.changes {
		apply()
	}
	s := e.script.set
	for _, run := range e.actions {
		s.actions = append(s.actions, action{run, s.chain + 1})
	}
}

func (e *effects) discard() {
	defer e.reset()
	for _, undo := range slices.Backward(e.undo) {
		undo()
	}
}

func (e *effects) reset() {
	const worthKeeping = 8 // entries: a map does not shrink
	notes := e.notes
	if len(notes) > worthKeeping {
		notes = nil
	}
	clear(notes)
	*e = effects{notes: notes}
}

// action is an effect that has been committed, and its place among those that asked for one another.
type action struct {
	run   func()
	chain int
}

// runActions carries out what has been committed, unless a script is running.
// If the hooks that this sets off are slow, the rest follows a moment later, so that no packet waits for it.
func (s *Set) runActions() {
	if len(s.actions) == 0 || s.acting || s.depth > 0 {
		return
	}
	s.acting = true
	defer func() { s.actions, s.acting, s.chain = nil, false, 0 }()
	for i, began := 0, s.host.worked; i < len(s.actions); i++ {
		if s.host.worked-began > s.host.allowance()/2 {
			rest := s.actions[i:]
			s.host.engine.After(minDelay, func() {
				s.actions = append(s.actions, rest...)
				s.runActions()
			})
			return
		}
		s.chain = s.actions[i].chain
		s.actions[i].run()
	}
}
