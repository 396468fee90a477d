// Package usage makes the man page and the shell completion from the model of the command line,
// so that neither can differ from what the program accepts.
package usage

import (
	"slices"

	"github.com/alecthomas/kong"
)

// commands returns the subcommands of a node that are not hidden.
func commands(node *kong.Node) []*kong.Node {
	return slices.DeleteFunc(slices.Clone(node.Children), func(n *kong.Node) bool { return n.Hidden || n.Type != kong.CommandNode })
}

// ownFlags returns the flags that are not hidden, without those of the node's parents.
func ownFlags(node *kong.Node) []*kong.Flag {
	return slices.DeleteFunc(slices.Clone(node.Flags), func(f *kong.Flag) bool { return f.Hidden })
}

func takesValue(f *kong.Flag) bool { return !f.IsBool() && !f.IsCounter() }
