package core

// Gate carries out the verdicts on a packet that a client has handed to the IGate.
// They may pass it to APRS-IS, and nowhere else.
func (e *Engine) Gate(p *Packet, verdicts []Verdict) {
	origin := OriginRepeat
	if p.Medium == Internet {
		origin = OriginClient
	}
	for _, v := range verdicts {
		if v.Drop {
			e.Notify(LevelInfo, p.Port, "from a client, %s: %s", v.Reason, p.Frame)
		}
		for _, out := range v.Outputs {
			if port := e.ports[out.Port]; port == nil || port.Medium != Internet || !isCopy(out.Frame, p, true) {
				e.Notify(LevelWarning, out.Port, "%s: a client's packet can only be passed to APRS-IS, as it is", out.Rule)
				continue
			}
			_ = e.Send(Transmission{Port: out.Port, Frame: out.Frame, Origin: origin, Why: out.Rule.String()}) // which reports any refusal
		}
	}
}
