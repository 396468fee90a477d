package guided

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"digid/internal/inspect/display"
)

// maxAnswer is the length in bytes of the longest answer.
const maxAnswer = 300

// errStopped is Ctrl-C, Ctrl-D, or a terminal that has gone.
var errStopped = errors.New("stopped")

// dialog asks questions. After an error every question returns at once, so a caller checks err only before it acts.
type dialog struct {
	ctx context.Context
	in  *bufio.Reader
	out io.Writer
	err error
}

func newDialog(ctx context.Context, in io.Reader, out io.Writer) *dialog {
	return &dialog{ctx: ctx, in: bufio.NewReader(in), out: out}
}

func (d *dialog) say(format string, args ...any) {
	if d.err == nil {
		_, _ = fmt.Fprintln(d.out, display.SafeLines(fmt.Sprintf(format, args...)))
	}
}

// line waits for Enter. Of a line that is too long it keeps just enough to tell so.
func (d *dialog) line() string {
	if d.err != nil {
		return ""
	}
	typed := make(chan string, 1)
	go func() {
		defer close(typed)
		var text []byte
		for {
			switch c, err := d.in.ReadByte(); {
			case err != nil:
				return
			case c == '\n':
				typed <- string(text)
				return
			case len(text) <= maxAnswer:
				text = append(text, c)
			}
		}
	}()
	select {
	case text, ok := <-typed:
		if ok {
			return text
		}
	case <-d.ctx.Done():
	}
	d.say("")
	d.err = errStopped
	return ""
}

// ask repeats a question until take accepts the answer. Enter alone answers usual.
func (d *dialog) ask(question, usual string, take func(answer string) error) {
	if usual != "" {
		question += " [" + usual + "]"
	}
	for d.err == nil {
		_, _ = io.WriteString(d.out, display.Safe(question)+": ")
		typed := d.line()
		answer := strings.TrimSpace(typed)
		if answer == "" {
			answer = usual
		}
		switch {
		case d.err != nil:
		case len(typed) > maxAnswer:
			d.say("  An answer has at most %d characters.", maxAnswer)
		case !utf8.ValidString(answer) || strings.ContainsFunc(answer, func(r rune) bool { return r != '\t' && unicode.IsControl(r) }):
			d.say("  The answer has an arrow key in it, or a character that is not UTF-8. Please type it again.")
		default:
			err := take(answer)
			if err == nil {
				return
			}
			d.say("  %v", err)
		}
	}
}

// confirm is false after an error.
func (d *dialog) confirm(question, usual string) (yes bool) {
	d.ask(question+" (yes or no)", usual, func(answer string) error {
		answer = strings.ToLower(answer)
		if yes = answer == "y" || answer == "yes"; !yes && answer != "n" && answer != "no" {
			return errors.New("type yes or no")
		}
		return nil
	})
	return yes
}

// choose takes the number of a choice, or words that only one choice has. With a usual below 0, Enter is no answer.
func (d *dialog) choose(title string, choices []string, usual int) (chosen int) {
	d.say("\n%s", title)
	for i, choice := range choices {
		d.say("  %d  %s", i+1, display.Safe(choice))
	}
	offered := ""
	if usual >= 0 {
		offered = strconv.Itoa(usual + 1)
	}
	d.ask("Number", offered, func(answer string) error {
		n, err := strconv.Atoi(strings.TrimRight(answer, ".)"))
		if err != nil && len(answer) > 2 {
			has := func(choice string) bool { return strings.Contains(strings.ToLower(choice), strings.ToLower(answer)) }
			if i := slices.IndexFunc(choices, has); !slices.ContainsFunc(choices[i+1:], has) {
				n = i + 1
			}
		}
		if n < 1 || n > len(choices) {
			return fmt.Errorf("type a number from 1 to %d", len(choices))
		}
		chosen = n - 1
		return nil
	})
	return chosen
}
