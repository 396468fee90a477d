package console

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"digid/internal/inspect/display"
	"digid/internal/station/mail"
	"digid/internal/text/wildcard"
)

// listMail makes a command that lists the bulletins, or all else. It takes a count, a pattern for the other station, or both.
func listMail(bulletins bool) func(*session, string) error {
	return func(s *session, argument string) error {
		pattern, rows := "*", usualRows
		words := strings.Fields(argument)
		if i := slices.IndexFunc(words, func(word string) bool { return strings.Trim(word, "0123456789") == "" }); i >= 0 {
			count, _ := strconv.Atoi(words[i]) // too many digits give the greatest number
			rows, words = max(count, 1), slices.Delete(words, i, i+1)
		} else if len(words) > 0 {
			rows = maxRows
		}
		if len(words) > 1 {
			return errors.New("give one callsign, one number, or both, like N0ABC-9 20")
		} else if len(words) == 1 {
			pattern = words[0]
		}
		calls := wildcard.NewCalls([]string{pattern})
		list := slices.DeleteFunc(s.station.Mail().List(), func(m mail.Message) bool {
			return (m.Kind == mail.Bulletin) != bulletins || calls.Match(m.Peer()) == nil
		})
		if len(list) == 0 {
			_, err := io.WriteString(s, "there are none\n")
			return err
		}
		var out strings.Builder
		if earlier := len(list) - rows; earlier > 0 {
			fmt.Fprintf(&out, "the latest %d of %d\n", rows, len(list))
			list = list[earlier:]
		}
		out.WriteString("time\tfrom\tto\tport\tstate\ttext\n")
		for _, m := range list {
			fmt.Fprintf(&out, "%s\t%s\t%s\t%s\t%s\t%s\n", m.Time.Local().Format(time.DateTime),
				display.Safe(m.From), display.Safe(m.To), display.Safe(m.Port), display.Safe(stateOf(m)), display.Safe(m.Text))
		}
		return display.WriteColumns(s, out.String())
	}
}

func stateOf(m mail.Message) string {
	switch {
	case m.Kind != mail.Sent:
		return "received"
	case m.Note != "":
		return fmt.Sprintf("%s (%s)", m.State, m.Note)
	}
	return string(m.State)
}

func (s *session) sendMessage(argument string) error {
	if argument == "" {
		return errors.New("send what? Try: send N0ABC-9 Hello")
	}
	addressee, text, _ := strings.Cut(argument, " ")
	to, port, _ := strings.Cut(addressee, "@")
	m, err := s.station.SendMessage(s.ctx, mail.Draft{To: to, Text: text, Port: port})
	if err != nil {
		return fmt.Errorf("not sent: %w", err)
	}
	_, err = fmt.Fprintf(s, "queued for %s on %s; \"messages %[1]s\" shows what becomes of it\n", m.To, m.Port)
	return err
}
