package direwolf

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"digid/core/ax25"
	"digid/internal/importer/draft"
)

const (
	day     = 24 * time.Hour
	maxInfo = 256
)

var (
	beaconOptions = strings.Fields(`DELAY SLOT EVERY SENDTO SOURCE DEST VIA INFO INFOCMD OBJNAME LAT LONG AMBIGUITY ALT ZONE EASTING NORTHING
		SYMBOL OVERLAY POWER HEIGHT GAIN DIR FREQ TONE OFFSET COMMENT COMMENTCMD COMPRESS MESSAGING`)
	otherSpellings = map[string]string{
		"LON": "LONG", "ALTITUDE": "ALT", "EAST": "EASTING", "NORTH": "NORTHING", "DIRECTION": "DIR", "COMPRESSED": "COMPRESS", "AMBIG": "AMBIGUITY",
	}
)

// beacon is a line of any of the five kinds.
type beacon struct {
	*statement
	options      map[string]string
	read         map[string]bool
	port         string
	path         []ax25.Address
	delay, every time.Duration
}

func (b *beacon) has(name string) bool { return b.options[name] != "" }

// option returns the value of an option, which now counts as read.
func (b *beacon) option(name string) string {
	b.read[name] = true
	return b.options[name]
}

func (b *beacon) warnUnread() {
	for _, name := range beaconOptions {
		if b.has(name) && !b.read[name] && b.Fate < draft.Unsupported {
			b.LeaveOut("%s does nothing in this %s, and is left out", name, b.keyword)
		}
	}
}

func (b *beacon) flag(name string) bool { return b.number(name, 0, 1000) > 0 }

// number returns 0 for an option that is missing or wrong, and forgets a wrong one.
func (b *beacon) number(name string, least, most float64) float64 {
	v, err := number(b.option(name), least, most)
	if err != nil && b.has(name) {
		b.Change("%s is left out", name)
		b.Warn("%s: %v", name, err)
		delete(b.options, name)
	}
	return v
}

func readBeacon(s *statement) (*beacon, error) {
	if s.remark != "" {
		return nil, errors.New("a beacon with a remark after it was not sent by Dire Wolf; to have it, move the remark to a line of its own")
	}
	b := &beacon{statement: s, options: map[string]string{}, read: map[string]bool{}}
	for _, arg := range s.Rest(0) {
		name, value, found := strings.Cut(arg, "=")
		name = strings.ToUpper(name)
		if name = cmp.Or(otherSpellings[name], name); !found || !slices.Contains(beaconOptions, name) {
			return nil, fmt.Errorf("%.30q is no option of a beacon, so Dire Wolf did not send it; text with spaces needs quotes", arg)
		}
		if b.has(name) && b.options[name] != value {
			b.LeaveOut("%s is given more than once, and only the last counts", name)
		}
		b.options[name] = value
	}
	var errs [3]error
	b.delay, errs[0] = interval(cmp.Or(b.option("DELAY"), "1"))
	b.every, errs[1] = interval(cmp.Or(b.option("EVERY"), "10"))
	b.path, errs[2] = readPath(s, b.option("VIA"))
	if b.every == 0 && errs[1] == nil {
		errs[1] = errors.New("every must be more than 0")
	}
	return b, cmp.Or(errs[:]...)
}

func (m *importer) beacon(s *statement) error {
	b, err := readBeacon(s)
	if err != nil {
		return err
	}
	if err = m.convertBeacon(b); err == nil {
		b.warnUnread()
	}
	return err
}

func (m *importer) convertBeacon(b *beacon) (err error) {
	s := b.statement
	if ok, err := m.address(b); !ok {
		return err
	}
	if m.codePage != "" && strings.ContainsFunc(s.Text, func(r rune) bool { return r > '~' }) {
		s.Change("the text is now sent as UTF-8")
		s.Warn("the file's code page was guessed as %s; if this line reads wrong, save the file as UTF-8 and import again", m.codePage)
	}
	var content []setting
	switch s.keyword {
	case "TBEACON":
		return m.tracker(b)
	case "IBEACON":
		return m.statusBeacon(b)
	case "CBEACON":
		content, err = b.custom()
	default:
		content, err = m.located(b)
	}
	if err != nil {
		return err
	}
	t := m.Root.Item("beacons", s.Line)
	for _, c := range content {
		t.Set(c.key, c.value)
	}
	if b.has("INFOCMD") || b.has("COMMENTCMD") {
		s.Note("the command runs in the station's folder, as digid's user")
	}
	t.Set("ports", []string{b.port})
	b.setRoute(t, "destination")
	b.setSchedule(t)
	return nil
}

