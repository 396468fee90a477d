package ned

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"digid/core/ax25"
)

const (
	maxPrefix, maxPrefixes = 6, 32
	maxSerialMinutes       = 30 * minutesPerDay
)

var comPort = regexp.MustCompile(`^(?i)com(\d{1,2})$`)

// convertSerial converts "serial: MINUTES PORTS comN BAUD [DEST,PATH]" and its line of prefixes.
func convertSerial(f *file) {
	speeds := map[string]int{}
	for _, l := range f.all("serial") {
		minutes, com, speed := atoi(l.word(0)), comPort.FindStringSubmatch(l.word(2)), atoi(l.word(3))
		switch {
		case minutes < 1:
			l.refuse(errors.New(`the time must be 1 minute or more, without "@"`))
		case com == nil:
			l.refuse(fmt.Errorf("%q is not a serial port such as com1", l.word(2)))
		case !slices.Contains([]int{1200, 2400, 4800, 9600}, speed):
			l.refuse(errors.New("the speed must be 1200, 2400, 4800 or 9600"))
		case speeds[serialDevice(com[1])] != 0 && speeds[serialDevice(com[1])] != speed:
			l.Unsupported("an earlier line reads %s at another speed; give both the same and import again", l.word(2))
		case f.convertInput(l, minutes, com[1], speed):
			speeds[serialDevice(com[1])] = speed
		}
	}
}

// serialDevice guesses, as the builds of DIGI_NED differ. Only that for the Raspberry Pi has a com0.
func serialDevice(number string) string {
	if atoi(number) == 0 {
		return "/dev/ttyAMA0"
	}
	return fmt.Sprintf("/dev/ttyS%d", atoi(number)-1)
}

func (f *file) convertInput(l *line, minutes int, com string, speed int) bool {
	rule := &line{Line: l.Line, words: slices.Delete(slices.Clone(l.words), 2, 4)} // as the other timed rules are
	ports, addresses, ok := f.portsAndAddresses(rule, 1, 1+ax25.MaxPath)
	if !ok {
		return false
	}
	addon := f.Addon("serial")
	addon.Explain("legacy", true, "the last prefix first, and a CR at the end")
	item := addon.Item("inputs", l.Line)
	item.Explain("device", serialDevice(com), "was "+l.word(2))
	item.Set("speed", speed)
	if prefixes := serialPrefixes(l); prefixes != nil {
		item.Set("prefixes", prefixes)
	}
	if minutes > maxSerialMinutes {
		minutes = maxSerialMinutes
		l.Change("the interval is now 30 days, which is the most")
	}
	item.Set("interval", fmt.Sprintf("%dm", minutes))
	f.setPorts(item, l.word(1), ports)
	f.setAddresses(item, addresses)
	f.warnOfPacket(l.Line, addresses, "")
	l.Change("a line is sent once; DIGI_NED repeated the last one for ever after the device stopped sending")
	l.Warn("%s is taken to be %s; check device in [[addons.serial.inputs]], as on a Raspberry Pi it was /dev/ttyAMA%d",
		l.word(2), serialDevice(com), atoi(com))
	return true
}

func serialPrefixes(l *line) (prefixes []string) {
	for _, word := range strings.Fields(l.data) {
		prefix := []rune(word)
		if len(prefix) > maxPrefix {
			prefix = prefix[:maxPrefix]
			l.Note("only the first %d characters of %s count", maxPrefix, word)
		}
		if len(prefixes) == maxPrefixes {
			l.Change("only the first %d prefixes are kept", maxPrefixes)
			break
		}
		prefixes = append(prefixes, string(prefix))
	}
	return prefixes
}
