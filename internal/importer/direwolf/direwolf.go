// Package direwolf imports a direwolf.conf, as the Dire Wolf User Guide describes it.
package direwolf

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"digid/core/aprs"
	"digid/internal/importer/draft"
	"digid/internal/text/suggest"
)

// keywordShape is the start of a word, up to where a passcode could be stuck to it.
var keywordShape = regexp.MustCompile(`^[^\d=]*(\d{1,2}[^\d=]+)*(\d$)?`)

// importer is the state of one import.
type importer struct {
	*draft.Station
	statements []*statement
	// latest is the line that counts for each setting that a later line can replace.
	latest map[string]*statement
	// lastOnChannel is the last line with each keyword and channel.
	lastOnChannel map[setting]*statement
	// codePage is the guess at the file's encoding, or "" for Unicode.
	codePage string

	channels map[int]*channel
	// order is the numbers of the channels, in that of their ports.
	order    []int
	call     string
	position *aprs.Position

	routes  []*route
	filters map[string]*filter
	igate   igate
	gps     gps
	// ownRules are lines of Lua that follow the routing.
	ownRules []func()
}

// A handler converts a line. For a mistake that Dire Wolf runs on with, it returns a plain error, and the line is skipped.
type handler func(*importer, *statement) error

// fatal is a mistake that ends the import, since any guess could send the wrong thing.
type fatal struct{ error }

func (s *statement) fatalf(format string, args ...any) error { return fatal{s.Errorf(format, args...)} }

// Score counts the lines that are Dire Wolf's. UIDIGI has some of its keywords, but with an equals sign.
func Score(source draft.Source) (score int) {
	known := keywords()
	for _, line := range source.Lines {
		words := strings.Fields(line)
		if len(words) < 2 || strings.HasPrefix(words[1], "=") {
			continue
		}
		if _, ok := known[strings.ToUpper(words[0])]; ok {
			score++
		}
	}
	return score
}

// Import converts a configuration. The file itself says which ports there are.
func Import(source draft.Source, ports int) (*draft.Station, error) {
	m := &importer{
		Station: draft.New("Dire Wolf", source, 0),
		latest:  map[string]*statement{}, channels: map[int]*channel{}, filters: map[string]*filter{},
		lastOnChannel: map[setting]*statement{},
	}
	if !strings.HasPrefix(strings.ToLower(source.Encoding), "utf") {
		m.codePage = source.Encoding
	}
	var closing []string
	var err error
	if m.statements, closing, err = parse(m.Station, source); err != nil {
		return nil, err
	}
	if err := m.convert(); err != nil {
		return nil, err
	}
	if m.call == "" {
		return nil, fmt.Errorf("%s: there is no callsign; add a line such as MYCALL N0ABC-1", source.Path)
	}
	if ports != 0 && ports != len(m.order) {
		m.Warn("--ports %d was not used: the file has %d channels", ports, len(m.order))
	}
	m.Root.Set("rules", draft.RulesName)
	m.Root.Table("messages").Explain("enabled", false, "like Dire Wolf; with true the station acknowledges messages and answers queries")
	m.Note("The station's own packets have digid's destination address, in place of Dire Wolf's APDW.")
	m.finishChannels()
	m.finishClients()
	m.finishIGate()
	m.finishGPS()
	m.writeRules()
	m.WarnUnread()
	m.keepComments(closing)
	return m.Station, nil
}

// convert takes the lines stage by stage, so that their order in the file matters no more than it did to Dire Wolf.
func (m *importer) convert() error {
	known := keywords()
	var problems []error
	m.selectChannels()
	for stage := range stageCount {
		if stage == stageAudio {
			m.makePorts()
		}
		for _, s := range m.statements {
			k, ok := known[s.keyword]
			if !ok || k.stage != stage {
				continue
			}
			var stop fatal
			if err := m.handle(k.handler, s); errors.As(err, &stop) {
				problems = append(problems, stop.error)
			} else if err != nil {
				s.Skip("the line has a mistake")
				s.Warn("%v", err)
			}
		}
	}
	names := slices.Sorted(maps.Keys(known))
	for _, s := range m.statements {
		if _, ok := known[s.keyword]; !ok {
			// Only the start is shown: a misspelt login has the passcode.
			word := keywordShape.FindString(s.keyword)
			s.Text = fmt.Sprintf("%.16s ...", word)
			s.Skip("the line has a mistake")
			if _, ok := known[word]; ok {
				s.Warn("only a space may separate %s and its value", word)
			} else {
				s.Warn("%.16q is no keyword of Dire Wolf%s", word, suggest.Hint(word, names))
			}
		}
	}
	return errors.Join(problems...)
}

func (m *importer) handle(h handler, s *statement) error {
	for _, arg := range s.Args {
		// In a command such text is for the shell.
		name, _, _ := strings.Cut(strings.ToUpper(arg), "=")
		if found := placeholder.FindString(arg); found != "" && !strings.HasSuffix(name, "CMD") {
			return s.fatalf("%s is a placeholder; fill it in, and import again", found)
		}
	}
	return h(m, s)
}

// replace makes a line the one that counts for a setting.
func (m *importer) replace(s *statement, setting ...any) {
	key := fmt.Sprintln(setting...)
	if old := m.latest[key]; old != nil {
		old.Skip("line %d replaces it", s.Number)
	}
	m.latest[key] = s
}

// keepComments puts the comments that no setting took at the end of the rules.
func (m *importer) keepComments(closing []string) {
	var rest []string
	for _, s := range m.statements {
		if comments := s.TakeComments(); comments != nil {
			rest = append(append(rest, comments...), fmt.Sprintf("(line %d) %s", s.Number, s.Text))
		}
	}
	if rest = append(rest, closing...); strings.Join(rest, "") != "" {
		m.Rules.Comment("", "The other comments of the old file:", "")
		m.Rules.Comment(rest...)
	}
}
