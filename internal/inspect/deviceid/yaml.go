package deviceid

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// yamlReader knows the part of YAML that the database uses: sections, each a list of entries with one "key: value"
// on a line. A library for all of YAML would cost every station memory, also those that have no such file.
type yamlReader struct {
	entries []entry
	section string
	// dash is the column of the dashes in this section, and keys that of the keys in this entry. They are -1 before the first.
	dash, keys int
	// inValue says that deeper lines would continue a value that matters.
	inValue        bool
	prefix, suffix string
}

// readYAML returns an error that starts with its line.
func readYAML(text string) ([]entry, error) {
	r, number := yamlReader{}, 0
	for line := range strings.Lines(text) {
		number++
		if err := r.read(number, strings.TrimRight(line, " \t\n")); err != nil {
			return nil, fmt.Errorf("%d: %w", number, err)
		}
	}
	return r.entries, nil
}

func (r *yamlReader) read(number int, line string) error {
	text := strings.TrimLeft(line, " \t")
	column, isItem := len(line)-len(text), text == "-" || strings.HasPrefix(text, "- ")
	switch {
	case text == "" || text[0] == '#' || line == "---" || line == "...":
		return nil
	case column == 0 && !isItem:
		return r.startSection(text)
	case !slices.Contains(sections, r.section):
		return nil
	case strings.Contains(line[:column], "\t"):
		return errors.New("the line is indented with a tab, and YAML allows only spaces")
	case isItem && (r.dash < 0 || column == r.dash):
		if len(r.entries) == maxEntries {
			return fmt.Errorf("the file has more than %d devices", maxEntries)
		}
		r.entries = append(r.entries, entry{line: number, section: r.section})
		r.dash, r.keys, r.prefix, r.suffix, r.inValue = column, -1, "", "", false
		if text = strings.TrimLeft(text[1:], " "); text == "" || text[0] == '#' {
			return nil
		}
		column = len(line) - len(text)
	case r.dash < 0:
		return errors.New(`expected an entry that starts with "- "`)
	case r.keys >= 0 && (column > r.keys || column == r.keys && isItem) && !r.inValue && !strings.Contains(text, ": "):
		return nil // a list of features, or more of a value that is not needed
	}
	if r.keys < 0 && column > r.dash {
		r.keys = column
	}
	if column != r.keys || strings.HasPrefix(text, "- ") {
		return errors.New("the line is not indented like the others of its entry; each key and its value must be on one line")
	}
	return r.field(text)
}

func (r *yamlReader) startSection(text string) error {
	key, value, ok := cutKey(text)
	if !ok {
		return errors.New(`expected a section such as "tocalls:"`)
	}
	if slices.Contains(sections, key) && value != "" && value != "[]" && value[0] != '#' {
		return fmt.Errorf("the entries of %s must be on the lines below it", key)
	}
	if slices.Contains([]string{"tocall", "prefix", "suffix", "vendor", "model"}, key) {
		return fmt.Errorf("%s must be indented, as part of an entry", key)
	}
	r.section, r.dash, r.keys = key, -1, -1
	return nil
}

func (r *yamlReader) field(text string) (err error) {
	key, value, ok := cutKey(text)
	if !ok {
		return errors.New(`expected a key and a value, such as "model: TH-D75"`)
	}
	e := &r.entries[len(r.entries)-1]
	var target *string
	switch key {
	case "tocall":
		target = &e.key
	case "prefix":
		target = &r.prefix
	case "suffix":
		target = &r.suffix
	case "vendor":
		target = &e.vendor
	case "model":
		target = &e.model
	}
	if r.inValue = target != nil; target == nil {
		return nil
	}
	if *target != "" {
		return fmt.Errorf(`the entry has %s twice; a new entry starts with "- "`, key)
	}
	if *target, err = scalar(value); e.section != destinations {
		e.key = r.prefix + r.suffix
	}
	return err
}

func cutKey(text string) (key, value string, ok bool) {
	key, value, ok = strings.Cut(text, ":")
	ok = ok && (value == "" || value[0] == ' ' || value[0] == '\t') && !strings.ContainsAny(key, "{[")
	return strings.Trim(key, ` "'`), strings.TrimSpace(value), ok
}

// scalar reads a plain or quoted value, which a comment may follow.
func scalar(value string) (string, error) {
	if value == "" || value == "~" || value[0] == '#' {
		return "", nil
	}
	quote := value[0]
	if strings.IndexByte("[{|>&*!", quote) >= 0 {
		return "", fmt.Errorf("a value that starts with %q must be in quotes, on one line", value[:1])
	}
	if quote != '"' && quote != '\'' {
		value, _, _ = strings.Cut(value, " #")
		return strings.TrimSpace(value), nil
	}
	for i := 1; i < len(value); i++ {
		switch {
		case quote == '"' && value[i] == '\\', quote == '\'' && strings.HasPrefix(value[i:], "''"):
			i++
		case value[i] == quote:
			if rest := strings.TrimSpace(value[i+1:]); rest != "" && rest[0] != '#' {
				return "", errors.New("there is text after the closing quote")
			}
			return unquote(quote, value[1:i])
		}
	}
	return "", errors.New("the closing quote is missing")
}

func unquote(quote byte, inside string) (string, error) {
	if quote == '\'' {
		return strings.ReplaceAll(inside, "''", "'"), nil
	}
	var text []rune // YAML's \xFC is a character, and not a byte as in Go
	for inside != "" {
		r, _, rest, err := strconv.UnquoteChar(inside, quote)
		if err != nil {
			return "", errors.New("the value has a backslash that starts no known escape")
		}
		text, inside = append(text, r), rest
	}
	return string(text), nil
}
