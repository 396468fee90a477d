package station

import (
	"digid/core"
	"digid/core/ax25"
	"digid/internal/config"
	"digid/internal/driver/clients"
	"digid/ports"
)

// clientService lets other programs share the station's radios.
type clientService struct{ set *clients.Set }

// clientInbox takes what clients send to the engine, which reports any refusal.
type clientInbox struct{ *Station }

func (s clientInbox) Send(port string, f ax25.Frame) {
	s.Post(func() {
		_ = s.state.Engine.Send(core.Transmission{Port: port, Frame: f, Origin: core.OriginClient, Why: "client"})
	})
}

func (s clientInbox) Gate(port string, f ax25.Frame) {
	s.Post(func() {
		if status, ok := s.state.Engine.Port(port); ok {
			p := &core.Packet{Frame: f, Port: port, Medium: status.Medium, Direct: status.Medium == core.Radio}
			s.state.Engine.Gate(p, s.state.Rules.Client(p))
		}
	})
}

func (s *Station) newClients() clientService {
	notify := func(e ports.Event) { s.Post(func() { s.report(e) }) }
	return clientService{clients.NewSet(clientInbox{s}, notify)}
}

func (c clientService) Configure(_ *Station, config *config.Config) { c.set.Apply(config.Clients) }

func (c clientService) Observe(e core.Event) {
	if d := e.Decision; d != nil && d.Packet != nil && !d.Resumed {
		c.set.Offer(d.Port, d.Packet.Frame, false)
	} else if e.Sent != nil {
		c.set.Offer(e.Sent.Port, e.Sent.Frame, true)
		if e.Sent.Origin == core.OriginStation {
			c.set.Deliver(e.Sent.Port, e.Sent.Frame)
		}
	}
}

func (c clientService) Close() { c.set.Close() }
