package config

import (
	"net"
	"regexp"
	"strings"

	"digid/internal/config/password"
	"digid/internal/config/tomldoc"
)

// UsualWebAddress is where examples and the demo serve the web page.
const UsualWebAddress = "127.0.0.1:8073"

var hostNamePattern = regexp.MustCompile(`^[\w-]+(\.[\w-]+)*$`)

// Web says where the web page is served.
type Web struct {
	// Listen is the TCP address, or "" for no page.
	Listen string
	// Hosts are further names, in lower case, by which a browser may ask for the page.
	Hosts []string
	// Password lets the page send messages. Without one it is nil.
	Password *password.Hash
	// Tiles are the streets under the map.
	Tiles Tiles
	// Opened may hold a listener that is open at Listen already. The server takes it over.
	Opened <-chan net.Listener
}

func (c *Config) readWeb(t *tomldoc.Table) {
	for _, given := range t.Strings("hosts") {
		name := strings.ToLower(strings.TrimSuffix(strings.TrimSpace(given), "."))
		if !hostNamePattern.MatchString(name) && net.ParseIP(name) == nil {
			t.Errorf("hosts", `%q is not a host name; write it with no http://, port or *, like "digi.example.org"`, given)
		}
		c.Web.Hosts = append(c.Web.Hosts, name)
	}
	c.readTiles(t)
	if !t.Has("listen") {
		if t.Exists() {
			c.warn(t, "listen", "[web] serves no page without an address; add listen = %q", UsualWebAddress)
		}
		return
	}
	c.Web.Listen = readHostPort(t, "listen", UsualWebAddress, "")
	c.readPassword()
	for _, clients := range c.Clients {
		if samePlace(clients.Listen, c.Web.Listen) {
			t.Errorf("listen", "clients %q use %s too; change one", clients.Name, c.Web.Listen)
		}
	}
	for _, port := range c.Ports {
		if reaches(endpointOf(port.Driver), c.Web.Listen) {
			t.Errorf("listen", "port %q opens %s, so the station would talk to itself; use another", port.Name, c.Web.Listen)
		}
	}
}
