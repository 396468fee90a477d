package core

import (
	"slices"
	"time"
)

const (
	// Problems are reviewed shortly after each notice, because most problems come with a notice. While there is any
	// problem, they are also reviewed at intervals.
	reviewDelay    = 100 * time.Millisecond
	reviewInterval = 10 * time.Second
)

// Problem is something that is wrong now. It is cleared when its cause is gone. Its texts may hold
// any bytes.
type Problem struct {
	// Kind and Subject identify the problem, as in "port-down" and "vhf".
	Kind, Subject string
	// Title says in a few words what is wrong, Text gives the details, and Advice says what to do.
	Title, Text, Advice string
	// Unlogged is set if its cause writes nothing to the log. The engine then logs the problem itself.
	Unlogged bool
	// Since is filled in by the engine.
	Since time.Time
}

// ProblemPolicy is a [Policy] that has problems of its own, and is told when any is raised or cleared.
type ProblemPolicy interface {
	Problems() []Problem
	ProblemChanged(p Problem, standing bool)
}

type standingProblem struct {
	Problem
	raised moment
}

func (p Problem) same(other standingProblem) bool {
	return p.Kind == other.Kind && p.Subject == other.Subject
}

// Problems returns the problems found by the last review, oldest first.
func (e *Engine) Problems() []Problem {
	list := make([]Problem, len(e.problems))
	for i, p := range e.problems {
		list[i] = e.dated(p)
	}
	return list
}

func (e *Engine) dated(p standingProblem) Problem {
	p.Since = e.timeOf(p.raised)
	return p.Problem
}

// ReviewProblems asks every part what is wrong now. A problem that is no longer reported is cleared, so no part can
// forget to clear one.
func (e *Engine) ReviewProblems() {
	found := e.findProblems()
	var standing, raised, cleared []standingProblem
	for _, old := range e.problems {
		if i := slices.IndexFunc(found, func(p Problem) bool { return p.same(old) }); i >= 0 {
			standing = append(standing, standingProblem{found[i], old.raised})
		} else {
			cleared = append(cleared, old)
		}
	}
	for _, p := range found {
		if !slices.ContainsFunc(standing, p.same) {
			standing = append(standing, standingProblem{p, moment{e.uptime, true}})
			raised = append(raised, standing[len(standing)-1])
		}
	}
	if e.problems = standing; len(standing) > 0 {
		e.reviewWithin(reviewInterval)
	}
	for _, p := range cleared {
		e.announceProblem(e.dated(p), false)
	}
	for _, p := range raised {
		e.announceProblem(e.dated(p), true)
	}
}

func (e *Engine) findProblems() (found []Problem) {
	if e.env.Problems != nil {
		found = e.env.Problems()
	}
	found = append(found, e.airtimeProblems()...)
	if policy, ok := e.policy.(ProblemPolicy); ok {
		found = append(found, policy.Problems()...)
	}
	return slices.DeleteFunc(found, func(p Problem) bool { return slices.Contains(e.settings.IgnoredProblems, p.Kind) })
}

func (e *Engine) announceProblem(p Problem, standing bool) {
	if p.Unlogged && standing {
		e.Notify(LevelWarning, "problem", "%s: %s\n%s", p.Title, p.Text, p.Advice)
	} else if p.Unlogged {
		e.Notify(LevelInfo, "problem", "over: %s", p.Title)
	}
	if e.env.ProblemChanged != nil {
		e.env.ProblemChanged()
	}
	if policy, ok := e.policy.(ProblemPolicy); ok {
		policy.ProblemChanged(p, standing)
	}
}

func (e *Engine) reviewWithin(delay time.Duration) {
	if t := e.review; t == nil || t.queue == nil || t.due > e.uptime+delay {
		t.Stop()
		e.review = e.After(delay, e.ReviewProblems)
	}
}
