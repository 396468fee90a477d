// Package clients lets other programs share the station's radios, as if it were their TNC:
// by KISS over TCP or on a pseudo-terminal, or by AGWPE. Or as if it were their APRS-IS server.
package clients

import (
	"context"
	"slices"
	"sync"
	"time"

	"digid/core/ax25"
	"digid/ports"
)

// The types of server.
const (
	KISSTCP = "kiss-tcp"
	KISSPTY = "kiss-pty"
	AGWPE   = "agwpe"
	APRSIS  = "aprs-is"
)

// Spec describes one server.
type Spec struct {
	Name, Type string
	// Listen is the TCP address or, for KISSPTY, the path of the symbolic link.
	Listen string
	// Radios are the clients' channels 0, 1 and so on.
	Radios []Radio
	// Transmit lets the clients send.
	Transmit bool
	// ShowSent passes the frames that the station sends as if they had been heard.
	ShowSent   bool
	MaxClients int
	// IGate hands what clients send to the IGate too, and gives them their messages from the internet.
	IGate bool
	// Internet names the station's APRS-IS ports. There is one at least if IGate is set.
	Internet []string
	// Call and Dest are the station's, for what comes from those.
	Call, Dest ax25.Address
}

// Channel returns the clients' number of a port, or -1.
func (s Spec) Channel(port string) int {
	return slices.IndexFunc(s.Radios, func(r Radio) bool { return r.Port == port })
}

// Station takes the valid frames of clients. Its methods are called from the client's goroutine, which reads no more while they block.
type Station interface {
	// Send transmits a frame on a port.
	Send(port string, frame ax25.Frame)
	// Gate hands a frame to the IGate, as one from that port.
	Gate(port string, frame ax25.Frame)
}

// Radio is what clients may know of a port.
type Radio struct {
	Port    string
	Baud    int
	TXDelay time.Duration
	// GateOnly says that the port only listens, so that the clients' APRS packets are for the IGate alone.
	GateOnly bool
}

// Status is the state of a server at one moment.
type Status struct {
	Name, Type, Listen string
	// Up says that it is listening. If not, it is being retried, and LastError says why.
	Up        bool
	Since     time.Time
	LastError string
	// Clients is how many are connected now.
	Clients int
	// Received counts the frames taken from clients, and Garbage their input that was no valid frame.
	Received, Garbage uint64
	// Dropped counts the clients that were turned away or cut off.
	Dropped uint64
}

// Set is the servers of a station. Its methods may be called from any goroutine.
type Set struct {
	// A server is opened, retried and reloaded just like the device of a port.
	supervisor *ports.Set
	station    Station

	mu      sync.Mutex
	specs   []Spec
	running []*server
}

// NewSet returns a set with no servers. Events carry the server's name.
func NewSet(station Station, notify func(ports.Event)) *Set {
	return &Set{supervisor: ports.NewSet(nil, notify), station: station}
}

// Apply makes these the set's servers. Clients of one whose spec is unchanged stay connected.
func (s *Set) Apply(specs []Spec) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.specs = specs
	var devices []ports.Spec
	for _, spec := range specs {
		devices = append(devices, ports.Spec{Name: spec.Name, Type: spec.Type, Driver: driver{spec, s}})
	}
	s.supervisor.Apply(devices)
}

// Offer shows the clients a frame that a port heard or sent. It never blocks.
func (s *Set) Offer(port string, frame ax25.Frame, sent bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, server := range s.running {
		server.offer(port, frame, sent)
	}
}

// Deliver hands a message that the station sent on a port to the clients it is for, if that port is APRS-IS. It never blocks.
func (s *Set) Deliver(port string, frame ax25.Frame) {
	s.deliver(frame, func(to *server) bool {
		return slices.Contains(to.Internet, port) && (!to.ShowSent || to.Channel(port) < 0)
	})
}

// deliver stands in for APRS-IS, which sends nothing back over the link that it came by.
func (s *Set) deliver(frame ax25.Frame, lacks func(*server) bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, server := range s.running {
		if server.IGate && lacks(server) {
			server.deliver(frame)
		}
	}
}

// Status returns the state of each server, in the order given to Apply.
// Clients, Received and Dropped start from 0 when a server is reopened.
func (s *Set) Status() []Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	var all []Status
	for i, device := range s.supervisor.Status() {
		status := Status{
			Name: device.Name, Type: device.Type, Listen: s.specs[i].Listen,
			Up: device.Up, Since: device.Since, LastError: device.LastError, Garbage: device.Garbage,
		}
		for _, server := range s.running {
			if server.Name == device.Name {
				status.Clients, status.Received, status.Dropped = server.count(), server.received.Load(), server.dropped.Load()
			}
		}
		all = append(all, status)
	}
	return all
}

// Close stops listening and disconnects all clients.
func (s *Set) Close() { s.supervisor.Close() }

// enrol offers frames to a server until the returned function is called.
func (s *Set) enrol(added *server) (leave func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.running = append(s.running, added)
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.running = slices.DeleteFunc(s.running, func(other *server) bool { return other == added })
	}
}

type driver struct {
	Spec
	set *Set
}

func (d driver) Device() string { return d.Type + " clients on " + d.Listen }

func (d driver) Run(ctx context.Context, session *ports.Session) error {
	s := &server{Spec: d.Spec, session: session, link: session.Links()[0], set: d.set}
	defer d.set.enrol(s)()
	if d.Type == KISSPTY {
		return s.servePTY(ctx)
	}
	return s.serveTCP(ctx)
}
