package rules

import (
	"errors"
	"fmt"
	"slices"
	"time"
)

// renewal is a new Lua state that is being loaded to replace a full one.
type renewal struct {
	// loaded is nil until the loading begins, and is closed when fresh and err are set.
	loaded chan struct{}
	fresh  *script
	err    error
	over   bool
}

// renewIfFull replaces a Lua state that uses too much memory with a new state of the same script, loaded from
// the same text. The old state keeps working until the new one is ready. Other scripts are not affected.
func (sc *script) renewIfFull() {
	full := sc.vm.Full()
	if full == nil || sc.renewal != nil || sc.phase != running {
		return
	}
	sc.renewal = &renewal{}
	sc.failed(fmt.Errorf("%w; the script is started again", sc.explain(full)))
	sc.leak = sc.lastError
	sc.engine().After(sc.startedAt+minLife-sc.uptime(), sc.beginRenewal)
}

func (sc *script) beginRenewal() {
	r, s := sc.renewal, sc.set
	if sc.phase != running || r.loaded != nil {
		return
	}
	r.loaded, r.err = make(chan struct{}), errors.New("internal error while loading the script again, please report it")
	o := origin{name: sc.name, addon: sc.addon, now: sc.now(), uptime: sc.uptime(), help: s.help(), files: sc.origin.files}
	beside(s.host, func() (struct{}, error) {
		defer close(r.loaded)
		r.fresh, r.err = s.loadAtAnyCost(o)
		return struct{}{}, nil
	}, func(struct{}, error) { sc.finishRenewal(r) })
}

func (sc *script) finishRenewal(r *renewal) {
	if sc.phase != running || r.over {
		return
	}
	if r.over = true; r.err != nil {
		sc.failed(r.err)
	}
	if r.fresh != nil && !r.fresh.broken {
		sc.set.replace(sc, r.fresh)
		return
	}
	sc.engine().After(suspension, func() {
		sc.renewal = &renewal{}
		sc.beginRenewal()
	})
}

// awaitRenewals lets a radio packet wait a moment for the fresh states, because a full state may soon refuse all
// calls.
func (s *Set) awaitRenewals() {
	for _, sc := range s.scripts {
		if r := sc.renewal; r != nil && !r.over && sc.phase == running {
			sc.beginRenewal()
			select {
			case <-r.loaded:
				sc.finishRenewal(r)
			case <-time.After(s.host.allowance()):
			}
		}
	}
}

// replace swaps one script as a reload swaps them all, but the old state gets no more callbacks: they would keep its memory.
func (s *Set) replace(old, fresh *script) {
	notify(old.hooks[eventStop])
	old.retire()
	old.broken = true
	old.endWaiting(func(w *waitingCall) { w.callOff() })
	old.vm.Close()
	fresh.failures, fresh.lastError, fresh.leak, fresh.accounts = old.failures, old.lastError, old.leak, old.accounts
	s.scripts[slices.Index(s.scripts, old)] = fresh
	s.index()
	fresh.start()
	s.runActions()
	notify(fresh.hooks[eventStart], true)
}
