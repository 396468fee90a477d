package core

// BasePolicy repeats nothing and answers nothing. Embed it in a [Policy], and write only the methods that you need.
type BasePolicy struct{}

var _ Policy = BasePolicy{}

// Start does nothing.
func (BasePolicy) Start() {}

// Stop does nothing.
func (BasePolicy) Stop() {}

// Route returns no verdict, so nothing is repeated.
func (BasePolicy) Route(*Packet) []Verdict { return nil }

// Heard sends no further copy.
func (BasePolicy) Heard(*Packet, Fate, Step) []Verdict { return nil }

// Send lets every frame go.
func (BasePolicy) Send(Transmission) Verdict { return Verdict{} }

// Sent does nothing.
func (BasePolicy) Sent(Transmission) {}

// Message lets every message be acknowledged.
func (BasePolicy) Message(*Query) Verdict { return Verdict{} }

// Query gives no reply.
func (BasePolicy) Query(*Query) {}

// Beacon has no beacon of its own.
func (BasePolicy) Beacon(string) {}

// PortChanged does nothing.
func (BasePolicy) PortChanged(string, bool) {}
