package demo

import (
	"net"

	"digid/internal/config"
)

// webListener is opened before the station starts, so that the page's address is certain when it is printed.
type webListener struct {
	address string
	opened  chan net.Listener
}

// openWeb takes the usual address or, if that is in use, any free port on loopback.
// If that fails too, the station reports why.
func openWeb() webListener {
	w := webListener{config.UsualWebAddress, make(chan net.Listener, 1)}
	for _, address := range []string{w.address, "127.0.0.1:0"} {
		if listener, err := net.Listen("tcp", address); err == nil {
			w.address = listener.Addr().String()
			w.opened <- listener
			break
		}
	}
	return w
}

// adapt leaves alone an address that the user has chosen.
func (w webListener) adapt(c *config.Web) {
	if c.Listen == config.UsualWebAddress {
		c.Listen, c.Opened = w.address, w.opened
	}
}

// close closes the listener unless the station took it.
func (w webListener) close() {
	select {
	case listener := <-w.opened:
		_ = listener.Close()
	default:
	}
}

// Page returns the address of the web page.
func (d *Demo) Page() string { return "http://" + d.web.address + "/" }
