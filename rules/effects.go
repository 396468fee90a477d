package rules

import (
	"slices"
	"time"
)

// These limit what one event may cause, so that hooks that trigger each other come to an end.
const (
	maxActions = 1000
	// maxChain is the longest chain of actions in which each one causes the next. On a virtual clock each of them
	// may wait for a program.
	maxChain = 32
	// maxPending bounds the bytes that the effects of one call hold, where each effect counts as effectSize plus
	// its texts.
	maxPending = 16 << 20
	effectSize = 256
)

// A script that a reload has replaced may finish an answer. These limits keep it from running for ever
// next to the new script.
const (
	graceActions = 100
	graceTime    = 2 * time.Minute
)

// effects is all that one call, or the loading of one script, has asked for. It is committed when the call
// ends, or discarded if the call was stopped for a limit or the load is refused. No function of the API
// changes the station in another way; only the log is written at once.
type effects struct {
	// outer is the call that started this one with digi.emit. It takes over this call's effects.
	outer  *effects
	script *script
	// why is the occasion of the calls that this one causes.
	why occasion

	// changes never call a script, and are made first. actions may call a script, so they run only
	// when no script is running.
	changes, actions []func()
	// undo reverses the effects that could not wait for the commit, because the script needed their
	// result.
	undo []func()
	// notes records what the call has changed so far, so that it can read its own changes before the
	// commit. The notes under a storeKey are the writes to commit.
	notes map[any]any
	size  int
}

// reserve counts the memory that an effect takes until the call ends.
func (sc *script) reserve(bytes int) {
	sc.vm.SpendOnBytes(bytes)
	if sc.effects.size += effectSize + bytes; sc.effects.size > maxPending {
		sc.vm.Stop("the call has asked for more than %d MB of effects; is there an endless loop?", maxPending>>20)
	}
}

// change adds an effect that calls no script.
func (sc *script) change(apply func()) {
	sc.reserve(0)
	sc.effects.changes = append(sc.effects.changes, apply)
}

// action adds an effect that may call a script, as sending does.
func (sc *script) action(run func()) {
	if !sc.mayAct() {
		return
	}
	sc.reserve(0)
	if !sc.loading() && sc.set.chain >= maxChain {
		sc.vm.Stop("%d actions have each triggered the next with no pause; does a hook trigger itself? To repeat, use a timer", maxChain)
	}
	sc.effects.actions = append(sc.effects.actions, run)
	sc.checkActions()
}

// checkActions stops a call that has asked for too many actions. Actions that the same event has caused
// already count too.
func (sc *script) checkActions() {
	count := len(sc.effects.actions)
	if count > 0 && !sc.loading() {
		count += len(sc.set.actions)
	}
	if count > maxActions {
		sc.vm.Stop("more than %d actions at once; does a hook trigger itself?", maxActions)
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

// onDiscard registers how to undo something that is done at once, in case the call's effects are
// discarded.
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

// noted returns what this call, or an outer call, has noted under a key.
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

// action is an effect that has been committed. chain is its position in a chain of actions in which
// each caused the next.
type action struct {
	run   func()
	chain int
}

// runActions carries out what has been committed, unless a script is running. If the hooks that this
// triggers are slow, the rest follows a moment later, so that no packet waits for it.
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
