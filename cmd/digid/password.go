package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"strings"

	"golang.org/x/term"

	"digid/internal/config"
	"digid/internal/config/password"
	"digid/internal/service/console"
	"digid/internal/text/textfile"
)

type passwordCommand struct {
	stationFlag
	Remove bool `help:"Remove the password, which makes the page read-only again."`
}

func (c *passwordCommand) Run() error {
	station, err := c.load()
	if err != nil {
		return err
	}
	path := station.Resolve(password.FileName)
	if c.Remove {
		return c.remove(path)
	}
	typed, err := readPassword()
	if err != nil {
		return err
	}
	hash, err := password.New(typed)
	if err != nil {
		return fmt.Errorf("%w; nothing was changed", err)
	}
	if err := hash.Write(path); err != nil {
		return err
	}
	if err := c.tellStation(); err != nil {
		return err
	}
	fmt.Printf("The password is set. Its hash is in %s.\n", path)
	if station.Web.Listen == "" {
		fmt.Printf("The station has no page yet. Add this to %s:\n\n[web]\nlisten = %q\n", station.Path, config.UsualWebAddress)
	}
	return nil
}

func (c *passwordCommand) remove(path string) error {
	text := "The password is removed."
	if err := os.Remove(path); errors.Is(err, fs.ErrNotExist) {
		text = "There was no password."
	} else if err != nil {
		return err
	}
	if err := c.tellStation(); err != nil {
		return err
	}
	_, err := fmt.Println(text, "The page is read-only.")
	return err
}

// tellStation returns once a running station has the change. Without a console, it notices the file within seconds.
func (c *passwordCommand) tellStation() error {
	socket, err := config.ConsoleSocket(c.Config)
	if err == nil && socket != "" {
		err = console.Send(context.Background(), socket, "reload", io.Discard)
	}
	if err != nil && !errors.Is(err, console.ErrNoStation) {
		return fmt.Errorf("the file is changed, but the running station may still use the old password: %w", err)
	}
	return nil
}

// readPassword asks twice on a terminal, and takes one line from anything else.
func readPassword() (string, error) {
	if !term.IsTerminal(int(os.Stdin.Fd())) {
		data, err := io.ReadAll(io.LimitReader(os.Stdin, 4*password.MaxLength))
		return strings.TrimRight(textfile.Normalize(data), "\n"), err
	}
	first, err := askHidden("New password: ")
	if err != nil {
		return "", err
	}
	second, err := askHidden("The same again: ")
	if err == nil && first != second {
		err = errors.New("the two passwords differ; nothing was changed")
	}
	return first, err
}

// askHidden turns the terminal's echo on again also after Ctrl-C.
func askHidden(prompt string) (string, error) {
	fd := int(os.Stdin.Fd())
	before, err := term.GetState(fd)
	if err != nil {
		return "", err
	}
	interrupted, done := make(chan os.Signal, 1), make(chan error, 1)
	signal.Notify(interrupted, os.Interrupt)
	defer signal.Stop(interrupted)
	fmt.Fprint(os.Stderr, prompt)
	defer fmt.Fprintln(os.Stderr)
	var typed []byte
	go func() {
		var err error
		typed, err = term.ReadPassword(fd)
		done <- err
	}()
	select {
	case err := <-done:
		return string(typed), err
	case <-interrupted:
		return "", errors.Join(errors.New("interrupted; nothing was changed"), term.Restore(fd, before))
	}
}
