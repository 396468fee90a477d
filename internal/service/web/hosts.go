package web

import (
	"net"
	"net/netip"
	"os"
	"slices"
	"strings"

	"digid/internal/config"
)

// hostNames are the names that a request may be addressed to. The check defeats DNS rebinding,
// in which a foreign site points its own name at this machine to read the page through a visitor's browser.
type hostNames []string

func newHostNames(c config.Web) hostNames {
	names := append(hostNames{"localhost", hostOf(c.Listen)}, c.Hosts...)
	if own, err := os.Hostname(); err == nil {
		short, _, _ := strings.Cut(hostOf(own), ".")
		names = append(names, hostOf(own), short, short+".local")
	}
	return names
}

// allow takes a Host header. An address always passes, since no name server stands behind it.
func (names hostNames) allow(header string) bool {
	host := hostOf(header)
	_, notAddress := netip.ParseAddr(host)
	return notAddress == nil || host != "" && slices.Contains(names, host)
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		address = host
	}
	return strings.ToLower(strings.TrimSuffix(strings.Trim(address, "[]"), "."))
}
