package mail

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"digid/core/aprs"
	"digid/core/ax25"
)

// MaxText is the most bytes that an APRS message holds.
const MaxText = 67

var addresseePattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9-]{0,8}$`)

// Draft is a message as the sysop has typed it.
type Draft struct {
	To, Text string
	// Port is empty for the one that last heard the addressee.
	Port string
}

// check returns the draft as it goes on the air, and whether it is a bulletin. It trims the ends and puts the
// addressee in capitals. Anything else that APRS cannot carry is an error, and is never replaced or cut off.
func (d Draft) check() (_ Draft, bulletin bool, err error) {
	d.To, d.Text = strings.TrimSpace(d.To), strings.TrimSpace(d.Text)
	switch {
	case d.To == "":
		return d, false, errors.New("the message has no addressee")
	case !addresseePattern.MatchString(d.To):
		return d, false, fmt.Errorf("%.20q is no addressee; give up to 9 letters, digits and hyphens, such as N0ABC-9", d.To)
	}
	d.To = strings.ToUpper(d.To)
	if err := checkText(d.Text); err != nil {
		return d, false, err
	}
	switch aprs.Decode(ax25.NewUI(ax25.Address{}, ax25.Address{}, nil, fmt.Sprintf(":%-9s:%s", d.To, d.Text))).Kind {
	case aprs.KindMessage:
		return d, false, nil
	case aprs.KindBulletin:
		return d, true, nil
	case aprs.KindTelemetryDefinition:
		return d, false, fmt.Errorf("radios take text that starts with %q for telemetry; start it in another way", d.Text[:len("PARM.")])
	}
	return d, false, fmt.Errorf("radios take %q for the ack or reject of a message; start it with a capital letter", d.Text)
}

func checkText(text string) error {
	switch {
	case text == "":
		return errors.New("the message has no text")
	case len(text) > MaxText && len(text) == utf8.RuneCountInString(text):
		return fmt.Errorf("the text has %d characters, and a message holds %d", len(text), MaxText)
	case len(text) > MaxText:
		return fmt.Errorf("the text has %d bytes, and a message holds %d; a character that is not ASCII takes 2 to 4", len(text), MaxText)
	case strings.ContainsRune(text, utf8.RuneError): // also what a decoder on the way has put for a bad byte
		return errors.New("the text is not UTF-8; set the terminal to UTF-8, or use only ASCII")
	}
	for i, r := range []rune(text) {
		if strings.ContainsRune("{|~", r) {
			return fmt.Errorf("character %d is %c, and APRS forbids { | and ~ in a message", i+1, r)
		} else if !unicode.IsGraphic(r) {
			return fmt.Errorf("character %d is %U, a control character or an invisible one", i+1, r)
		}
	}
	return nil
}
