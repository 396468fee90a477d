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
	first, spares := readServers(t)
	p := aprsis.Port{
		Spares: spares,
		Server: stream.Endpoint{
			Address: first,
			// Servers send a comment every 20 s when there is nothing else.
			Silence: t.Duration("timeout", 2*time.Minute, time.Second, time.Hour),
			Distant: true,
		},
		Login:    strings.ToUpper(strings.TrimSpace(t.String("login", ""))),
		Passcode: readPasscode(t),
		Filter:   strings.Join(strings.Fields(strings.Join(t.Strings("filter"), " ")), " "),
	}
	if t.Has("login") && !aprsis.ValidName(p.Login) {
		// It is not repeated, as it may be a whole login line with the passcode.
		t.Errorf("login", `login is not a callsign of up to 9 characters; write it like "N0ABC-10", and give passcode a line of its own`)
	}
	if len(p.Filter) > maxFilter || strings.ContainsFunc(p.Filter, func(r rune) bool { return r < ' ' || r > '~' }) {
		t.Errorf("filter", `filter must be up to %d ASCII characters; write it like "m/50 b/N0ABC*"`, maxFilter)
	}
	return ports.Spec{Driver: p, Internet: true, ReceiveOnly: p.Passcode == aprsis.NoPasscode}
}

// readServers takes one address or a list.
func readServers(t *tomldoc.Table) (first string, spares []string) {
	const example, usualPort = "server.example:14580", "14580"
	if _, isList := t.Value("address").([]any); !isList {
		return readHostPort(t, "address", example, usualPort), nil
	}
	var all []string
	for _, given := range t.Strings("address") {
		all = append(all, checkHostPort(t, "address", given, example, usualPort))
	}
	if len(all) == 0 {
		t.Errorf("address", "the list of servers is empty; write it like [%q]", example)
		return "", nil
	}
	return all[0], all[1:]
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
