package rules

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
)

const (
	// maxRaised bounds the problems that one script raises itself.
	maxRaised = 16
	// lingering is how long the problem of a paused function stays after the pause. So a function that
	// is paused again and again is one problem, not a new one each time.
	lingering = 2 * time.Minute

	mendAdvice = "Correct the script and save it."
)

// Problems lists what is wrong with the scripts, and what they have raised themselves.
func (s *Set) Problems() (list []core.Problem) {
	for _, sc := range s.scripts {
		list = append(list, sc.problems()...)
	}
	return list
}

// ProblemChanged runs the "problem" hooks.
func (s *Set) ProblemChanged(p core.Problem, standing bool) {
	notify(s.hooks[eventProblem], describeProblem(p), standing)
}

func (sc *script) title() string {
	if sc.addon == nil {
		return "The rules file"
	}
	return "Add-on " + sc.name
}

func (sc *script) problems() (list []core.Problem) {
	add := func(kind, subject, title, text, advice string) {
		list = append(list, core.Problem{Kind: kind, Subject: subject, Title: title, Text: text, Advice: advice})
	}
	switch {
	case sc.broken:
		add("script-off", sc.name, sc.title()+" does not run", sc.lastError, mendAdvice)
	case sc.suspended():
		add("script-off", sc.name, sc.title()+" is suspended", sc.lastError, mendAdvice+" It is tried again after ten minutes.")
	}
	if sc.leak != "" {
		add("script-memory", sc.name, sc.title()+" has run out of memory", sc.leak, "Remove old entries from what it keeps, and save it.")
	}
	for name, s := range map[string]*shelf{"digi.store": sc.disk, "digi.memory": sc.memory} {
		if s.isFull() {
			add("store-full", sc.name+" "+name, sc.title()+" has filled its "+name, s.refusal.Error(), "Make the script delete old values.")
		}
	}
	now := sc.uptime()
	for key, a := range sc.accounts {
		place, noun := key.blamed().String(), budgets[key.why].noun
		switch {
		case now < a.restUntil+lingering && a.restUntil > 0:
			add("script-rests", place, fmt.Sprintf("The %s at %s is paused", noun, place), cmp.Or(a.lastError, "it takes too much time"), mendAdvice)
		case a.keepsFailing(now) && !sc.suspended():
			add("script-fails", place, fmt.Sprintf("The %s at %s keeps failing", noun, place), a.lastError, mendAdvice)
		}
	}
	list = slices.AppendSeq(list, maps.Values(sc.raised))
	slices.SortFunc(list, func(a, b core.Problem) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Subject, b.Subject), cmp.Compare(a.Text, b.Text))
	})
	return list
}

func describeProblem(p core.Problem) record {
	return record{"kind": p.Kind, "subject": p.Subject, "title": p.Title, "text": p.Text, "advice": p.Advice, "since": p.Since}
}

func digiProblems(sc *script, L *lua.LState) int {
	sc.mustBeRunning(L, "digi.problems")
	var list []record
	for _, p := range sc.engine().Problems() {
		list = append(list, describeProblem(p))
	}
	return sc.results(L, list)
}

// digiProblem raises a problem under a title or, with no text, clears it.
func digiProblem(sc *script, L *lua.LState) int {
	title, text, advice := shorten(L.CheckString(1)), shorten(L.OptString(2, "")), shorten(L.OptString(3, ""))
	_, stands := sc.raised[title]
	if text != "" && !stands && len(sc.raised) >= maxRaised {
		L.RaiseError("a script may have at most %d problems; put what varies in the text, not in the title", maxRaised)
	}
	sc.reserve(len(title) + len(text) + len(advice))
	sc.change(func() {
		if _, stands := sc.raised[title]; text == "" {
			delete(sc.raised, title)
		} else if stands || len(sc.raised) < maxRaised {
			sc.raised[title] = core.Problem{
				Kind: "script", Subject: sc.name + ": " + title, Title: title, Text: text, Unlogged: true,
				Advice: cmp.Or(advice, "See "+sc.file+"."),
			}
		}
	})
	if stands != (text != "") {
		sc.action(sc.engine().ReviewProblems)
	}
	return 0
}