// address finds the beacon's port. Without one, the line has been judged or there is an error.
func (m *importer) address(b *beacon) (ok bool, err error) {
	to, dest := strings.ToUpper(cmp.Or(b.option("SENDTO"), "0")), strings.ToUpper(b.option("DEST"))
	if name, _, _ := strings.Cut(dest, "-"); name == "SPEECH" || name == "MORSE" || name == "DTMF" {
		b.Unsupported("digid sends no speech, Morse code or touch tones")
		return false, nil
	} else if _, err := ax25.ParseAddress(dest); err != nil && dest != "" {
		return false, err
	}
	call := m.channels[0].call
	switch to[0] {
	case 'R':
		b.Unsupported(`digid does not pretend to hear a packet; "digid replay" tries one out`)
		return false, nil
	case 'I':
		if b.port, b.path = serverPort, nil; !m.igate.on() {
			return false, errors.New("it is for the IGate, and there is none without both IGSERVER and IGLOGIN")
		}
	default:
		c, err := m.channelNamed(strings.TrimLeft(to, "TX"))
		if err != nil {
			return false, err
		} else if c.silent {
			b.Skip("port %s does not transmit", c.name)
			b.Warn("this beacon reached nobody; with sendto=IG it would go to APRS-IS")
			return false, nil
		}
		b.port, call = c.name, c.call
	}
	if b.has("SOURCE") && !strings.EqualFold(b.option("SOURCE"), call) {
		b.Unsupported("a beacon has the callsign of its port; an object can show another name")
		return false, nil
	}
	return true, nil
}

func (b *beacon) setRoute(t *draft.Table, destinationKey string) {
	if len(b.path) > 0 {
		t.Set("path", pathText(b.path))
	}
	if b.has("DEST") {
		t.Set(destinationKey, strings.ToUpper(b.option("DEST")))
	}
}

func (b *beacon) setSchedule(t *draft.Table) {
	t.Set("interval", duration(b.every))
	if slot, err := interval(b.option("SLOT")); err == nil && slot <= time.Hour && day%b.every == 0 {
		t.Set("slot", duration(slot))
		return
	} else if b.has("SLOT") {
		b.Change("the slot is left out: it must be within the hour, and every must divide a day")
	}
	t.Set("offset", duration(b.delay))
}

func (b *beacon) custom() ([]setting, error) {
	switch {
	case len(b.option("INFO")) > maxInfo:
		return nil, fmt.Errorf("info is over %d bytes long", maxInfo)
	case b.has("INFO"):
		return []setting{{"text", b.option("INFO")}}, nil
	case strings.TrimSpace(b.option("INFOCMD")) != "":
		return []setting{{"text_command", b.option("INFOCMD")}}, nil
	}
	return nil, errors.New("it needs info or infocmd")
}

func (m *importer) statusBeacon(b *beacon) error {
	if !m.igate.on() {
		return errors.New("there is no IGate without both IGSERVER and IGLOGIN")
	}
	b.Change("it has the counts of messages and of near stations, and no others")
	m.ownRules = append(m.ownRules, func() {
		m.Rules.Comment(b.TakeComments()...)
		m.AddRule(fmt.Sprintf("digi.every(%g, function()", b.every.Seconds()), b.Line)
		m.Rules.Add(fmt.Sprintf(`  digi.send(digi.emit("igate.capabilities"), { ports = %s, path = %s, beacon = true })`,
			draft.LuaString(b.port), draft.LuaString(pathText(b.path))), fmt.Sprintf("end, { offset = %g })", b.delay.Seconds()))
	})
	return nil
}
