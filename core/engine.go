// Package core is the engine of a digipeater: it takes frames from named ports, lets a [Policy]
// route them, and holds the duties that no policy may break, as the APRS Digipeater Algorithm
// (WB2OSZ) gives them: valid frames, no loops, no duplicates and a bound on airtime.
//
// An engine belongs to one goroutine and does no I/O. Its clock, its transmitters and its
// observers are handed to it, so a live station and a replay run the same code.
package core

import (
	"slices"
	"time"

	"digid/core/aprs"
	"digid/core/ax25"
)

// Environment is the engine's way to the outside. None of its functions may block or call the engine.
type Environment struct {
	// Clock returns the time of day at a given time since the start.
	Clock func(uptime time.Duration) time.Time
	// Transmit hands a frame to its port, or says why the port cannot take it.
	Transmit func(Transmission) error
	// Recall, which may be nil, drops the frames that a port has taken and not yet sent, except those for which spare
	// returns true.
	Recall func(port string, spare func(Transmission) bool)
	// Observe, which may be nil, is told of all that happens.
	Observe func(Event)
	// Urgent, which may be nil, reports that a frame is waiting, and should be handled before more
	// timers run.
	Urgent func() bool
	// Problems, which may be nil, lists what is wrong outside the engine. It may read the engine's state.
	Problems func() []Problem
	// ProblemChanged, which may be nil, is called when a problem is raised or cleared.
	ProblemChanged func()
	// Unanswered, which may be nil, is given each new message to the station that the policy has neither replied to nor refused.
	Unanswered func(*Query)
	// LateAck, which may be nil, is told of an ack or a reject for a message that no longer waits.
	LateAck func(from, id string, d Delivery)
}

// Policy decides what the station does. The engine calls it on its own goroutine, and it may call the engine.
type Policy interface {
	// Start is called when the policy takes over, and Stop when it is replaced or the station ends.
	Start()
	Stop()
	// Route returns the verdict of each rule that saw the packet. Only the last may decide.
	Route(*Packet) []Verdict
	// Heard follows Route for every valid frame, even one that a guard dropped. It is told
	// the fate so far and the step that settled it, and may have further copies sent.
	Heard(p *Packet, fate Fate, by Step) []Verdict
	// Send sees each transmission first. It may drop it, or shorten it with one output.
	Send(Transmission) Verdict
	// Sent is told of each frame that a port took.
	Sent(Transmission)
	// Message sees each message to the station first, and may drop it before it is acknowledged.
	Message(*Query) Verdict
	// Query answers a message with [Query.Reply], at once or later.
	Query(*Query)
	// Beacon is told that beacons were asked for, on one port or, with "", on all.
	Beacon(port string)
	// PortChanged is told when a port comes up or goes down.
	PortChanged(port string, up bool)
}

// Engine is a station without its devices.
type Engine struct {
	env      Environment
	settings Settings
	policy   Policy
	ports    map[string]*portState
	position *aprs.Position

	uptime     time.Duration
	swept      time.Duration // timers have run up to this uptime
	timers     timerQueue
	timersMade uint64
	beacons    []*Timer
	// owed holds the timers that also run when the station ends.
	owed []*Timer

	duplicates recent[duplicateKey, remembered]
	forgot     moment // when the duplicate table was last emptied
	held       []*heldRepeat
	heard      recent[heardKey, heardEntry]
	messages   messenger
	// unfinished has the decision so far for each packet that still has a held copy.
	unfinished map[*Packet]*Decision

	listeners   []*Listener
	connections []*Connection

	problems []standingProblem
	review   *Timer

	// While a packet is being decided, events wait here so that its decision is published first.
	deciding bool
	hearing  *Packet // nil unless it has just been heard
	waiting  []Event
	// refusals has a step for each frame that a script tried to send during the decision, and that was
	// refused.
	refusals []Step
	// stepRoom is a buffer that Hear reuses for the steps of a decision. Their number depends on the
	// policy, so it is not known in advance.
	stepRoom []Step
}

// New returns an engine at second 0. It needs [Engine.Configure] before it can hear.
func New(env Environment) *Engine {
	return &Engine{env: env, swept: -1}
}

// Configure swaps in new settings and a new policy in one step. The duplicate table, the heard list,
// waiting repeats and messages, the beacon schedule and the state of ports that remain are kept.
func (e *Engine) Configure(s Settings, p Policy) {
	e.Stop()
	ports := make(map[string]*portState, len(s.Ports))
	for _, port := range s.Ports {
		state := e.ports[port.Name]
		if state == nil {
			state = &portState{}
		}
		state.Port = port
		state.plan(s.Beacons)
		ports[port.Name] = state
	}
	e.settings, e.policy, e.ports = s, p, ports
	e.heard.trim(s.Heard.Size, nil)
	e.scheduleBeacons()
	p.Start()
	e.reviewWithin(reviewDelay)
}

// Stop tells the policy that it ends. Nothing but [Engine.Configure] may follow.
func (e *Engine) Stop() {
	if e.policy != nil {
		e.policy.Stop()
	}
}

// Settings returns the settings in force. Its slices must not be changed.
func (e *Engine) Settings() Settings { return e.settings }

// Uptime is the engine's time since the start.
func (e *Engine) Uptime() time.Duration { return e.uptime }

// Now is the time of day. It may jump when the system's clock is set.
func (e *Engine) Now() time.Time { return e.env.Clock(e.uptime) }

// Position is where the station is, or nil.
func (e *Engine) Position() *aprs.Position {
	if e.position != nil {
		return e.position
	}
	return e.settings.Position
}

// SetPosition gives a moving station's position. With nil the configured one is used again.
func (e *Engine) SetPosition(p *aprs.Position) { e.position = p }

// isOwn reports whether the address is the station's callsign on any port.
func (e *Engine) isOwn(a ax25.Address) bool {
	return a.Is(e.settings.Call) || slices.ContainsFunc(e.settings.Ports, func(p Port) bool { return a.Is(p.Call) })
}
