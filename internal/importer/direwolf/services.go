package direwolf

import (
	"cmp"
	"fmt"
	"slices"
)

const allInterfaces = "Dire Wolf listened on all interfaces, where anyone could transmit with your radio; digid listens on 127.0.0.1. " +
	"For clients on other machines, change listen in [clients.%s] to 0.0.0.0"

type clientKind struct {
	name, kind  string
	defaultPort int
}

var clientKinds = map[string]clientKind{"AGWPORT": {"agw", "agwpe", 8000}, "KISSPORT": {"kiss", "kiss-tcp", 8001}}

func (m *importer) listen(name, kind string, port int, only *channel, s *statement) {
	t := m.Root.Table("clients").Table(name)
	if s != nil {
		t.Comment(s.TakeComments()...)
	}
	t.Set("type", kind)
	t.Set("listen", fmt.Sprintf("127.0.0.1:%d", port))
	if only != nil {
		t.Set("ports", []string{only.name})
	}
}

func (m *importer) clientPort(s *statement) error {
	port, err := whole(s.Arg(0), 0, 65535)
	if err != nil {
		return err
	}
	k := clientKinds[s.keyword]
	name := k.name
	if m.latest[s.keyword] != nil {
		name = fmt.Sprint(k.name, port)
	}
	var only *channel
	if s.keyword == "KISSPORT" && s.Arg(1) != "" {
		if only, err = m.channelNamed(s.Arg(1)); err != nil {
			return err
		}
	}
	if m.latest[s.keyword] = s; port == 0 {
		return nil
	} else if other := m.latest[fmt.Sprint(port)]; other != nil {
		return fmt.Errorf("line %d has that port already", other.Number)
	}
	m.latest[fmt.Sprint(port)] = s
	m.listen(name, k.kind, port, only, s)
	s.Change("only programs on this machine can connect")
	s.Warn(allInterfaces, name)
	return nil
}

// finishClients opens the ports that Dire Wolf has without being told.
func (m *importer) finishClients() {
	for _, keyword := range []string{"AGWPORT", "KISSPORT"} {
		if k := clientKinds[keyword]; cmp.Or(m.latest[keyword], m.latest[fmt.Sprint(k.defaultPort)]) == nil {
			m.listen(k.name, k.kind, k.defaultPort, nil, nil)
			m.Warn("without %s, "+allInterfaces, keyword, k.name)
		}
	}
	if slices.Max(m.order) >= len(m.order) {
		m.Warn("clients now see the channels %v as 0 to %d", m.order, len(m.order)-1)
	}
}

func (m *importer) log(s *statement) error {
	m.replace(s, "log")
	m.Root.Table("log").Set("monitor", "monitor.log", s.Line)
	s.Change("the log is monitor.log in the station's folder; it is text and not CSV, and a new file starts by size, not each day")
	return nil
}
