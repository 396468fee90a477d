package usage

import (
	_ "embed"
	"fmt"
	"strings"

	"github.com/alecthomas/kong"
)

// closing holds the sections that the model of the command line cannot give.
//
//go:embed closing.roff
var closing string

// Manual returns the man page, in roff.
func Manual(app *kong.Application, version string) string {
	var page strings.Builder
	summary, _, _ := strings.Cut(app.Help, ". ")
	fmt.Fprintf(&page, ".TH %s 1 \"\" \"%s %s\" \"User Commands\"\n", strings.ToUpper(app.Name), app.Name, version)
	fmt.Fprintf(&page, ".SH NAME\n%s \\- %s\n", app.Name, roff(summary))
	fmt.Fprintf(&page, ".SH SYNOPSIS\n.B %s\n%s\n", app.Name, roff(strings.TrimSpace(app.Summary())))
	fmt.Fprintf(&page, ".SH DESCRIPTION\n%s\n.SH OPTIONS\n", roff(app.Help))
	writeParameters(&page, app.Node)
	page.WriteString(".SH COMMANDS\n")
	for _, command := range app.Leaves(true) {
		fmt.Fprintf(&page, ".SS %s %s\n%s\n", app.Name, roff(command.Summary()), roff(command.Help))
		writeParameters(&page, command)
	}
	return page.String() + closing
}

func writeParameters(page *strings.Builder, node *kong.Node) {
	for _, argument := range node.Positional {
		fmt.Fprintf(page, ".TP\n\\fI%s\\fR\n%s\n", roff(argument.Summary()), roff(argument.Help))
	}
	for _, flag := range ownFlags(node) {
		help := flag.Help
		if flag.PlaceHolder != "" && flag.Default != "" { // without a placeholder, the default stands in its place
			help += " Default: " + flag.Default + "."
		}
		fmt.Fprintf(page, ".TP\n\\fB%s\\fR\n%s\n", roff(flag.String()), roff(help))
	}
}

var escapes = strings.NewReplacer(`\`, `\e`, `-`, `\-`, `'`, `\(aq`, `"`, `\(dq`, "`", `\(ga`, "\n", " ")

// roff makes text safe anywhere in a line, also at its start, where a dot would begin a request.
func roff(text string) string {
	if text = escapes.Replace(text); text == "" || text[0] == '.' {
		return `\&` + text
	}
	return text
}
