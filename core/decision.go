package core

import (
	"fmt"
	"strconv"
	"time"

	"digid/core/ax25"
)

// Rule names the part of a policy that gave a verdict.
type Rule struct {
	Name string
	File string
	Line int
	// Addon names the add-on that it belongs to, and is empty for the rules file.
	Addon string
}

// String returns the place and the name, as in `rules.lua:12 "club link"`.
func (r Rule) String() string {
	line := strconv.Itoa(r.Line)
	if r.Name == "" {
		return r.File + ":" + line
	}
	return r.File + ":" + line + ` "` + r.Name + `"`
}

// Verdict is a rule's answer to a packet. With no outputs and no drop it passes the packet on.
type Verdict struct {
	Rule    Rule
	Outputs []Output
	Drop    bool
	// Remember puts a dropped packet in the duplicate table, as if it had been repeated.
	Remember bool
	// Fate, from [Policy.Heard], says that the policy will answer or gate the packet later. It changes only the record.
	Fate Fate
	// Reason goes with Drop or Fate.
	Reason string
	// Err is the rule's own failure. The packet passes on.
	Err error
}

// Output is a copy of a packet that a rule wants sent.
type Output struct {
	Port string
	// Frame must have the packet's source, and its body or the start of it.
	Frame ax25.Frame
	// Delay holds the copy back. With Viscous, any other copy heard meanwhile cancels it.
	Delay   time.Duration
	Viscous bool
	// Rule and Reason say which rule wants the copy, and why.
	Rule   Rule
	Reason string
}

// Guard names a check of the engine.
type Guard string

// The guards.
const (
	GuardInvalid     Guard = "invalid"      // not valid AX.25
	GuardOwnSource   Guard = "own-source"   // the station's own packet
	GuardLoop        Guard = "loop"         // the station has repeated it already
	GuardDuplicate   Guard = "duplicate"    // a copy was repeated a short while ago
	GuardNoRule      Guard = "no-rule"      // every rule passed it on
	GuardAltered     Guard = "altered"      // a rule changed the source or the content
	GuardFlood       Guard = "flood"        // too many copies, or too many waiting
	GuardViscous     Guard = "viscous"      // another station repeated it first
	GuardPort        Guard = "port"         // the port is gone or cannot take it
	GuardReceiveOnly Guard = "receive-only" // the port never transmits
	GuardMuted       Guard = "muted"        // the sysop has turned the transmitter off
	GuardAirtime     Guard = "airtime"      // the port has used up its airtime
	GuardMessage     Guard = "message"      // the handling of a message to the station
)

// Result is what one step did with a packet.
type Result string

// The results of a step.
const (
	ResultPassed  Result = "passed"
	ResultSent    Result = "sent"
	ResultHeld    Result = "held"
	ResultDropped Result = "dropped"
	ResultFailed  Result = "failed"
	ResultTaken   Result = "taken" // as a message to the station

	// These results say what else happened to a packet. They do not change its [Decision.Outcome].
	ResultAnswered Result = "answered"
	ResultGated    Result = "gated"   // inside a packet of the station's own
	ResultPending  Result = "pending" // a script goes on with it later
	ResultIgnored  Result = "ignored" // a message that gets no answer
)

// Step is one guard or rule that saw a packet.
type Step struct {
	// Guard is empty if the step is a rule's.
	Guard  Guard
	Rule   Rule
	Result Result
	Reason string
	// Port and Frame are set if the step is about one outgoing copy.
	Port  string
	Frame *ax25.Frame
	// Medium is the medium of the port. Waits is set if the port is down and has only queued the copy.
	Medium Medium
	Waits  bool
	// Afterwards marks the steps that were added after the rules had decided.
	Afterwards bool
	// Sender is used in place of Rule when the step is about one of the station's own packets.
	Sender string

	// receipt is nil unless the step's frame waits for a port that is down. ifSent is the result that a pending step gets when
	// the port has sent the frame.
	receipt *receipt
	ifSent  Result
}

// By names the guard or the rule.
func (s Step) By() string {
	if s.Guard != "" {
		return "guard " + string(s.Guard)
	} else if s.Sender != "" {
		return s.Sender
	}
	return s.Rule.String()
}

// Fate is what became of a packet.
type Fate string

// The fates of a packet.
const (
	FateRepeated Fate = "repeated"
	FateHeld     Fate = "held"
	FateDropped  Fate = "dropped"

	// Only [Decision.Headline] gives these.
	FateAnswered Fate = "answered"
	FateGated    Fate = "gated"
	FateHeard    Fate = "only heard"
)

// Decision is the one record of what the station did with a frame, and why.
type Decision struct {
	Reception
	// Packet is nil if the frame could not be read.
	Packet *Packet
	Steps  []Step
	// Resumed marks the second record of a packet that was held.
	Resumed bool
}

// Outcome returns the packet's fate and the step that settled it:
// the first that sent or held a copy, or else the first that dropped one.
func (d *Decision) Outcome() (Fate, Step) {
	for _, end := range [...]struct {
		result Result
		fate   Fate
	}{{ResultSent, FateRepeated}, {ResultHeld, FateHeld}, {ResultDropped, FateDropped}} {
		for i := range d.Steps {
			if d.Steps[i].Result == end.result {
				return end.fate, d.Steps[i]
			}
		}
	}
	return FateDropped, Step{Guard: GuardNoRule, Result: ResultDropped}
}

// Text returns the frame as heard, in the printable form of [ax25.Format].
func (d *Decision) Text() string {
	if d.Reception.Text {
		return ax25.Escape(string(d.Data))
	}
	return ax25.Format(d.Data)
}

func (d *Decision) add(s Step) { d.Steps = append(d.Steps, s) }

// guard records a guard's step, and reports whether the packet passed. It passes if there is no objection.
func (d *Decision) guard(g Guard, objection string) bool {
	if objection == "" {
		d.add(Step{Guard: g, Result: ResultPassed})
		return true
	}
	d.add(Step{Guard: g, Result: ResultDropped, Reason: objection})
	return false
}

func refusal(g Guard, format string, args ...any) Step {
	return Step{Guard: g, Result: ResultDropped, Reason: fmt.Sprintf(format, args...)}
}
