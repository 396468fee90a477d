package deviceid

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// readJSON reads {"tocalls": {"APDW??": {"vendor": ..., "model": ...}}, "mice": ...}. An error starts with its line.
func readJSON(text string) (entries []entry, err error) {
	line, counted := 1, 0
	lineAt := func(offset int64) int {
		line += strings.Count(text[counted:offset], "\n")
		counted = int(offset)
		return line
	}
	var skipped json.RawMessage
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text), &skipped)); ok {
		return nil, fmt.Errorf("%d: %w", lineAt(max(syntax.Offset-1, 0)), syntax)
	}
	in := json.NewDecoder(strings.NewReader(text))
	err = members(in, func(section string) error {
		if !slices.Contains(sections, section) {
			return in.Decode(&skipped)
		}
		return members(in, func(key string) error {
			var device struct{ Vendor, Model string }
			at := lineAt(in.InputOffset())
			if in.Decode(&device) != nil {
				return fmt.Errorf("%.20q must be an object whose vendor and model are text", key)
			}
			entries = append(entries, entry{at, section, key, device.Vendor, device.Model})
			return nil
		})
	})
	if err != nil {
		return nil, fmt.Errorf("%d: %w", lineAt(in.InputOffset()), err)
	}
	return entries, nil
}

// members calls value, which must read it, for each member of the object that comes next.
func members(in *json.Decoder, value func(key string) error) error {
	if open, err := in.Token(); err != nil || open != json.Delim('{') {
		return errors.New("expected an object with one member for each destination or mark")
	}
	for in.More() {
		key, err := in.Token()
		if err == nil {
			err = value(fmt.Sprint(key))
		}
		if err != nil {
			return err
		}
	}
	_, err := in.Token()
	return err
}
