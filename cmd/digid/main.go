// Command digid is an APRS digipeater whose rules are Lua scripts.
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/alecthomas/kong"

	"digid/internal/hardware/ptt"
	"digid/internal/inspect/display"
	"digid/internal/station"
)

const (
	exitFailure = 1
	exitUsage   = 2
)

// usageError is a mistake on the command line that only a command itself can see.
type usageError struct{ error }

func main() { os.Exit(execute(os.Args[1:])) }

func execute(args []string) int {
	runHelpers()
	defer ptt.ReleaseAll()

	parser := kong.Must(&commands{},
		kong.Name("digid"),
		kong.Description("An APRS digipeater whose rules are Lua scripts. Try: digid demo"),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
	)
	command, err := parser.Parse(spellOut(args))
	if err != nil {
		command, err = parseMistake(err)
	} else {
		err = command.Run()
	}
	var exit station.Exit
	switch {
	case err == nil:
		return 0
	case errors.As(err, &usageError{}):
		fmt.Fprintf(os.Stderr, "digid: %v\nRun %q for the usage.\n", err, helpCommand(command))
		return exitUsage
	case errors.As(err, &exit):
		fmt.Fprintln(os.Stderr, exit)
		return exit.Status
	default:
		fmt.Fprintln(os.Stderr, display.SafeLines(err.Error()))
		return exitFailure
	}
}
