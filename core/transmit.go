package core

import (
	"errors"
	"slices"
	"strings"

	"digid/core/ax25"
)

// Send transmits a frame that is not a repeat. A refusal is returned, counted and published.
func (e *Engine) Send(t Transmission) error {
	step := e.transmit(t, true)
	if step.Result != ResultSent {
		e.Notify(LevelWarning, t.Port, "not sent (%s: %s): %s", step.By(), step.Reason, t.Frame)
		return errors.New(step.Reason)
	}
	if t.Origin == OriginClient { // so that the station does not repeat the echo
		e.remember(t.Frame, e.settings.Duplicates.digest(t.Frame), t.Port)
	}
	return nil
}

// transmit is the one way out. Own says that the frame counts against the station's own share of
// the airtime, as further copies of one repeat do: that keeps a script from multiplying traffic.
func (e *Engine) transmit(t Transmission, own bool) Step {
	port := e.ports[t.Port]
	if port == nil {
		return refusal(GuardPort, "there is no port %q", t.Port)
	}
	step := e.handOver(port, &t, own)
	if step.Result != ResultSent {
		port.counters.Refused++
		return step
	}
	port.countSent(e.uptime, t, own)
	t.Waits = !port.alive
	e.publish(Event{Sent: &t})
	e.policy.Sent(t)
	return step
}

func (e *Engine) handOver(port *portState, t *Transmission, own bool) Step {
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
	if len(v.Outputs) == 1 && strings.HasPrefix(t.Frame.Body, v.Outputs[0].Frame.Body) {
		t.Frame.Body = v.Outputs[0].Frame.Body
	}
	if err := sendable(t.Frame, port.Medium); err != nil {
		return refusal(GuardInvalid, "%v", err)
	}
	if reason := port.overCap(e.uptime, t.Frame.Len(), own); reason != "" {
		return refusal(GuardAirtime, "%s", reason)
	}
	if err := e.env.Transmit(*t); err != nil {
		return refusal(GuardPort, "%v", err)
	}
	return Step{Result: ResultSent, Frame: &t.Frame}
}

func sendable(f ax25.Frame, m Medium) error {
	switch {
	case m != Internet:
		return f.Validate()
	case !f.IsAPRS():
		return errors.New("APRS-IS takes only UI frames with PID 0xF0")
	}
	return nil // APRS-IS has names that AX.25 has not, such as D-STAR's N0ABC-A
}

// sendOwn sends an APRS packet from the station's callsign on that port. Send reports any refusal.
func (e *Engine) sendOwn(port string, dest ax25.Address, path []ax25.Address, info, why string) {
	source := e.settings.Call
	if p := e.ports[port]; p != nil {
		source = p.Call
	}
	_ = e.Send(Transmission{Port: port, Frame: ax25.NewUI(source, dest, path, info), Origin: OriginStation, Why: why})
}

func (e *Engine) scheduleBeacons() {
	for _, t := range e.beacons {
		t.Stop()
	}
	e.beacons = nil
	for _, b := range e.settings.Beacons {
		if b.Interval > 0 {
			e.beacons = append(e.beacons, e.Every(b.Interval, b.Offset, func() { e.sendBeacon(b, b.Ports) }))
		}
	}
}

// BeaconNow sends the beacons of one port or, with "", of all, and asks the policy for its own.
// The schedule stays as it is.
func (e *Engine) BeaconNow(port string) {
	for _, b := range e.settings.Beacons {
		if port == "" {
			e.sendBeacon(b, b.Ports)
		} else if slices.Contains(b.Ports, port) {
			e.sendBeacon(b, []string{port})
		}
	}
	e.policy.Beacon(port)
}

func (e *Engine) sendBeacon(b Beacon, ports []string) {
	for _, port := range ports {
		e.sendOwn(port, b.Dest, b.Path, b.Info, b.Name)
	}
}
