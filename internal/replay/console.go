package replay

import (
	"fmt"
	"strings"

	"digid/core"
)

// consoleSource names the notices that are the answers to a transcript's console lines.
const consoleSource = "console"

// typeCommand carries out those commands of the console that act on the station.
func (s *Station) typeCommand(text string) error {
	word, rest, _ := strings.Cut(text, " ")
	settings := s.Engine.Settings()
	ports := settings.Transmitters()
	if rest = strings.TrimSpace(rest); text[0] == '?' || text[0] == '!' {
		word, rest = "ask", text
	}
	switch word = strings.ToLower(word); {
	case word == "ask" && rest != "":
		s.Engine.Ask(core.AskerConsole, settings.Ports[0].Name, rest, func(reply string) {
			s.Engine.Notify(core.LevelInfo, consoleSource, "%s", reply)
		})
		return nil
	case word != "beacon" && word != "mute" && word != "unmute":
		return fmt.Errorf("a transcript can type a query, ask TEXT, beacon, mute and unmute, but not %q", text)
	case rest != "":
		if err := s.checkPort(rest); err != nil {
			return err
		}
		ports = []string{rest}
	}
	if word == "beacon" {
		s.Engine.BeaconNow(rest)
		return nil
	}
	for _, port := range ports {
		s.host.Mute(port, word == "mute")
	}
	return nil
}
