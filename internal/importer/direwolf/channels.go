package direwolf

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"digid/internal/importer/draft"
)

// Each audio device has two channel numbers, whether or not it is stereo. Those above are for network TNCs.
const (
	soundChannels = 6
	maxChannel    = 15
)

var (
	deviceKeyword = regexp.MustCompile(`^ADEVICE([0-2]?)$`)
	hostName      = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]*$`)
)

// channel is a radio, which becomes a port.
type channel struct {
	name  string
	table *draft.Table
	call  string
	// source is the line that names its device, if there is one.
	source        *statement
	input, output string
	// address is that of a network TNC.
	address string
	// silent is set if the port cannot transmit.
	silent bool
	rate   int
}

// selectChannels tells each line which device and channel it is about.
func (m *importer) selectChannels() {
	m.channels[0] = &channel{input: "default", output: "default"}
	device, selected := 0, 0
	for _, s := range m.statements {
		if digit := deviceKeyword.FindStringSubmatch(s.keyword); digit != nil {
			device, _ = strconv.Atoi(digit[1])
		} else if n, err := whole(s.Arg(0), 0, maxChannel); s.keyword == "CHANNEL" && err == nil {
			selected = n
		}
		s.device, s.channel = device, selected
		m.lastOnChannel[setting{s.keyword, selected}] = s
	}
}

func (m *importer) audioDevice(s *statement) error {
	if strings.TrimSpace(s.Arg(0)) == "" {
		return s.fatalf("the audio device is missing; write it like ADEVICE plughw:1,0")
	}
	c := cmp.Or(m.channels[2*s.device], &channel{})
	m.channels[2*s.device], c.source = c, s
	switch s.keyword {
	case "PAIDEVICE":
		c.input = s.Arg(0)
	case "PAODEVICE":
		c.output = s.Arg(0)
	default:
		m.replace(s, "device", s.device)
		c.input, c.output = s.Arg(0), cmp.Or(strings.TrimSpace(s.Arg(1)), s.Arg(0))
	}
	return nil
}

func (m *importer) audioChannels(s *statement) error {
	n, err := whole(s.Arg(0), 1, 2)
	if err != nil {
		return err
	}
	m.replace(s, s.keyword, s.device)
	if delete(m.channels, 2*s.device+1); n == 2 {
		m.channels[2*s.device+1] = &channel{}
	}
	return nil
}

func (m *importer) networkChannel(s *statement) error {
	n, err := whole(s.Arg(0), soundChannels, maxChannel)
	if err != nil {
		return err
	}
	address, err := hostAndPort(s.Arg(1), s.Arg(2))
	if err == nil {
		m.replace(s, s.keyword, n)
		m.channels[n] = &channel{source: s, address: address}
	}
	return err
}

func hostAndPort(host, port string) (string, error) {
	if !hostName.MatchString(host) && net.ParseIP(host) == nil {
		return "", fmt.Errorf("%.40q is no host's name or address", host)
	}
	_, err := whole(port, 1, 65535)
	return net.JoinHostPort(host, port), err
}

func (m *importer) makePorts() {
	m.order = slices.Sorted(maps.Keys(m.channels))
	m.PortCount = len(m.order)
	for i, n := range m.order {
		c := m.channels[n]
		c.name, c.table, c.rate = strconv.Itoa(i+1), m.Port(i+1), 44100
		c.table.Comment(fmt.Sprintf("Dire Wolf's channel %d.", n))
		if c.address != "" {
			c.table.Set("type", "kiss-tcp", c.source.Line)
			c.table.Set("address", c.address)
			continue
		}
		c.table.Set("type", "sound")
		if left := m.channels[n&^1]; left != nil {
			c.source, c.input, c.output = left.source, left.input, left.output
		}
		m.setAudio(c)
		if m.channels[n^1] != nil {
			c.table.Set("channel", []string{"left", "right"}[n%2])
		}
		c.table.Set("rate", c.rate)
		if !c.silent {
			c.table.Set("tx_tail", "100ms")
			c.table.Set("ptt", "vox")
		}
	}
}

func (m *importer) setAudio(c *channel) {
	if c.source == nil {
		m.Warn(`there is no ADEVICE, so port %s uses the default sound card; "digid devices" lists the others`, c.name)
		c.table.Set("device", "default")
		return
	}
	l, input := c.source.Line, strings.ToLower(c.input)
	if _, err := strconv.Atoi(c.input); err == nil {
		l.Warn(`a card's number is Windows' own; put in the device that "digid devices" lists`)
	}
	isCard := func(name string) bool {
		name = strings.ToLower(name)
		return !slices.Contains([]string{"", "-", "stdin", "null", "none"}, name) && !strings.HasPrefix(name, "udp:")
	}
	switch {
	case isCard(c.input) && c.input == c.output:
		c.table.Set("device", c.input, l)
		return
	case isCard(c.input):
		c.table.Set("input", c.input, l)
	case strings.HasPrefix(input, "udp:"):
		port, _ := whole(input[len("udp:"):], 1, 65535)
		c.table.Set("input_command", fmt.Sprintf("socat -u UDP-RECV:%d,bind=127.0.0.1 -", cmp.Or(port, 7355)), l)
		l.Change("socat receives the audio, so install it; remove its bind if the audio comes from another machine")
	default:
		c.table.Explain("input_file", "-", `or let digid run the receiver: input_command = "rtl_fm -f 144.8M -s 44100 -"`, l)
		l.Warn("the audio comes from standard input; if Dire Wolf was started with -r, put that number in rate")
	}
	if c.silent = !isCard(c.output); c.silent {
		c.table.Set("output", "none")
		l.Note("port %s only receives", c.name)
	} else {
		c.table.Set("output", c.output)
	}
}

func (m *importer) audioRate(s *statement) error {
	rate, err := whole(s.Arg(0), 8000, 192000)
	if err != nil {
		return err
	}
	m.replace(s, s.keyword, s.device)
	for _, c := range []*channel{m.channels[2*s.device], m.channels[2*s.device+1]} {
		if c != nil {
			c.rate = rate
			c.table.Set("rate", rate, s.Line)
		}
	}
	return nil
}

// myCall gives the call to the selected channel, and to all that have none yet.
func (m *importer) myCall(s *statement) error {
	call, err := draft.OwnCall(s.Line, s.Arg(0))
	if err != nil {
		return fatal{err}
	}
	if m.call == "" {
		m.call = call.String()
		m.Root.Set("callsign", m.call, s.Line)
	}
	used := false
	for n, c := range m.channels {
		if n == s.channel || c.call == "" {
			c.call, used = call.String(), true
		}
	}
	if !used {
		return noChannel(s.channel)
	}
	return nil
}

func noChannel(n int) error {
	return fmt.Errorf("there is no channel %d; it needs an ADEVICE, or ACHANNELS 2", n)
}

// channelNamed returns the channel whose number is the text.
func (m *importer) channelNamed(text string) (*channel, error) {
	n, err := whole(text, 0, maxChannel)
	if err != nil {
		return nil, fmt.Errorf("the channel %w", err)
	}
	if c := m.channels[n]; c != nil {
		return c, nil
	}
	return nil, noChannel(n)
}

// onChannel makes a handler of a setting of the selected sound channel.
func onChannel(set func(*channel, *statement) error) handler {
	return func(m *importer, s *statement) error {
		c := m.channels[s.channel]
		switch {
		case c == nil:
			return noChannel(s.channel)
		case s.keyword == "CHANNEL":
		case c.address != "":
			return errors.New("a network TNC has its own settings")
		}
		if s.keyword != "CHANNEL" {
			// A line sets several keys, and none may be left from one that is replaced.
			if last := m.lastOnChannel[setting{s.keyword, s.channel}]; last != s {
				s.Skip("line %d replaces it", last.Number)
				return nil
			}
		}
		return set(c, s)
	}
}

func heading(c *channel, s *statement) error {
	_, err := whole(s.Arg(0), 0, maxChannel)
	if err == nil {
		c.table.Comment(s.TakeComments()...)
		s.Note("this is port %s", c.name)
	}
	return err
}

func (m *importer) finishChannels() {
	if first := m.channels[0].call; first != m.call {
		m.call = first
		m.Root.Set("callsign", first)
	}
	for _, c := range m.channels {
		if c.call != m.call {
			c.table.Set("callsign", c.call)
		}
	}
}
