package aprx

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"digid/internal/importer/draft"
	"digid/internal/text/suggest"
)

// maxLine is the most bytes of a line with its continuations, as in aprx.
const maxLine = 8000

// grammar has the settings of each section, and in angle brackets the sections inside it. "" is the file itself.
var grammar = map[string][]string{
	"":        {"mycall", "myloc", "<aprsis>", "<logging>", "<interface>", "<beacon>", "<telemetry>", "<digipeater>"},
	"aprsis":  {"login", "passcode", "server", "heartbeat-timeout", "filter", "mode"},
	"logging": {"pidfile", "rflog", "aprxlog", "dprslog", "erlangfile", "erlang-loglevel", "erlanglog", "erlang-log1min"},
	"interface": {
		"serial-device", "tcp-device", "ax25-device", "null-device", "callsign", "tx-ok", "alias", "initstring",
		"timeout", "telem-to-is", "pollmillis", "igate-group", "<kiss-subif>",
	},
	"kiss-subif": {"callsign", "tx-ok", "alias", "initstring", "telem-to-is", "pollmillis", "igate-group"},
	"beacon":     {"cycle-size", "beaconmode", "beacon"},
	"telemetry":  {"transmitter", "transmit", "via", "source"},
	"digipeater": {"transmitter", "transmit", "ratelimit", "srcratelimit", "<trace>", "<wide>", "<source>"},
	"source": {
		"source", "relay-type", "relay-format", "digi-mode", "viscous-delay", "ratelimit", "srcratelimit", "filter", "regex-filter",
		"via-path", "msg-path", "<trace>", "<wide>",
	},
	"trace": {"keys", "maxreq", "maxdone"},
	"wide":  {"keys", "maxreq", "maxdone"},
}

var synonyms = map[string]string{"transmit": "transmitter", "relay-format": "relay-type", "digi-mode": "relay-type"}

// entry is a setting, or a section with the entries inside it.
type entry struct {
	*draft.Line
	// keyword is in lower case, and for a section in angle brackets.
	keyword string
	inside  []*entry
	end     *draft.Line
}

// all returns the entries of that keyword in a section, which may be nil.
func (e *entry) all(keyword string) (found []*entry) {
	if e == nil {
		return nil
	}
	for _, sub := range e.inside {
		if sub.keyword == keyword {
			found = append(found, sub)
		}
	}
	return found
}

// last returns the entry that counts, or nil.
func (e *entry) last(keyword string) *entry {
	found := e.all(keyword)
	if len(found) == 0 {
		return nil
	}
	last := found[len(found)-1]
	for _, old := range found[:len(found)-1] {
		old.Skip("line %d overrides it", last.Number)
	}
	return last
}

func (e *entry) arg(i int) string {
	if e == nil {
		return ""
	}
	return e.Arg(i)
}

// comments takes the sysop's comments that have found no place yet, of the entry and all inside it.
func (e *entry) comments() []string {
	comments := e.TakeComments()
	for _, sub := range e.inside {
		comments = append(comments, sub.comments()...)
	}
	if e.end != nil {
		comments = append(comments, e.end.TakeComments()...)
	}
	return comments
}

