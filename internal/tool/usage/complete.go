package usage

import (
	"embed"
	"reflect"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

//go:embed shells
var shells embed.FS

// Script returns what bash, zsh or fish must load. It knows no commands: it asks "digid complete".
func Script(shell string) ([]byte, error) { return shells.ReadFile("shells/digid." + shell) }

// files is the answer that leaves the word to the shell's completion of file names.
const files = ":files\n"

// Complete returns the answer to a shell's script: a line for each choice, with its help after
// a tab, or ":files". The words are those after the program's name, up to the one being typed.
// For --flag=VALUE the choices are the values alone.
func Complete(app *kong.Application, words []string) string {
	at, typed := place{node: app.Node}, ""
	if n := len(words); n > 0 {
		words, typed = words[:n-1], words[n-1]
	}
	for _, word := range words {
		at.pass(word)
	}
	flagLike := !at.flagsEnded && strings.HasPrefix(typed, "-")
	name, value, joined := strings.Cut(typed, "=")
	switch {
	case at.awaited != nil:
		return values(at.awaited.Value, typed)
	case flagLike && joined:
		if flag := at.flag(name); flag != nil {
			return values(flag.Value, value)
		}
	case flagLike:
		return at.flagChoices(typed)
	case len(at.node.Children) > 0:
		return at.commandChoices(typed)
	case at.argument() != nil:
		return values(at.argument(), typed)
	case typed == "":
		return at.flagChoices(typed)
	}
	return ""
}

// place is how far a command line has come.
type place struct {
	node *kong.Node
	// awaited is the flag whose value comes next.
	awaited    *kong.Flag
	arguments  int
	flagsEnded bool
}

func (p *place) pass(word string) {
	switch {
	case p.awaited != nil:
		p.awaited = nil
	case word == "--":
		p.flagsEnded = true
	case !p.flagsEnded && len(word) > 1 && word[0] == '-':
		if flag := p.flag(word); flag != nil && takesValue(flag) {
			p.awaited = flag
		}
	case len(p.node.Children) > 0:
		children := p.node.Children
		if i := slices.IndexFunc(children, func(n *kong.Node) bool { return n.Name == word }); i >= 0 {
			p.node = children[i]
		} else {
			p.node = &kong.Node{} // nothing can follow an unknown command
		}
	default:
		p.arguments++
	}
}

func (p *place) flags() []*kong.Flag { return slices.Concat(p.node.AllFlags(true)...) }

func (p *place) flag(word string) *kong.Flag {
	for _, flag := range p.flags() {
		if word == "--"+flag.Name || word == "-"+string(flag.Short) {
			return flag
		}
	}
	return nil
}

// argument returns the positional argument that comes next, or nil.
func (p *place) argument() *kong.Value {
	switch all := p.node.Positional; {
	case p.arguments < len(all):
		return all[p.arguments]
	case len(all) > 0 && all[len(all)-1].IsCumulative():
		return all[len(all)-1]
	}
	return nil
}

func (p *place) flagChoices(typed string) (lines string) {
	for _, flag := range p.flags() {
		lines += choice("--"+flag.Name, flag.Help, typed)
	}
	return lines
}

func (p *place) commandChoices(typed string) (lines string) {
	for _, command := range commands(p.node) {
		lines += choice(command.Name, command.Help, typed)
	}
	return lines
}

// values offers the members of an enumeration, and files for any other text.
func values(v *kong.Value, typed string) (lines string) {
	if v.Enum != "" {
		for _, member := range v.EnumSlice() {
			lines += choice(member, "", typed)
		}
		return lines
	}
	if t := v.Target.Type(); t == reflect.TypeFor[string]() || t == reflect.TypeFor[[]string]() {
		return files
	}
	return ""
}

func choice(word, help, typed string) string {
	if !strings.HasPrefix(word, typed) {
		return ""
	}
	return word + "\t" + strings.Join(strings.Fields(help), " ") + "\n"
}
