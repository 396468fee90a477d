package ned

import (
	"regexp"
	"strings"

	"digid/internal/importer/draft"
)

var (
	startsQuery = regexp.MustCompile(`^[A-Za-z0-9!/\\]`)
	// pttCommand has the bits, and what follows them.
	pttCommand = regexp.MustCompile(`(?i)^!ptt\s+([^\s;#(]+)\s*(.*)$`)
	notABit    = regexp.MustCompile(`[^01x/]`)
)

// convertCommands converts the queries that run at the start.
func (f *file) convertCommands(ned *draft.Table, pttEnabled bool) {
	for _, l := range f.all("command") {
		if len(l.words) == 0 {
			l.refuse(errMissing)
			continue
		}
		// The first character of a query is dropped unless it is part of a word. Here that is the blank after the colon.
		command := l.rest
		if blank := strings.IndexAny(command, " \t") == 0; blank && startsQuery.MatchString(command[1:]) {
			command = command[1:]
		} else if blank && pttCommand.MatchString(strings.TrimSpace(command)) {
			command = strings.TrimSpace(command)
			l.Change("the command now counts; DIGI_NED missed it because of the spaces before it")
		} else if blank {
			l.Warn("as in DIGI_NED, only the first space is dropped, so this is no built-in query; write it as in \"command: aprs?\"")
		}
		if m := pttCommand.FindStringSubmatch(command); m != nil {
			command = "!ptt " + pttBits(l, m[1], m[2])
			if !pttEnabled {
				l.Unsupported("enable_ptt_command is 0, so this mutes nothing, as in DIGI_NED; set transmit = false on the port")
			}
		}
		ned.Append("commands", command, l.Line)
	}
}

// pttBits takes a sign that is no bit for a mute: a port that was meant to be silent must not transmit.
func pttBits(l *line, word, rest string) string {
	if rest != "" {
		l.Note("%q is left out: DIGI_NED reads only the first word", rest)
	}
	bits := []rune(strings.ToLower(word))
	word = string(bits[:min(len(bits), MaxPorts)])
	mended := notABit.ReplaceAllString(word, "0")
	if mended != word {
		l.Change("only 0, 1, x and / are bits, so this is taken as %s, which mutes where it is in doubt", mended)
	}
	return mended
}