// parse reads the file as a section without a name. It stops at the first mistake, as the sections are then in doubt.
func parse(s *draft.Station, source draft.Source) (*entry, error) {
	root := &entry{Line: &draft.Line{}, end: &draft.Line{}}
	open := []*entry{root}
	passcodes := draft.FindPasscodes(source)
	var comments []string
	for i := 0; i < len(source.Lines); i++ {
		number, text := i+1, source.Lines[i]
		for strings.HasSuffix(text, `\`) && len(text) <= maxLine {
			if text = text[:len(text)-1]; i+1 == len(source.Lines) {
				break
			}
			i++
			text += source.Lines[i]
		}
		text = strings.TrimSpace(text)
		if len(text) > maxLine {
			return nil, fmt.Errorf("%s:%d: the line is over %d bytes long", source.Name(), number, maxLine)
		}
		if comment, ok := strings.CutPrefix(text, "#"); ok || text == "" {
			if ok && comment == "" {
				comment = " "
			}
			comments = append(comments, passcodes.Hide(comment))
			continue
		}
		l := s.Line(source.Name(), number, text)
		words, remark, err := split(text)
		if err != nil {
			return nil, l.Errorf("%v", err)
		}
		if remark != "" {
			l.Text = passcodes.HideInRemark(text, remark)
			comments = append(comments, passcodes.Hide(remark))
		}
		l.Comments, comments = comments, nil
		if open, err = enter(open, l, words); err != nil {
			return nil, err
		}
	}
	for _, section := range open[1:] {
		section.end = &draft.Line{}
		section.Warn("the file ends without </%s, so check that nothing is cut off", section.keyword[1:])
	}
	root.end.Comments = comments
	return root, nil
}

// enter puts a line into the innermost open section, and returns the sections that are open after it.
func enter(open []*entry, l *draft.Line, words []string) ([]*entry, error) {
	section := open[len(open)-1]
	name := strings.Trim(section.keyword, "<>")
	e := &entry{Line: l, keyword: strings.ToLower(words[0])}
	e.Args = words[1:]
	if strings.HasPrefix(e.keyword, "<") {
		tag := strings.Fields(strings.ToLower(strings.Join(words, " ")))
		e.keyword, e.Args = strings.TrimSuffix(tag[0], ">")+">", strings.Fields(strings.TrimSuffix(strings.Join(tag[1:], " "), ">"))
	}
	if e.keyword == "passcode" || e.keyword == "login" && len(e.Args) > 1 {
		l.Text = e.keyword + " " + draft.Hidden
	}
	// No message shows more than the keyword's letters, since a passcode may be stuck to it.
	shown := e.keyword
	if i := strings.IndexAny(shown, "=:,"); i >= 0 {
		shown = shown[:i]
	}
	shown = strings.TrimRight(shown, "0123456789")
	switch {
	case name != "" && e.keyword == "</"+name+">":
		section.end = l
		return open[:len(open)-1], nil
	case strings.HasPrefix(e.keyword, "</") && name == "":
		return nil, l.Errorf("%.30q closes nothing; remove it", shown)
	case strings.HasPrefix(e.keyword, "</"):
		return nil, l.Errorf("%.30q does not close the <%s> of line %d; write </%[2]s>", shown, name, section.Number)
	case strings.HasPrefix(e.keyword, "@"):
		return nil, l.Errorf("%.30q is a placeholder of a template; take the @ off, put in your own value, and import again", shown)
	case strings.Trim(shown, "-") == "":
		return nil, l.Errorf("the line has a value but no keyword; write the setting's name first, as in \"passcode 12345\"")
	case !slices.Contains(grammar[name], e.keyword) && slices.Contains(grammar[name], shown):
		return nil, l.Errorf("only a space may separate %s and its value", shown)
	case !slices.Contains(grammar[name], e.keyword) && name == "":
		return nil, l.Errorf("aprx has no %.30q outside a section%s", shown, suggest.Hint(shown, grammar[name]))
	case !slices.Contains(grammar[name], e.keyword):
		return nil, l.Errorf("aprx has no %.30q in the <%s> of line %d%s", shown, name, section.Number, suggest.Hint(shown, grammar[name]))
	}
	if usual, ok := synonyms[e.keyword]; ok {
		e.keyword = usual
	}
	section.inside = append(section.inside, e)
	if strings.HasPrefix(e.keyword, "<") {
		return append(open, e), nil
	}
	return open, nil
}

// split returns the words of a line that is not empty, and the comment at its end.
func split(text string) (words []string, remark string, err error) {
	for text != "" {
		var word string
		switch text[0] {
		case '#':
			return words, text[1:], nil
		case '"', '\'':
			if word, text, err = unquote(text); err != nil {
				return nil, "", err
			}
		default:
			end := strings.IndexAny(text+" ", " \t")
			word, text = text[:end], text[end:]
		}
		words, text = append(words, word), strings.TrimLeft(text, " \t")
	}
	return words, "", nil
}

// unquote reads the quoted word at the start of a text.
func unquote(text string) (word, rest string, err error) {
	var b strings.Builder
	for i := 1; i < len(text); i++ {
		c := text[i]
		if c == text[0] {
			return b.String(), text[i+1:], nil
		}
		if c == '\\' && i+1 < len(text) {
			i++
			switch c = text[i]; c {
			case 'n':
				c = '\n'
			case 'r':
				c = '\r'
			case 'x':
				n, err := strconv.ParseUint(text[i+1:min(i+3, len(text))], 16, 8)
				if err != nil {
					return "", "", errors.New(`\x needs two hexadecimal digits, as in \x0d`)
				}
				c, i = byte(n), i+2
			}
		}
		b.WriteByte(c)
	}
	return "", "", fmt.Errorf("a quote is left open; end the text with %c", text[0])
}
