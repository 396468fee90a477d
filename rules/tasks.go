package rules

import (
	"errors"
	"slices"
	"time"

	"digid/rules/internal/luavm"
)

// These bound what one event may set off, so that hooks that feed each other come to an end.
const (
	maxTasks = 1000
	// maxChain is the most tasks of which each queued the next. On a virtual clock each may wait for a program.
	maxChain = 32
)

// Scripts that a reload has replaced may finish an answer, but not go on for good beside their successors.
const (
	graceActions = 100
	graceTime    = 2 * time.Minute
)

// mayAct counts an action, and reports whether the script may still take it.
func (sc *script) mayAct() bool {
	s := sc.set
	if s.phase != retired {
		return true
	}
	s.lateActions++
	return s.lateActions <= graceActions && sc.uptime() <= s.retiredAt+graceTime
}

// later queues an action until no script is running, or until the start if the set is loading.
func (sc *script) later(action func()) {
	if !sc.mayAct() {
		return
	}
	if len(sc.set.tasks) >= maxTasks {
		sc.vm.L.RaiseError("more than %d actions at once; does a hook set itself off?", maxTasks)
	}
	if sc.set.chain >= maxChain {
		sc.vm.L.RaiseError("%d actions have each set off the next with no pause; does a hook set itself off? To repeat, use a timer", maxChain)
	}
	chain := sc.set.chain + 1
	sc.set.tasks = append(sc.set.tasks, func() {
		if sc.set.chain = chain; !sc.broken {
			action()
		}
	})
}

// act does something to the engine that enters no script: at once, or at the start if the set is loading.
func (sc *script) act(action func()) {
	if sc.loading() {
		sc.later(action)
	} else {
		action()
	}
}

func (s *Set) drain() {
	if s.draining || s.depth > 0 || s.phase == loading {
		return
	}
	s.draining = true
	defer func() {
		clear(s.tasks)
		s.tasks, s.draining, s.chain = s.tasks[:0], false, 0
	}()
	for i := 0; i < len(s.tasks); i++ {
		s.tasks[i]()
	}
}

// disown drops the tasks from the given one on, if the call that queued them ran away.
// An endless loop around digi.send must not put all it got done on the air.
func (s *Set) disown(first int, failure error) {
	var ended *luavm.Error
	if len(s.tasks) >= maxTasks || errors.As(failure, &ended) && ended.Limit {
		s.tasks = slices.Delete(s.tasks, first, len(s.tasks))
	}
}
