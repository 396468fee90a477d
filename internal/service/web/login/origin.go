package login

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// CheckOrigin refuses a request that the station's own page has not made. The request's Host must have been
// found to be a name of the station. Hosts are the names that the sysop has listed.
//
// A reverse proxy may replace Host with the station's address. A foreign site whose name points at that proxy
// is then "same-origin" to the browser, so only a listed name will do.
func CheckOrigin(r *http.Request, hosts []string) error {
	origin, err := url.Parse(r.Header.Get("Origin"))
	site := r.Header.Get("Sec-Fetch-Site") // browsers send it only over HTTPS and to loopback
	switch {
	case site != "" && site != "same-origin":
		return errors.New("only the station's own page may ask for this")
	case err != nil || origin.Scheme != "http" && origin.Scheme != "https" || origin.Host == "":
		return errors.New("only the station's own page may ask for this, and the request names no Origin")
	case strings.EqualFold(origin.Host, r.Host):
		return nil
	}
	name, asked := strings.ToLower(strings.TrimSuffix(origin.Hostname(), ".")), url.URL{Host: r.Host}
	if !slices.Contains(hosts, name) {
		return fmt.Errorf("the request comes from a page at %.80q; if that is this station behind a proxy, add the name to hosts under [web]", name)
	}
	if site == "" && (origin.Port() != "" || strings.EqualFold(asked.Hostname(), name)) {
		return errors.New("the request may come from another port of this host; use HTTPS, or let the proxy pass the Host header with its port")
	}
	return nil
}
