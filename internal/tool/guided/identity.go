package guided

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"digid/core/aprs"
	"digid/core/ax25"
)

var (
	callMarks     = strings.NewReplacer("Ø", "0", "ø", "0", "–", "-")
	likeCallsign  = regexp.MustCompile(`^.+[0-9].*[A-Z]|^NOCALL$`)
	spacedDash    = regexp.MustCompile(` *- *`)
	positionMarks = strings.NewReplacer("−", "-", "–", "-", ";", " ", "\t", " ", "\u00a0", " ")
	decimalComma  = regexp.MustCompile(`([0-9]),([0-9])`)
	// degreeSign is one behind a decimal number with no hemisphere, as in "48.15°, 16.35°".
	degreeSign = regexp.MustCompile(`(\.[0-9]+)[°º]`)
)

func (d *dialog) callsign() (call ax25.Address) {
	d.say("\nThe station needs your callsign, such as N0ABC-1. With N0CALL it can only listen.")
	d.ask("Callsign", "", func(answer string) (err error) {
		call, err = ax25.ParseAddress(spacedDash.ReplaceAllString(callMarks.Replace(answer), "-"))
		if err == nil && !likeCallsign.MatchString(call.Call) {
			return fmt.Errorf("%s is not a callsign: a callsign has letters and a digit", call)
		}
		return err
	})
	return call
}

// position returns nil if the sysop gives none.
func (d *dialog) position() *aprs.Position {
	d.say("\nWhere is the station? Write it like 48.15 16.35, or 48 09 00 N 16 21 00 E, or as a locator like JN88ed.\n" +
		"Type none for a station with no position and no beacon.")
	for d.err == nil {
		var place *aprs.Position
		d.ask("Position", "", func(answer string) error {
			if strings.EqualFold(answer, "none") {
				return nil
			}
			p, err := parsePosition(answer)
			if err == nil {
				place = &p
			}
			return err
		})
		// A forgotten minus sign gives a valid position, so the sysop sees it in words.
		if place == nil || d.confirm("That is "+inWords(*place)+". Is it right?", "yes") {
			return place
		}
		d.say("  South and west need a minus sign, or the letters S and W.")
	}
	return nil
}

// parsePosition takes more than a file may hold, because the sysop confirms the result: decimal commas, and what is
// pasted from a map. It has the length limit of [aprs.ParsePosition].
func parsePosition(typed string) (aprs.Position, error) {
	if typed == "" {
		return aprs.Position{}, errors.New("type a position, or none")
	}
	p, err := aprs.ParsePosition(typed)
	if err == nil || len(typed) > maxAnswer {
		return p, err
	}
	text := strings.Trim(positionMarks.Replace(strings.TrimPrefix(typed, "geo:")), "[]() ")
	if !strings.Contains(text, ".") {
		text = decimalComma.ReplaceAllString(text, "$1.$2")
	}
	p, stillWrong := aprs.ParsePosition(degreeSign.ReplaceAllString(text, "$1"))
	if stillWrong != nil {
		return p, fmt.Errorf("%w\n  Give the latitude first, as in 48.15 16.35 or 48 09 00 N 16 21 00 E", err)
	}
	return p, nil
}

func inWords(p aprs.Position) string {
	half := func(degrees float64, plus, minus string) string {
		if degrees < 0 {
			plus = minus
		}
		return fmt.Sprintf("%.4f degrees %s", math.Abs(degrees), plus)
	}
	return half(p.Latitude, "north", "south") + ", " + half(p.Longitude, "east", "west")
}
