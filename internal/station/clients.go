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

func (s *Station) newClients() clientService {
	submit := func(port string, f ax25.Frame) {
		s.Post(func() {
			// The engine reports a refusal.
			_ = s.state.Engine.Send(core.Transmission{Port: port, Frame: f, Origin: core.OriginClient, Why: "client"})
		})
	}
	notify := func(e ports.Event) { s.Post(func() { s.report(e) }) }
	return clientService{clients.NewSet(submit, notify)}
}

func (c clientService) Configure(_ *Station, config *config.Config) { c.set.Apply(config.Clients) }

func (c clientService) Observe(e core.Event) {
	if d := e.Decision; d != nil && d.Packet != nil && !d.Resumed && d.Packet.Frame.Validate() == nil {
		c.set.Offer(d.Port, d.Packet.Frame, false)
	} else if e.Sent != nil {
		c.set.Offer(e.Sent.Port, e.Sent.Frame, true)
	}
}

func (c clientService) Close() { c.set.Close() }
