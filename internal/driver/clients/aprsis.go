package clients

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"digid/core/ax25"
	"digid/internal/driver/aprsis"
	"digid/internal/driver/stream"
	"digid/internal/version"
)

const (
	loginPatience = 30 * time.Second
	keepAliveTime = 20 * time.Second

	errNoLogin  = misconduct("it did not log in")
	errBadLogin = misconduct(`its login is not "user CALL pass NUMBER"`)

	noFilter = "# filter ignored: this server sends all that it has\r\n"
)

var greeting = "# digid " + version.Number + "\r\n"

// aprsisProtocol plays an APRS-IS server, after "Connecting to APRS-IS" of aprs-is.net.
type aprsisProtocol struct {
	*server
	client   *client
	loggedIn atomic.Bool
	// call is that of the login. It needs the server's lock.
	call string
}

// login is who a client says it is.
type login struct {
	call             string
	verified, filter bool
}

// parseLogin reads "user CALL [pass NUMBER] [vers NAME VERSION] [filter ...]".
func parseLogin(line string) (l login, ok bool) {
	words := strings.Fields(strings.ToUpper(line))
	if len(words) < 2 || words[0] != "USER" || !aprsis.ValidName(words[1]) {
		return l, false
	}
	verified := len(words) > 3 && words[2] == "PASS" && words[3] == strconv.Itoa(passcodeOf(words[1]))
	return login{call: words[1], verified: verified, filter: slices.Contains(words[2:], "FILTER")}, true
}

// passcodeOf is the check number that APRS-IS asks of a callsign in upper case, whatever its SSID.
func passcodeOf(call string) int {
	sum := 0x73e2
	for i, c := range []byte(baseCall(call)) {
		sum ^= int(c) << (8 * (1 - i%2))
	}
	return sum & 0x7fff
}

func baseCall(call string) string {
	base, _, _ := strings.Cut(call, "-")
	return base
}

func (p *aprsisProtocol) serve(in io.Reader) error {
	p.client.send([]byte(greeting))
	p.session.Go(p.tend)
	var user login
	for lines := stream.NewLines(in, "\r\n", aprsis.MaxLine); ; {
		line, err := lines.Read()
		switch {
		case errors.Is(err, stream.ErrLongLine):
			return misconduct("it sent " + err.Error())
		case err != nil:
			return err
		case strings.HasPrefix(strings.ToLower(strings.TrimLeft(line, "# ")), "filter "):
			p.client.send([]byte(noFilter))
		case line[0] == '#':
		case p.loggedIn.Load():
			p.take(user, line)
		default:
			var ok bool
			if user, ok = parseLogin(line); !ok {
				return errBadLogin
			}
			p.welcome(user)
		}
	}
}

func (p *aprsisProtocol) welcome(user login) {
	verdict := "unverified"
	if user.verified && p.Transmit && p.IGate {
		verdict = "verified"
	}
	p.mu.Lock() // so that the client misses no packet after the answer, and gets none before it
	defer p.mu.Unlock()
	p.client.send(fmt.Appendf(nil, "# logresp %s %s, server %s\r\n", user.call, verdict, p.Call))
	if user.filter {
		p.client.send([]byte(noFilter))
	}
	p.call = user.call
	p.loggedIn.Store(true)
}

// tend sends keep-alives, and frees the place of a client that never logs in.
func (p *aprsisProtocol) tend() error {
	keepAlive, patience := time.Tick(keepAliveTime), time.After(loginPatience)
	for {
		select {
		case <-p.client.ctx.Done():
			return nil
		case <-keepAlive:
			p.client.send([]byte(greeting))
		case <-patience:
			if !p.loggedIn.Load() {
				p.client.end(errNoLogin)
			}
		}
	}
}

// take passes a client's own packet to the IGate, and to the other clients.
func (p *aprsisProtocol) take(user login, line string) {
	frame, err := ax25.ParseInternet(line)
	if err == nil {
		frame.Path = slices.DeleteFunc(frame.Path, func(a ax25.Address) bool { return a.Call == "TCPIP" })
		line, err = p.localLine(frame)
	}
	switch {
	case err != nil:
		p.link.Garbage("a client's line: " + err.Error())
	case !p.Transmit || !p.IGate:
		p.link.Warn("did not pass on a client's packet, because this server only sends: %s", frame)
	case !user.verified:
		p.link.Warn("did not pass on a packet of %s, whose passcode is missing or wrong", user.call)
	case baseCall(strings.ToUpper(frame.Source.String())) != baseCall(user.call):
		p.link.Warn("did not pass on a packet that is not from the login %s: %s", user.call, frame)
	default:
		p.received.Add(1)
		p.set.station.Gate(p.Internet[0], frame)
		p.set.deliver(frame, func(to *server) bool { return to != p.server })
		p.mu.Lock()
		defer p.mu.Unlock()
		for _, c := range p.clients {
			if other := c.protocol.(*aprsisProtocol); other != p && other.loggedIn.Load() {
				c.send([]byte(line))
			}
		}
	}
}

func (p *aprsisProtocol) encode(channel int, frame ax25.Frame, sent bool) []byte {
	if !p.loggedIn.Load() || sent && !p.ShowSent {
		return nil
	}
	construct := ",qAR," + p.Call.String()
	if !sent && slices.Contains(p.Internet, p.Radios[channel].Port) {
		construct = "" // it has its own
	}
	line, _ := aprsis.Line(frame, construct) // empty for what is no APRS packet
	return []byte(line)
}
