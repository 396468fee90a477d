package direwolf

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"digid/internal/importer/draft"
)

const maxDepth = 7

// node is a part of a filter expression: "and", "or" or "not" with its parts, or a term.
type node struct {
	operator string
	parts    []*node

	// letter and args are those of a term, such as b and N0ABC.
	letter byte
	args   []string
}

// filterParser reads an expression, in which ! binds tightest, then &, then |.
type filterParser struct{ rest string }

func parseFilter(text string) (*node, error) {
	p := &filterParser{text}
	n, err := p.either(0)
	if err == nil && strings.TrimSpace(p.rest) != "" {
		err = fmt.Errorf("& or | is missing before %.20q", strings.TrimSpace(p.rest))
	}
	return n, err
}

func (p *filterParser) take(sign string) (found bool) {
	p.rest, found = strings.CutPrefix(strings.TrimLeft(p.rest, " "), sign)
	return found
}

func (p *filterParser) either(depth int) (*node, error) {
	return p.joined("|", "or", func() (*node, error) {
		return p.joined("&", "and", func() (*node, error) { return p.single(depth) })
	})
}

func (p *filterParser) joined(sign, operator string, part func() (*node, error)) (*node, error) {
	var parts []*node
	for more := true; more; more = p.take(sign) {
		n, err := part()
		if err != nil {
			return nil, err
		}
		parts = append(parts, n)
	}
	return join(operator, parts), nil
}

// join returns nil for no parts.
func join(operator string, parts []*node) *node {
	switch len(parts) {
	case 0:
		return nil
	case 1:
		return parts[0]
	}
	return &node{operator: operator, parts: parts}
}

func (p *filterParser) single(depth int) (*node, error) {
	switch {
	case depth > maxDepth:
		return nil, fmt.Errorf("it is nested more than %d deep", maxDepth)
	case p.take("!"):
		n, err := p.single(depth + 1)
		return &node{operator: "not", parts: []*node{n}}, err
	case p.take("("):
		n, err := p.either(depth + 1)
		if err == nil && !p.take(")") {
			err = errors.New("a ) is missing; it needs a space in front")
		}
		return n, err
	}
	var word string
	word, p.rest, _ = strings.Cut(p.rest, " ")
	if word == "0" || word == "1" {
		return &node{letter: word[0]}, nil
	} else if len(word) < 3 || !unicode.IsPunct(rune(word[1])) && !unicode.IsSymbol(rune(word[1])) {
		return nil, fmt.Errorf("%.20q is where a term such as t/m should be", word)
	}
	n := &node{letter: word[0], args: strings.Split(word[2:], word[1:2])}
	if err := n.check(); err != nil {
		return nil, fmt.Errorf("in %.40q, %w", word, err)
	}
	return n, nil
}

func (n *node) check() error {
	numbers := func(limits ...[2]float64) error {
		for i, arg := range n.args {
			if _, err := number(arg, limits[i][0], limits[i][1]); err != nil {
				return err
			}
		}
		return nil
	}
	latitude, longitude, km := [2]float64{-90, 90}, [2]float64{-180, 180}, [2]float64{0, 40000}
	switch count := len(n.args); {
	case strings.IndexByte("bdvugo", n.letter) >= 0:
		n.args = slices.DeleteFunc(n.args, func(arg string) bool { return arg == "" })
		if len(n.args) == 0 || slices.ContainsFunc(n.args, func(arg string) bool { return strings.Contains(arg[:len(arg)-1], "*") }) {
			return errors.New("there must be names, with any * at the end")
		} else if n.letter != 'o' && strings.ContainsAny(strings.Join(n.args, ""), "(),&|!?@/") {
			return errors.New("a name has a sign in it; only a space ends a term")
		}
	case n.letter == 't' && count == 1 && strings.Trim(n.args[0], "poimqcstuhnw") == "":
	case n.letter == 't':
		return errors.New("the types are letters of poimqcstuhnw, and only a space ends a term")
	case n.letter == 'r' && count == 3:
		return numbers(latitude, longitude, km)
	case n.letter == 'i' && (count <= 2 || count == 5):
		return numbers([2]float64{1, 10000}, [2]float64{0, 8}, latitude, longitude, km)
	case n.letter != 's' || count > 3:
		return errors.New("the letter or the number of values is not one that Dire Wolf knows")
	}
	return nil
}

// has reports whether a term of the expression fits.
func (n *node) has(fits func(*node) bool) bool {
	return n.operator == "" && fits(n) || slices.ContainsFunc(n.parts, func(part *node) bool { return part.has(fits) })
}

// foreign is true of a term that digid's filter texts cannot say.
func foreign(n *node) bool {
	return n.letter == 'v' || n.letter == 'i' || n.letter == 't' && strings.ContainsAny(n.args[0], "ch")
}

// unlike is true of a term that they cannot say exactly, if only because they look inside third-party packets.
func unlike(n *node) bool { return strings.IndexByte("bd01", n.letter) < 0 }

// text writes an expression without foreign terms as one of digid's.
func (n *node) text() string {
	var words []string
	for _, part := range n.parts {
		if len(part.parts) > 1 {
			words = append(words, "( "+part.text()+" )")
		} else {
			words = append(words, part.text())
		}
	}
	switch {
	case n.operator == "not":
		return "not " + words[0]
	case n.operator != "":
		return strings.Join(words, " "+n.operator+" ")
	case n.letter == '0':
		return "-b/*"
	case n.letter == '1':
		return "b/*"
	}
	words = []string{string(n.letter)}
	for i, arg := range n.args {
		if n.letter == 's' && i == 2 && arg == "" {
			arg = `\` // an empty list of overlays asks for none
		}
		words = append(words, strings.ReplaceAll(arg, "/", "|"))
	}
	return strings.Join(words, "/")
}

// lua writes the expression as a digi.Filter.
func (n *node) lua() string {
	var parts []string
	for _, part := range n.parts {
		parts = append(parts, part.lua())
	}
	switch {
	case !n.has(unlike):
		return draft.LuaString(n.text())
	case n.operator != "":
		name := map[string]string{"and": "all", "or": "any", "not": "none"}[n.operator]
		return fmt.Sprintf("filter.%s(%s)", name, strings.Join(parts, ", "))
	case strings.IndexByte("gos", n.letter) >= 0:
		return fmt.Sprintf("direwolf.outer(%s)", draft.LuaString(n.text()))
	case n.letter == 'r':
		for _, arg := range n.args {
			v, _ := number(arg, -180, 40000)
			parts = append(parts, fmt.Sprint(v))
		}
		return fmt.Sprintf("direwolf.range(%s)", strings.Join(parts, ", "))
	}
	name := map[byte]string{'v': "unused", 'u': "dest", 't': "types"}[n.letter]
	return fmt.Sprintf("direwolf.%s(%s)", name, draft.LuaList(n.args...))
}
