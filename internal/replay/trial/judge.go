package trial

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"digid/core"
	"digid/internal/text/textfile"
)

// Result is what a trial has found.
type Result struct {
	Warnings []string
	// Said is what the scripts complained of as they started. They will say it again.
	Said []string
	// Routes says that the rules file has any rule, and FillIn that it repeats WIDE1-1 and no WIDE2.
	Routes, FillIn bool
	// Repeats says that the rules file repeated any packet of the trial, and Repeated that the running one did.
	Repeats, Repeated bool
	// DropsAll says that one rule drops every ordinary packet.
	DropsAll bool
	// Change is nil if there was no traffic, or nothing to compare with.
	Change *Change
}

// Run tries the next scripts and, unless it is nil, compares them with the running ones.
// The error says why they should not go on the air. There is a result unless they did not load.
func Run(next Scripts, running *Scripts, past Past) (*Result, error) {
	if err := emptyRules(next); err != nil {
		return nil, err
	}
	after, err := play(next, past)
	if err != nil {
		return nil, err
	}
	result := &Result{Said: after.said, Repeats: after.repeats(after.traffic)+after.repeats(after.samples) > 0}
	result.Routes = slices.ContainsFunc(after.set.Rules(), func(r core.Rule) bool { return r.Addon == "" })
	result.FillIn = after.repeatsSample("WIDE1") && !after.repeatsSample("WIDE2")
	if result.Warnings, err = after.judgeFailures(); err != nil {
		return result, err
	}
	if c := next.Config; len(c.Settings.Transmitters()) > 0 && !result.Routes {
		result.Warnings = append(result.Warnings, c.Rules+": it does not call digi.route, so no rule repeats anything")
	} else if rule, ok := after.dropsAll(); ok && !result.Repeats {
		result.DropsAll = true
		result.Warnings = append(result.Warnings, fmt.Sprintf("%s: this rule drops every ordinary packet, so nothing is repeated", rule))
	}
	if running == nil {
		return result, nil
	}
	before, err := play(*running, past)
	if err != nil { // its store or its files have changed since it loaded
		result.Warnings = append(result.Warnings, "the new scripts were not compared with the old ones, which no longer load")
		return result, nil
	}
	result.Repeated = before.repeats(before.traffic)+before.repeats(before.samples) > 0
	result.Change = compare(before, after, past.Traffic)
	return result, nil
}

// emptyRules refuses what a full disk or a slip in an editor leaves behind: it is valid Lua, and repeats nothing.
func emptyRules(s Scripts) error {
	c := s.Config
	if c.Rules == "" {
		return nil
	}
	if data, err := s.ReadFile(c.Resolve(c.Rules)); err != nil || strings.TrimSpace(textfile.Normalize(data)) != "" {
		return nil // loading reports a file that cannot be read
	}
	return fmt.Errorf("%s:1: the file is empty, so nothing would be repeated; if that is meant, say so in a comment there", c.Rules)
}

// judgeFailures refuses a rule that fails on every packet that it sees, or on an ordinary one that is then left unrouted.
// Any other failure is a warning.
func (r *run) judgeFailures() (warnings []string, err error) {
	var failing []core.Step // the first of each rule
	for i, d := range slices.Concat(r.samples, r.traffic) {
		for n, step := range d.Steps {
			if step.Result != core.ResultFailed {
				continue
			}
			step.Reason = fmt.Sprintf("%s (on the packet %s)", blame(step), d.Text())
			if i < len(r.samples) && !step.Afterwards && silenced(d, n) {
				return nil, errors.New(step.Reason)
			}
			if !slices.ContainsFunc(failing, func(s core.Step) bool { return s.Rule == step.Rule }) {
				failing = append(failing, step)
			}
		}
	}
	for _, step := range failing {
		if !step.Afterwards && !r.set.Worked(step.Rule) {
			return nil, fmt.Errorf("%s\n%s: this rule fails on every packet that it sees", step.Reason, step.Rule)
		}
		warnings = append(warnings, step.Reason)
	}
	return warnings, nil
}

// blame puts the sysop's own line before a failure inside a built-in library, as when a rule is wide.standard without its ().
func blame(failed core.Step) string {
	if strings.HasPrefix(failed.Reason, "builtin:") && !strings.HasPrefix(failed.Rule.File, "builtin:") {
		return fmt.Sprintf("%s:%d: this rule fails in %s", failed.Rule.File, failed.Rule.Line, failed.Reason)
	}
	return failed.Reason
}

// silenced reports whether a packet that asked for a hop got no decision after the step that failed.
func silenced(d *core.Decision, failed int) bool {
	f := d.Packet.Frame
	return f.Used() < len(f.Path) && slices.ContainsFunc(d.Steps[failed:], func(s core.Step) bool { return s.Guard == core.GuardNoRule })
}

// ByRulesFile reports whether the rules file has put a packet on the air, or is about to.
func ByRulesFile(d *core.Decision) bool {
	return slices.ContainsFunc(d.Steps, func(s core.Step) bool {
		return (s.Result == core.ResultSent || s.Result == core.ResultHeld) && s.Rule.Addon == "" && s.Medium == core.Radio
	})
}

func (r *run) repeats(decisions []*core.Decision) (count int) {
	for _, d := range decisions {
		if ByRulesFile(d) {
			count++
		}
	}
	return count
}

func (r *run) repeatsSample(due string) bool {
	return slices.ContainsFunc(r.samples, func(d *core.Decision) bool {
		f := d.Packet.Frame
		return ByRulesFile(d) && f.Used() < len(f.Path) && f.Path[f.Used()].Call == due
	})
}

// dropsAll finds a rule that has dropped every sample on the air, even those with nothing to repeat.
func (r *run) dropsAll() (rule core.Rule, found bool) {
	for _, d := range r.samples {
		if d.Packet.Medium != core.Radio {
			continue
		}
		i := slices.IndexFunc(d.Steps, func(s core.Step) bool { return s.Result == core.ResultDropped && !s.Afterwards })
		if i < 0 || d.Steps[i].Guard != "" || found && d.Steps[i].Rule != rule {
			return rule, false
		}
		rule, found = d.Steps[i].Rule, true
	}
	return rule, found
}
