package direwolf

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"regexp"
	"slices"
	"strings"

	"digid/core/ax25"
	"digid/internal/importer/draft"
)

// serverPort is the name of the port for APRS-IS.
const serverPort = "is"

var loginName = regexp.MustCompile(`^[A-Z0-9][A-Z0-9-]{2,8}$`)

// igate is the lines about APRS-IS, which count only if there are both a server and a login.
type igate struct {
	server, login, via *statement
	address, name      string
	passcode           int
	filter             *statement
	radio              *channel
	path               []ax25.Address
	// settings are written once it is known that there is an IGate.
	settings []func(addon *draft.Table)
	lines    []*statement
}

func (g *igate) on() bool { return g.server != nil && g.login != nil }

func (m *importer) igateLine(s *statement, set func(addon *draft.Table)) {
	m.igate.lines = append(m.igate.lines, s)
	if set != nil {
		m.igate.settings = append(m.igate.settings, set)
	}
}

func (m *importer) server(s *statement) error {
	host, port, err := net.SplitHostPort(s.Arg(0))
	if err != nil {
		host, port = s.Arg(0), cmp.Or(s.Arg(1), "14580")
	}
	if m.igate.address, err = hostAndPort(host, port); err != nil {
		return s.fatalf("the server: %v", err)
	}
	m.replace(s, s.keyword)
	m.igate.server = s
	m.igateLine(s, nil)
	return nil
}

func (m *importer) login(s *statement) error {
	const form = "write it like IGLOGIN N0ABC-10 12345"
	g := &m.igate
	_, swapped := draft.ParsePasscode(s.Arg(0))
	var ok bool
	switch g.passcode, ok = draft.ParsePasscode(s.Arg(1)); {
	case swapped:
		return s.fatalf("the callsign must come first, and then the passcode; " + form)
	case strings.ContainsAny(s.Arg(0), ",;:=/"):
		return s.fatalf("only a space may separate the callsign and the passcode; " + form)
	case !ok:
		return s.fatalf("the passcode is missing or a placeholder: it is a number up to 32767; put in your own after the login, and import again")
	}
	if g.name = strings.ToUpper(s.Arg(0)); !loginName.MatchString(g.name) {
		return s.fatalf("the login must be your callsign, of 3 to 9 characters")
	}
	if _, invalid := ax25.ParseAddress(g.name); invalid == nil {
		if _, err := draft.OwnCall(s.Line, g.name); err != nil {
			return fatal{err}
		}
	}
	m.replace(s, s.keyword)
	g.login = s
	m.igateLine(s, nil)
	return nil
}

func (m *importer) transmitVia(s *statement) error {
	c, err := m.channelNamed(s.Arg(0))
	if err != nil {
		return err
	}
	path, err := readPath(s, s.Arg(1))
	if err != nil {
		return err
	}
	if len(s.Args) > 2 {
		s.Note("a path has commas and no spaces, as in WIDE1-1,WIDE2-1")
	}
	if c.silent {
		s.Skip("port %s does not transmit", c.name)
		return nil
	}
	m.replace(s, s.keyword)
	m.igate.via, m.igate.radio, m.igate.path = s, c, path
	m.igateLine(s, nil)
	return nil
}

func readPath(s *statement, text string) ([]ax25.Address, error) {
	path, err := ax25.ParsePath(strings.ToUpper(text))
	for _, a := range path {
		s.WarnPath(a.String())
	}
	return path, err
}

func pathText(path []ax25.Address) string {
	var list []string
	for _, a := range path {
		list = append(list, a.String())
	}
	return strings.Join(list, ",")
}

func (m *importer) serverFilter(s *statement) error {
	text := strings.Join(s.Rest(0), " ")
	if strings.TrimSpace(text) == "" || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return errors.New("it needs a filter for the server, such as m/50")
	}
	if first := m.igate.filter; first != nil {
		return fmt.Errorf("only the first IGFILTER counts, on line %d; write all filters on that line", first.Number)
	}
	m.igate.filter = s
	m.igateLine(s, nil)
	return nil
}

func (m *importer) transmitLimit(s *statement) error {
	one, err1 := whole(s.Arg(0), 1, 10000)
	five, err2 := whole(s.Arg(1), 1, 10000)
	if err := cmp.Or(err1, err2); err != nil {
		return err
	}
	// Dire Wolf takes no more than these.
	const mostInOne, mostInFive = 20, 80
	if one > mostInOne || five > mostInFive {
		s.Note("as in Dire Wolf, the limits are at most %d and %d", mostInOne, mostInFive)
	}
	m.replace(s, s.keyword)
	m.igateLine(s, func(addon *draft.Table) {
		addon.Set("per_minute", min(one, mostInOne), s.Line)
		addon.Set("per_five_minutes", min(five, mostInFive))
	})
	return nil
}

func (m *importer) senderPosition(s *statement) error {
	if m.igateLine(s, nil); s.Arg(0) != "1" {
		s.Unsupported("the position of a message's sender follows it once")
	}
	return nil
}

