package console

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"slices"
	"strings"

	"golang.org/x/term"
)

// ErrNoStation says that nothing listens at the console's socket.
var ErrNoStation = errors.New(`no station answers; is "digid run" running?`)

// Send runs one command on the station that listens at path, and writes its output. It ends early with ctx.
func Send(ctx context.Context, path, command string, out io.Writer) error {
	conn, err := dial(path)
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("%s: only the user that runs the station may open its console", path)
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, ErrNoStation)
	}
	defer func() { _ = conn.Close() }() // all has been read
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	if _, err := io.WriteString(conn, strings.Join(strings.Fields(command), " ")+"\n"); err != nil {
		return err
	}
	var failures []error
	lines := bufio.NewReader(conn)
	for {
		line, err := lines.ReadString('\n')
		if err != nil {
			return errors.Join(failures...)
		}
		if text, failed := strings.CutPrefix(line, errorMark); failed {
			failures = append(failures, errors.New(strings.TrimSuffix(text, "\n")))
		} else if _, err := io.WriteString(out, strings.TrimPrefix(line, outputMark)); err != nil {
			return err
		}
	}
}

// Interact reads commands from standard input. On a terminal it has a prompt, history and completion,
// and goes on after a mistake. From a script it stops at the first command that fails.
func Interact(path string) error {
	interactive := term.IsTerminal(int(os.Stdin.Fd()))
	read := scriptReader()
	if interactive {
		if err := Send(context.Background(), path, "status", os.Stdout); err != nil {
			return err
		}
		fmt.Println("\nType help for the commands, and quit to leave.")
		read = terminalReader()
	}
	for {
		line, err := read()
		switch line = strings.TrimSpace(line); {
		case errors.Is(err, io.EOF), line == "quit", line == "exit":
			return nil
		case err != nil:
			return err
		case line == "":
			continue
		}
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
		err = Send(ctx, path, line, os.Stdout)
		stop()
		if err != nil && !interactive {
			return err
		} else if err != nil {
			fmt.Fprintln(os.Stderr, err)
		}
	}
}

func scriptReader() func() (string, error) {
	lines := bufio.NewScanner(os.Stdin)
	return func() (string, error) {
		if lines.Scan() {
			return lines.Text(), nil
		}
		return "", cmp.Or(lines.Err(), io.EOF)
	}
}

// terminalReader is in raw mode only while it reads, so that Ctrl-C can end a command.
func terminalReader() func() (string, error) {
	fd := int(os.Stdin.Fd())
	terminal := term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{os.Stdin, os.Stdout}, "digid> ")
	terminal.AutoCompleteCallback = complete
	return func() (string, error) {
		cooked, err := term.MakeRaw(fd)
		if err != nil {
			return "", err
		}
		if width, height, err := term.GetSize(fd); err == nil && width > 0 {
			_ = terminal.SetSize(width, height) // the usual 80 columns will do
		}
		line, err := terminal.ReadLine()
		return line, cmp.Or(err, term.Restore(fd, cooked))
	}
}

func complete(line string, _ int, key rune) (string, int, bool) {
	if key != '\t' {
		return "", 0, false
	}
	names := slices.DeleteFunc(commandNames(), func(name string) bool { return !strings.HasPrefix(name, line) })
	if len(names) == 1 {
		line = names[0] + " "
	}
	return line, len(line), true
}
