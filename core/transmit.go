package core

import (
	"errors"
	"slices"
	"strings"

	"digid/core/ax25"
)

// Send transmits a frame that is not a repeat. A refusal is returned, counted and published.
func (e *Engine) Send(t Transmission) error {
	if t.Origin == OriginClient {
		t.Class = ClassClient
	} else if t.Class != ClassBeacon {
		t.Class = ClassOwn
	}
	step := e.transmit(t)
	if step.Result != ResultSent {
		e.Notify(LevelWarning, t.Port, "not sent (%s: %s): %s", step.By(), step.Reason, t.Frame)
		if e.deciding {
			e.refusals = append(e.refusals, step)
		}
		return errors.New(step.Reason)
	}
	if t.Origin == OriginClient { // so that the station does not repeat the echo
		e.remember(t.Frame, e.settings.Duplicates.digest(t.Frame), t.Port)
	}
	return nil
}

// transmit sends a frame. Every transmission goes through this function.
func (e *Engine) transmit(t Transmission) Step {
	port := e.ports[t.Port]
	if port == nil {
		return refusal(GuardPort, "there is no port %q", t.Port)
	}
	step := e.handOver(port, &t)
	if step.Result != ResultSent {
		port.counters.Refused++
		return step
	}
	port.countSent(e.uptime, &t)
	t.Waits = !port.alive
	e.publish(Event{Sent: &t})
	e.policy.Sent(t)
	return step
}

func (e *Engine) handOver(port *portState, t *Transmission) Step {
	switch {
	case port.ReceiveOnly:
		return refusal(GuardReceiveOnly, "port %s does not transmit", port.Name)
	case IsPlaceholder(port.Call), t.Origin != OriginRepeat && IsPlaceholder(t.Frame.Source):
		return refusal(GuardInvalid, "a placeholder callsign may not transmit")
	case port.muted:
		return refusal(GuardMuted, "port %s is muted", port.Name)
	}
	v := e.policy.Send(*t)
	if v.Drop {
		return Step{Rule: v.Rule, Result: ResultDropped, Reason: v.Reason}
	}
	if port.muted {
		return refusal(GuardMuted, "port %s was muted", port.Name)
	}
	if len(v.Outputs) == 1 && strings.HasPrefix(t.Frame.Body, v.Outputs[0].Frame.Body) {
		t.Frame.Body = v.Outputs[0].Frame.Body
	}
	if err := sendable(t.Frame, port.Medium); err != nil {
		return refusal(GuardInvalid, "%v", err)
	}
	if reason := port.grant(e.uptime, t); reason != "" {
		e.reviewWithin(reviewDelay)
		return refusal(GuardAirtime, "%s", reason)
	}
	if t.receipt = nil; !port.alive {
		t.receipt = &receipt{}
	}
	if err := e.env.Transmit(*t); err != nil {
		return refusal(GuardPort, "%v", err)
	}
	return Step{Result: ResultSent, Frame: &t.Frame, receipt: t.receipt}
}

func sendable(f ax25.Frame, m Medium) error {
	switch {
	case m != Internet:
		return f.Validate()
	case !f.IsAPRS():
		return errors.New("APRS-IS takes only UI frames with PID 0xF0")
	}
	return nil // APRS-IS allows names that AX.25 does not, such as D-STAR's N0ABC-A
}

// callOn is the station's callsign on a port.
func (e *Engine) callOn(port string) ax25.Address {
	if p := e.ports[port]; p != nil {
		return p.Call
	}
	return e.settings.Call
}

// sendOnPaths sends a message or an ack once for each path. Send reports any refusal. It fails if no copy went out.
func (e *Engine) sendOnPaths(t Transmission, paths [][]ax25.Address, info string) error {
	source := e.callOn(t.Port)
	if p := e.ports[t.Port]; p != nil && p.Login != "" && t.answers != nil && t.answers.toLogin {
		var err error
		if source, err = ax25.ParseAddress(p.Login); err != nil {
			source = ax25.Address{Call: p.Login} // a name that only APRS-IS has
		}
	}
	refusal := errNoMessages
	for _, path := range paths {
		t.Origin, t.Frame = OriginStation, ax25.NewUI(source, e.settings.Dest, path, info)
		if err := e.Send(t); refusal != nil {
			refusal = err
		}
	}
	return refusal
}

var errNoMessages = errors.New("the port sends no messages")

func (e *Engine) scheduleBeacons() {
	for _, t := range e.beacons {
		t.Stop()
	}
	e.beacons = nil
	for _, b := range e.settings.Beacons {
		if b.Interval > 0 {
			e.beacons = append(e.beacons, e.Every(b.Interval, b.Offset, func() { e.sendBeacon(b, b.Ports, ClassBeacon) }))
		}
	}
}

// SetBeacon replaces one of [Settings.Beacons] until the next [Engine.Configure].
func (e *Engine) SetBeacon(index int, b Beacon) {
	e.settings.Beacons = slices.Clone(e.settings.Beacons)
	e.settings.Beacons[index] = b
	for _, port := range e.ports {
		port.plan(e.settings.Beacons)
	}
	e.scheduleBeacons()
}

// BeaconNow sends the beacons of one port or, with "", of all, and asks the policy for its own. It
// does not change the schedule, and does not use the airtime that is reserved for scheduled
// beacons.
func (e *Engine) BeaconNow(port string) {
	for _, b := range e.settings.Beacons {
		if port == "" {
			e.sendBeacon(b, b.Ports, ClassOwn)
		} else if slices.Contains(b.Ports, port) {
			e.sendBeacon(b, []string{port}, ClassOwn)
		}
	}
	e.policy.Beacon(port)
}

func (e *Engine) sendBeacon(b Beacon, ports []string, class Class) {
	for _, port := range ports {
		t := Transmission{Port: port, Frame: b.frame(e.callOn(port)), Origin: OriginStation, Why: b.Name, Class: class}
		if class == ClassBeacon {
			t.purpose = forListedBeacon
		}
		_ = e.Send(t) // Send itself reports a refusal
	}
}