func (m *importer) satelliteDelay(s *statement) error {
	seconds, err := whole(cmp.Or(s.Arg(0), "10"), 5, 30)
	if err == nil {
		m.replace(s, s.keyword)
		m.igateLine(s, func(addon *draft.Table) { addon.Set("delay", seconds, s.Line) })
	}
	return err
}

func (m *importer) finishIGate() {
	g := &m.igate
	if !g.on() {
		for _, s := range g.lines {
			s.Skip("there is no IGate without both IGSERVER and IGLOGIN")
		}
		return
	}
	port := m.Root.Table("ports").Table(serverPort)
	port.Set("type", "aprs-is")
	port.Set("address", g.address, g.server.Line)
	m.SetPasscode(port, g.passcode, g.login.Line)
	if g.name != m.call {
		port.Set("login", g.name)
	}
	if g.filter != nil {
		port.Set("filter", strings.Join(g.filter.Args, " "), g.filter.Line)
	}
	addon := m.Addon("igate")
	m.gateToInternet(addon)
	if g.via != nil {
		m.gateToRadio(addon)
	}
	for _, set := range g.settings {
		set(addon)
	}
}

// gateToInternet writes the filters of the channels, for which the add-on has one option.
func (m *importer) gateToInternet(addon *draft.Table) {
	var from []string
	var filters []*filter
	for _, n := range m.order {
		name := m.channels[n].name
		switch f := m.takeFilter(false, name, internet); {
		case f == nil:
			from = append(from, name)
		case f.letter == '0':
		case f.has(foreign):
			f.Unsupported("the IGate's filter has no v/, t/c or t/h")
			f.Warn("port %s is not gated until you give [addons.igate] a filter", name)
		default:
			from, filters = append(from, name), append(filters, f)
		}
	}
	if from == nil {
		addon.Set("filter", (&node{letter: '0'}).text())
	} else if len(from) < len(m.order) {
		addon.Set("from", from)
	}
	var parts []*node
	for _, f := range filters {
		if !slices.ContainsFunc(parts, func(n *node) bool { return n.text() == f.text() }) {
			parts = append(parts, f.node)
		}
	}
	for _, f := range filters {
		addon.Set("filter", join("and", parts).text(), f.Line)
		f.noteUnlike()
		if len(parts) > 1 || len(filters) < len(from) {
			f.Change("the IGate has one filter for all ports, so this one now applies to the others too")
		}
	}
}

func (f *filter) noteUnlike() {
	if f.has(func(n *node) bool { return unlike(n) && !foreign(n) }) {
		f.Change("the IGate reads it as an APRS-IS filter: it looks inside third-party packets, r/ also goes by a sender's last position, and u/ matches Mic-E")
	}
}

func isMessaging(n *node) bool { return n.letter == 'i' }

func (m *importer) gateToRadio(addon *draft.Table) {
	g := &m.igate
	hops := 0
	for _, a := range g.path {
		if counted.MatchString(a.String()) {
			hops += int(a.SSID)
		} else {
			hops++
		}
	}
	addon.Set("transmit", g.radio.name, g.via.Line)
	addon.Set("path", pathText(g.path))
	addon.Set("local_hops", hops)
	addon.Set("per_minute", 6)
	addon.Set("per_five_minutes", 20)
	f := m.takeFilter(false, internet, g.radio.name)
	if f == nil {
		return
	}
	near, messages, traffic := splitMessaging(f.node)
	for _, n := range []*node{messages, traffic} {
		if n != nil && n.has(foreign) {
			f.Unsupported("the IGate takes one i/, joined to the rest by & or |, and has no v/, t/c or t/h")
			f.Warn("nothing goes from the internet to the air until you set message_filter")
			addon.Set("message_filter", (&node{letter: '0'}).text(), f.Line)
			return
		}
	}
	f.noteUnlike()
	if near != nil {
		addon.Set("local_time", near.args[0]+"m", f.Line)
		if len(near.args) > 1 {
			hops, _ := number(near.args[1], 0, 8)
			addon.Set("local_hops", hops)
		}
		if len(near.args) > 2 {
			f.Change("an addressee is near by its hops alone, whatever its distance")
		}
	}
	if messages != nil {
		addon.Set("message_filter", messages.text(), f.Line)
	}
	if traffic != nil && traffic.letter != '0' {
		addon.Set("traffic", traffic.text(), f.Line)
		addon.Set("traffic_path", pathText(g.path))
		f.Warn("all that the server sends and %q matches goes on the air, within the limits", traffic.text())
	}
}

// splitMessaging parts a filter into its i/ term, what messages for near stations must also match, and what else is sent.
func splitMessaging(n *node) (near, messages, traffic *node) {
	choices := []*node{n}
	if n.operator == "or" {
		choices = n.parts
	}
	for i, choice := range choices {
		conditions := []*node{choice}
		if choice.operator == "and" {
			conditions = choice.parts
		}
		if j := slices.IndexFunc(conditions, isMessaging); j >= 0 {
			return conditions[j], join("and", slices.Delete(slices.Clone(conditions), j, j+1)),
				join("or", slices.Delete(slices.Clone(choices), i, i+1))
		}
	}
	return nil, n, n
}
