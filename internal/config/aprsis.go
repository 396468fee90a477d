package config

import (
	"strconv"
	"strings"
	"time"

	"digid/internal/config/tomldoc"
	"digid/internal/driver/aprsis"
	"digid/internal/driver/stream"
	"digid/ports"
)

// maxFilter leaves room for the rest of the login in a line of 512 bytes.
const maxFilter = 440

func readAPRSIS(t *tomldoc.Table, _ string) ports.Spec {
	p := aprsis.Port{
		Server: stream.Endpoint{
			Address: readHostPort(t, "address", "server.example:14580", "14580"),
			// Servers send a comment every 20 s when there is nothing else.
			Silence: t.Duration("timeout", 2*time.Minute, time.Second, time.Hour),
			Distant: true,
		},
		Login:    strings.ToUpper(strings.TrimSpace(t.String("login", ""))),
		Passcode: readPasscode(t),
		Filter:   strings.Join(strings.Fields(strings.Join(t.Strings("filter"), " ")), " "),
	}
	if t.Has("login") && !aprsis.ValidName(p.Login) {
		t.Errorf("login", `login %q is not a callsign of up to 9 characters; write it like "N0ABC-10"`, p.Login)
	}
	if len(p.Filter) > maxFilter || strings.ContainsFunc(p.Filter, func(r rune) bool { return r < ' ' || r > '~' }) {
		t.Errorf("filter", `filter must be up to %d ASCII characters; write it like "m/50 b/N0ABC*"`, maxFilter)
	}
	return ports.Spec{Driver: p, Internet: true, ReceiveOnly: p.Passcode == aprsis.NoPasscode}
}

// readPasscode takes the number with or without quotes, and never repeats it in a message.
func readPasscode(t *tomldoc.Table) aprsis.Passcode {
	t.Require("passcode", "12345, or -1 to receive only")
	text, quoted := t.Value("passcode").(string)
	if !quoted {
		return aprsis.Passcode(t.Int("passcode", 0, -1, 32767))
	}
	n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 16)
	if err != nil || n < -1 {
		t.Errorf("passcode", "passcode must be a number from 0 to 32767; use -1 to receive only")
	}
	return aprsis.Passcode(n)
}
