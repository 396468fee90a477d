package config

import (
	"net"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"digid/internal/config/tomldoc"
	"digid/internal/driver/stream"
	"digid/ports"
)

var (
	hostPattern    = regexp.MustCompile(`^[\w.:%-]*$`)
	comPortPattern = regexp.MustCompile(`(?i)^COM\d+$`)
)

// splitAddress takes HOST:PORT apart. The host may be empty.
func splitAddress(address string) (host, port string, ok bool) {
	host, port, err := net.SplitHostPort(strings.TrimSpace(address))
	number, notPort := strconv.ParseUint(port, 10, 16)
	if err != nil || notPort != nil || number == 0 || !hostPattern.MatchString(host) {
		return "", "", false
	}
	return host, strconv.FormatUint(number, 10), true
}

// readHostPort reads a required TCP address. A default port is optional.
func readHostPort(t *tomldoc.Table, key, example, defaultPort string) string {
	t.Require(key, strconv.Quote(example))
	return checkHostPort(t, key, t.String(key, ""), example, defaultPort)
}

func checkHostPort(t *tomldoc.Table, key, given, example, defaultPort string) string {
	given = strings.TrimSpace(given)
	host, port, ok := splitAddress(given)
	if _, _, onlyPort := splitAddress(":" + given); !ok && !onlyPort && defaultPort != "" {
		host, port, ok = splitAddress(given + ":" + defaultPort)
	}
	if !ok || host == "" {
		t.Errorf(key, "%s %q is not a host and a port from 1 to 65535; write it like %q", key, given, example)
		return ""
	}
	return net.JoinHostPort(host, port)
}

func readTCPEndpoint(t *tomldoc.Table, example string) stream.Endpoint {
	return stream.Endpoint{Address: readHostPort(t, "address", example, ""), Silence: readSilence(t)}
}

func readSerialEndpoint(t *tomldoc.Table, dir string) stream.Endpoint {
	path := readDevicePath(t, "device", "/dev/ttyUSB0", dir)
	return stream.Endpoint{Path: path, Speed: t.Int("speed", 9600, 50, 4_000_000), Silence: readSilence(t)}
}

func readDevicePath(t *tomldoc.Table, key, example, dir string) string {
	t.Require(key, strconv.Quote(example))
	path := strings.TrimSpace(t.String(key, ""))
	switch {
	case path == "":
		t.Errorf(key, "%s is empty; write it like %q", key, example)
		return ""
	case comPortPattern.MatchString(path):
		return strings.ToUpper(path)
	case filepath.IsAbs(path):
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

func readSilence(t *tomldoc.Table) time.Duration {
	return t.Duration("timeout", 0, time.Second, 7*24*time.Hour)
}

// placed is a driver that has a TCP address or a serial device to itself.
type placed interface{ Place() string }

func endpointOf(driver ports.Driver) string {
	if p, ok := driver.(placed); ok {
		return p.Place()
	}
	return ""
}

func isUnplaced(driver ports.Driver) bool {
	p, ok := driver.(placed)
	return ok && p.Place() == ""
}

// samePlace reports whether two servers would want the same link or TCP port.
func samePlace(a, b string) bool {
	hostA, portA, okA := splitAddress(a)
	hostB, portB, okB := splitAddress(b)
	return reaches(a, b) || okA && okB && portA == portB && (isWildcard(hostA) || isWildcard(hostB))
}

// reaches reports whether opening one place certainly reaches a server that listens at the other.
func reaches(opened, listen string) bool {
	host, port, ok := splitAddress(opened)
	listenHost, listenPort, listens := splitAddress(listen)
	if !ok || !listens {
		return opened != "" && opened == listen
	}
	local := func(host string) bool { return host == "localhost" || host == "127.0.0.1" }
	return port == listenPort && (host == listenHost || local(host) && (local(listenHost) || isWildcard(listenHost)))
}

func isWildcard(host string) bool { return net.ParseIP(host).IsUnspecified() }
