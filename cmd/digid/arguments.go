package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// spellOut takes the usual other ways to ask for the help and the version.
func spellOut(args []string) []string {
	switch {
	case len(args) == 0:
	case args[0] == "help":
		return append(slices.Clone(args[1:]), "--help")
	case args[0] == "--version":
		return append([]string{"version"}, args[1:]...)
	}
	return args
}

// parseMistake adds the fix for a station that is named without -c, and returns the command as far as it was understood.
func parseMistake(err error) (*kong.Context, error) {
	var mistake *kong.ParseError
	if !errors.As(err, &mistake) || mistake.Context == nil {
		return nil, usageError{err}
	}
	isStation := func(f *kong.Flag) bool { return f != nil && f.Name == "config" }
	takesStation := slices.ContainsFunc(mistake.Context.Flags(), isStation)
	hasStation := slices.ContainsFunc(mistake.Context.Path, func(p *kong.Path) bool { return isStation(p.Flag) })
	if takesStation && !hasStation && strings.HasPrefix(err.Error(), "unexpected argument") {
		err = fmt.Errorf("%w; a station's folder goes after -c", err)
	}
	if command := mistake.Context.Selected(); command != nil && command.Name == "console" && strings.HasPrefix(err.Error(), "unknown flag") {
		err = fmt.Errorf("%w; if it is a part of the command, put -- before the command", err)
	}
	return mistake.Context, usageError{err}
}

// helpCommand is the command line that shows the usage of a command, or with none that of digid.
func helpCommand(command *kong.Context) string {
	if command == nil || command.Selected() == nil {
		return "digid --help"
	}
	return command.Selected().FullPath() + " --help"
}

var plainWord = regexp.MustCompile(`^[\pL\pN_./:,+@-]+$`)

// nextSteps returns the commands that check and run the station in dir, ready to be pasted into a shell.
func nextSteps(dir string) string {
	if !plainWord.MatchString(dir) {
		dir = "'" + strings.ReplaceAll(dir, "'", `'\''`) + "'"
	}
	return fmt.Sprintf("  digid check -c %s\n  digid run -c %[1]s\n", dir)
}
