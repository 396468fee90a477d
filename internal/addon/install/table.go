package install

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding/unicode"
)

var (
	anyHeading = regexp.MustCompile(`^\s*\[\[?\s*[\w"'-][^=\]]*\]\]?\s*(#.*)?$`)
	enabledKey = regexp.MustCompile(`^\s*enabled\s*=`)
	plainKey   = regexp.MustCompile(`^[\w-]+$`)
)

// editLines changes the lines of a configuration, and keeps its encoding and its line ends.
func editLines(data []byte, change func([]string) []string) ([]byte, error) {
	if order, ok := map[string]unicode.Endianness{"\xff\xfe": unicode.LittleEndian, "\xfe\xff": unicode.BigEndian}[string(data[:min(2, len(data))])]; ok {
		utf16 := unicode.UTF16(order, unicode.UseBOM)
		text, err := utf16.NewDecoder().Bytes(data)
		if err == nil {
			text, err = editLines(text, change)
		}
		if err != nil {
			return nil, err
		}
		return utf16.NewEncoder().Bytes(text)
	}
	end := "\n"
	if bytes.Contains(data, []byte("\r\n")) {
		end = "\r\n"
	}
	lines := strings.Split(strings.TrimSuffix(strings.ReplaceAll(string(data), "\r\n", "\n"), "\n"), "\n")
	return []byte(strings.Join(change(lines), end) + end), nil
}

// heading matches that of an add-on's table or, with within, also those of the tables in it.
func heading(name string, within bool) *regexp.Regexp {
	rest := ""
	if within {
		rest = `(\.[^\]]*)?`
	}
	return regexp.MustCompile(`^\s*\[\[?\s*addons\s*\.\s*["']?` + regexp.QuoteMeta(name) + `["']?\s*` + rest + `\]`)
}

func tableEnd(lines []string, start int) int {
	if n := slices.IndexFunc(lines[start+1:], anyHeading.MatchString); n >= 0 {
		return start + 1 + n
	}
	return len(lines)
}

// turnOn adds the add-on's table or, if it is there, takes "enabled" out of it. The options are lines to add;
// those that they replace become comments.
func turnOn(name string, options []string) func([]string) []string {
	return func(lines []string) []string {
		start := slices.IndexFunc(lines, heading(name, false).MatchString)
		if start < 0 {
			return slices.Concat(lines, []string{"", "[addons." + name + "]"}, options)
		}
		end := tableEnd(lines, start)
		rest := slices.DeleteFunc(slices.Clone(lines[start+1:end]), enabledKey.MatchString)
		for i, line := range rest {
			key, _, _ := strings.Cut(line, "=")
			if slices.ContainsFunc(options, func(option string) bool { return strings.HasPrefix(option, strings.TrimSpace(key)+" = ") }) {
				rest[i] = "# " + line
			}
		}
		return slices.Concat(lines[:start+1], options, rest, lines[end:])
	}
}

// turnOff takes the add-on's tables out. What the sysop has written in them stays, as a comment.
func turnOff(name string) func([]string) []string {
	return func(lines []string) []string {
		own := heading(name, true)
		for start := slices.IndexFunc(lines, own.MatchString); start >= 0; start = slices.IndexFunc(lines, own.MatchString) {
			bare := true
			for i := start + 1; i < tableEnd(lines, start); i++ {
				if text := strings.TrimSpace(lines[i]); text != "" && text[0] != '#' {
					lines[i], bare = "# "+lines[i], false
				}
			}
			switch {
			case !bare || strings.Contains(lines[start], "#"):
				lines[start] = "# " + lines[start]
			case start > 0 && lines[start-1] == "":
				lines = slices.Delete(lines, start-1, start+1)
			default:
				lines = slices.Delete(lines, start, start+1)
			}
		}
		return lines
	}
}

// optionLines turns each KEY=VALUE into a line. A value that is not TOML is text.
func optionLines(settings []string) (lines []string, err error) {
	for _, setting := range settings {
		key, value, ok := strings.Cut(setting, "=")
		if key = strings.TrimSpace(key); !ok || !plainKey.MatchString(key) || strings.ContainsFunc(value, func(r rune) bool { return r < ' ' }) {
			return nil, fmt.Errorf("%q is not an option; write it like limit=3", setting)
		}
		var parsed map[string]any
		if toml.Unmarshal([]byte("v = "+value), &parsed) != nil || strings.Contains(value, ":") && !strings.ContainsAny(value, `"'`) {
			value = strconv.Quote(value)
		}
		lines = append(lines, key+" = "+value)
	}
	return lines, nil
}
