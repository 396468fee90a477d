package aprsis

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"digid/core/ax25"
	"digid/internal/version"
)

// A server has loginWait to answer the login. The only one that a port has is then kept
// for lastWait in case it is slow, and for good if it sends packets.
const (
	loginWait = 5 * time.Second
	lastWait  = time.Minute
)

var (
	keepAlive  = regexp.MustCompile(`(?i)\d\d:\d\d:\d\d|keep.?alive`)
	aboutLogin = regexp.MustCompile(`(?i)log(in|resp)|filter|passcode|verif`)
)

func (p Port) loginLine() string {
	line := fmt.Sprintf("user %s pass %d vers digid %s", p.Login, int(p.Passcode), version.Number)
	if p.Filter != "" {
		line += " filter " + p.Filter
	}
	return line + "\r\n"
}

// awaitAnswer says so if the login gets no answer, and returns an error when it is time to try again.
func (c *client) awaitAnswer(ctx context.Context) error {
	unansweredAfter := func(wait time.Duration) bool {
		select {
		case <-ctx.Done():
			return false
		case <-time.After(wait):
			return !c.answered.Load()
		}
	}
	if !unansweredAfter(loginWait) {
		return nil
	}
	cause := c.withLastWords(fmt.Errorf("%s has not answered the login", c.Server.Address))
	if len(c.Spares) > 0 {
		return cause
	}
	c.session.Unusable(cause)
	if unansweredAfter(lastWait) && !c.heard.Load() {
		return cause
	}
	return nil
}

// comment logs what the server says, and looks for the answer to the login: "# logresp N0ABC verified, server NAME".
// An error ends the connection.
func (c *client) comment(line string) error {
	if c.isNews(line) {
		c.link.Note(fmt.Sprintf("%s says: %s", c.Server.Address, c.quote(line)))
	}
	words := strings.Fields(strings.ToLower(line[1:]))
	if len(words) < 3 || words[0] != "logresp" || c.answered.Swap(true) {
		return nil
	}
	switch verdict := strings.TrimRight(words[2], ",."); {
	case verdict == "verified", verdict == "unverified" && c.Passcode == NoPasscode:
		c.session.UpAs(c.describe(c.Server.Address))
	case verdict == "unverified":
		cause := fmt.Errorf("login %s is unverified, so %s takes no packets from it; check the passcode. It said: %s",
			c.Login, c.Server.Address, c.quote(line))
		if len(c.Spares) > 0 {
			return cause
		}
		c.session.Unusable(cause)
	default:
		return fmt.Errorf("%s refused the login. It said: %s", c.Server.Address, c.quote(line))
	}
	return nil
}

// isNews tells what the server has to say from its keep-alives, which repeat its greeting or give the time.
func (c *client) isNews(line string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.greeting == "" {
		c.greeting, c.said = line, line
		return aboutLogin.MatchString(line)
	}
	idle := strings.HasPrefix(line, c.greeting) || keepAlive.MatchString(line) || strings.Trim(line, "# ") == ""
	if line == c.said || idle && !aboutLogin.MatchString(line) {
		return false
	}
	c.said = line
	return true
}

func (c *client) withLastWords(err error) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.said == "" {
		return err
	}
	return fmt.Errorf("%w, after it said: %s", err, c.quote(c.said))
}

// quote makes a line of the server's fit for the log, even one that repeats the login.
func (c *client) quote(line string) string {
	if c.Passcode != NoPasscode {
		line = strings.ReplaceAll(line, strconv.Itoa(int(c.Passcode)), fmt.Sprint(c.Passcode))
	}
	return ax25.Escape(line)
}
