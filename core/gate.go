package core

// Gate carries out the verdicts on a packet that a client has handed to the IGate. They may pass it
// to APRS-IS, and nowhere else. If they pass a message that is addressed to this station, the
// station handles it as if it came from the server, because the server will not send it back.
func (e *Engine) Gate(p *Packet, verdicts []Verdict) {
	origin := OriginRepeat
	if p.Medium == Internet {
		origin = OriginClient
	}
	passedTo := ""
	for _, v := range verdicts {
		if v.Drop {
			e.Notify(LevelInfo, p.Port, "from a client, %s: %s", v.Reason, p.Frame)
		}
		for _, out := range v.Outputs {
			if port := e.ports[out.Port]; port == nil || port.Medium != Internet || !isCopy(out.Frame, p, true) {
				e.Notify(LevelWarning, out.Port, "%s: a client's packet can only be passed to APRS-IS, as it is", out.Rule)
				continue
			}
			err := e.Send(Transmission{Port: out.Port, Frame: out.Frame, Origin: origin, Why: out.Rule.String()}) // Send itself reports a refusal
			if err == nil && passedTo == "" {
				passedTo = out.Port
			}
		}
	}
	if passedTo == "" {
		return
	}
	d := &Decision{Reception: Reception{Port: passedTo}, Packet: &Packet{Frame: p.Frame, Port: passedTo, Medium: Internet}}
	if e.takeMessage(d); len(d.Steps) > 0 {
		last := d.Steps[len(d.Steps)-1]
		e.Notify(LevelInfo, p.Port, "from a client, %s (%s): %s", last.Result, last.Reason, p.Frame)
	}
}
