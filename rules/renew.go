package rules

import (
	"slices"

	"digid/core"
)

// renewIfFull replaces a state that has outgrown its memory by a fresh one of the same script, as it was loaded.
// The old one works on until that is ready, and the other scripts notice nothing.
func (sc *script) renewIfFull() {
	full := sc.vm.Full()
	if full == nil || sc.renewing || sc.phase != running {
		return
	}
	sc.renewing = true
	sc.failures++
	sc.lastError = sc.explain(full).Error() + "; the script is started afresh"
	sc.log(core.LevelError, sc.lastError)
	sc.engine().After(sc.startedAt+minLife-sc.uptime(), sc.renew)
}

func (sc *script) renew() {
	if sc.phase != running {
		return
	}
	s := sc.set
	o := origin{name: sc.name, addon: sc.addon, now: sc.now(), uptime: sc.uptime(), help: s.help(), files: sc.origin.files}
	beside(s.host, func() (*script, error) { return s.loadAtAnyCost(o) }, func(fresh *script, err error) {
		if sc.phase != running {
			return
		}
		if err != nil {
			sc.failed(err)
		}
		if fresh == nil || fresh.broken {
			sc.engine().After(suspension, sc.renew)
			return
		}
		s.replace(sc, fresh)
	})
}

// replace swaps one script as a reload swaps them all, but the old state gets no more callbacks: they would keep its memory.
func (s *Set) replace(old, fresh *script) {
	notify(old.hooks[eventStop])
	old.retire()
	old.broken = true
	old.endWaiting(func(w *waitingCall) { w.callOff() })
	old.vm.Close()
	fresh.failures, fresh.lastError, fresh.accounts = old.failures, old.lastError, old.accounts
	s.scripts[slices.Index(s.scripts, old)] = fresh
	s.index()
	fresh.start()
	s.runActions()
	notify(fresh.hooks[eventStart], true)
}
