package console

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"digid/core"
	"digid/internal/inspect/display"
	"digid/internal/station"
	"digid/internal/text/suggest"
)

const (
	// A query is over when no script has been busy for one poll, or after queryWait.
	queryPoll = 150 * time.Millisecond
	queryWait = 30 * time.Second
)

type command struct {
	name, arguments, help string
	run                   func(s *session, argument string) error
}

func commands() []command {
	return []command{
		{"status", "", "the station, its problems, its ports and its scripts", report(writeStatus)},
		{"monitor", "", "live traffic, until Ctrl-C", (*session).monitor},
		{"heard", "[COUNT|PATTERN]", "the heard list, latest first", report(writeHeard)},
		{"duplicates", "", "what would now be dropped as a duplicate", report(writeDuplicates)},
		{"messages", "[COUNT|PATTERN]", "the messages to and from the sysop, latest last", listMail(false)},
		{"bulletins", "[COUNT|PATTERN]", "the bulletins that were heard, latest last", listMail(true)},
		{"send", "CALL[@PORT] TEXT", "send a message", (*session).sendMessage},
		{"beacon", "[PORT]", "send the beacons now", report(sendBeacons)},
		{"mute", "[PORT]", "turn transmitters off, also across a restart", report(mute(true))},
		{"unmute", "[PORT]", "turn them on again", report(mute(false))},
		{"reload", "", "read the station's files again", (*session).reload},
		{"changes", "", "the recent packets that the last reload treats differently", report(writeChanges)},
		{"ask", "TEXT", "a query or sysop command, answered here; text that starts with ? or ! needs no \"ask\"", (*session).ask},
		{"help", "", "this list", (*session).help},
	}
}

func commandNames() (names []string) {
	for _, c := range commands() {
		names = append(names, c.name)
	}
	return names
}

func (s *session) execute(line string) error {
	if strings.HasPrefix(line, "?") || strings.HasPrefix(line, "!") {
		return s.ask(line)
	}
	word, argument, _ := strings.Cut(line, " ")
	if strings.HasPrefix(word, statePrefix) {
		return s.state(word, argument)
	}
	i := slices.Index(commandNames(), strings.ToLower(word))
	if i < 0 {
		return fmt.Errorf("there is no command %q%s Put ? before a query, and ! before a sysop command", word, sentence(suggest.Hint(word, commandNames())))
	}
	if c := commands()[i]; c.arguments != "" || argument == "" {
		return c.run(s, strings.TrimSpace(argument))
	}
	return fmt.Errorf("%s takes no argument", word)
}

func sentence(text string) string {
	if strings.HasSuffix(text, "?") {
		return text
	}
	return text + "."
}

// report makes a command of a function that runs on the engine's goroutine. Its text is sent afterwards.
func report(write func(out *strings.Builder, view view, argument string) error) func(*session, string) error {
	return func(s *session, argument string) error {
		var out strings.Builder
		var err error
		devices := s.station.Ports()
		if stopped := s.station.Do(s.ctx, func(state *station.State) { err = write(&out, view{state, devices}, argument) }); stopped != nil {
			return stopped
		}
		return errors.Join(err, display.WriteColumns(s, out.String()))
	}
}

func (s *session) help(string) error {
	var text strings.Builder
	for _, c := range commands() {
		fmt.Fprintf(&text, "%s %s\t%s\n", c.name, c.arguments, c.help)
	}
	return display.WriteColumns(s, text.String()+"quit\tleave the console; the station keeps running\n")
}

func (s *session) reload(string) error {
	if err := s.station.ReloadNow(s.ctx); err != nil {
		return err
	}
	return report(func(out *strings.Builder, v view, _ string) error {
		_, err := fmt.Fprintln(out, v.Reloaded())
		return err
	})(s, "")
}

func (s *session) monitor(string) error {
	events := make(chan core.Event, monitorSize)
	s.station.Post(func() { s.server.monitors[events] = true })
	defer s.station.Post(func() { delete(s.server.monitors, events) })
	text := "watching; Ctrl-C ends it\n"
	for {
		if _, err := io.WriteString(s, text); err != nil {
			return err
		}
		select {
		case e := <-events:
			text = display.Plain.Format(e)
		case <-s.ctx.Done():
			return nil
		}
	}
}

func (s *session) ask(text string) error {
	if text == "" {
		return errors.New("ask what? Try ?help")
	}
	replies := make(chan string, monitorSize)
	show := func(reply string) {
		select {
		case replies <- reply:
		default:
		}
	}
	ctx, cancel := context.WithTimeout(s.ctx, queryWait)
	defer cancel()
	var query *core.Query
	var failed atomic.Bool
	err := s.station.Do(ctx, func(state *station.State) {
		query = state.Engine.Submit(core.AskerConsole, state.Config.Settings.Ports[0].Name, text, show)
	})
	for busy := make(chan bool, 1); err == nil; {
		time.Sleep(queryPoll)
		err = s.station.Do(ctx, func(state *station.State) {
			failed.Store(query.Failed())
			busy <- state.Host.Busy()
		})
		if err == nil && !<-busy {
			break
		}
	}
	if len(replies) == 0 {
		show("(no answer)")
	}
	var answer strings.Builder
	for len(replies) > 0 {
		answer.WriteString(display.Safe(<-replies) + "\n")
	}
	if failed.Load() {
		return errors.New(strings.TrimSuffix(answer.String(), "\n"))
	}
	_, err = io.WriteString(s, answer.String())
	return err
}
