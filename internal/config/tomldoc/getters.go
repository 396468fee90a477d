package tomldoc

import (
	"math"
	"strconv"
	"strings"
	"time"

	"digid/internal/text/suggest"
)

// reject records the one problem of a key that is set.
func (t *Table) reject(key, format string, args ...any) {
	t.Errorf(key, format, args...)
	t.values[key].faulty = true
}

// mismatch rejects a value of the wrong type. If its text would do without
// quotes, by the judgement of fits, that is the fix.
func (t *Table) mismatch(key string, v *value, want, fix string, fits func(any) bool) {
	if text, ok := v.data.(string); ok && !secret(key) {
		bare := strings.ToLower(strings.Replace(strings.TrimSpace(text), ",", ".", 1))
		if data, err := scalar(bare); err == nil && fits(data) {
			fix = "write " + excerpt(bare) + " without quotes"
		}
	}
	t.reject(key, "%s must be %s, not %s; %s", key, want, describe(key, v), fix)
}

func is[T any](data any) bool {
	_, ok := data.(T)
	return ok
}

func describe(key string, v *value) string {
	switch {
	case is[*Table](v.data):
		return "a table"
	case is[[]*value](v.data):
		return "a list"
	case secret(key):
		return "what is given"
	case is[string](v.data):
		return "the text " + excerpt(v.source)
	}
	return excerpt(v.source)
}

// String returns the text under key.
func (t *Table) String(key, def string) string {
	if v := t.ask(key); v != nil {
		if text, ok := t.text(key, v); ok {
			return text
		}
	}
	return def
}

func (t *Table) text(key string, v *value) (string, bool) {
	text, ok := v.data.(string)
	if !ok {
		fix := "put it in quotes"
		if is[*Table](v.data) || is[[]*value](v.data) {
			fix = "write " + key + ` = "..."`
		}
		t.reject(key, "%s must be text, not %s; %s", key, describe(key, v), fix)
	}
	return text, ok
}

// Strings returns a list of texts, or a single text as a list of one. It is nil
// if the key is left out or wrong, and empty but not nil for [].
func (t *Table) Strings(key string) []string {
	return list(t, key, t.text)
}

// Floats returns a list of finite numbers, in the manner of Strings.
func (t *Table) Floats(key string) []float64 {
	if v := t.ask(key); v != nil && commaList.MatchString(v.source) {
		t.reject(key, "%s; write %s = %s", commaCause, key, excerpt(mendDecimals(v.source)))
		return nil
	}
	return list(t, key, t.number)
}

func list[T any](t *Table, key string, convert func(string, *value) (T, bool)) []T {
	v := t.ask(key)
	if v == nil {
		return nil
	}
	all := []T{}
	for _, item := range v.items() {
		converted, ok := convert(key, item)
		if !ok {
			return nil
		}
		all = append(all, converted)
	}
	return all
}

// Int returns the whole number under key, from lowest to highest.
func (t *Table) Int(key string, def, lowest, highest int) int {
	v := t.ask(key)
	if v == nil {
		return def
	}
	n, ok := v.data.(int64)
	switch {
	case !ok:
		t.mismatch(key, v, "a whole number", "use "+span(lowest, highest, strconv.Itoa, highest >= math.MaxInt32), is[int64])
	case n < int64(lowest) || n > int64(highest):
		t.outOfRange(key, span(lowest, highest, strconv.Itoa, highest >= math.MaxInt32 && n < int64(lowest)))
	default:
		return int(n)
	}
	return def
}

// Float returns the finite number under key, from lowest to highest.
func (t *Table) Float(key string, def, lowest, highest float64) float64 {
	v := t.ask(key)
	if v == nil {
		return def
	}
	f, ok := t.number(key, v)
	if !ok {
		return def
	}
	if f < lowest || f > highest {
		show := func(f float64) string { return strconv.FormatFloat(f, 'g', 12, 64) }
		t.outOfRange(key, span(lowest, highest, show, highest >= math.MaxFloat64))
		return def
	}
	return f
}

func (t *Table) number(key string, v *value) (float64, bool) {
	f, ok := finite(v.data)
	if !ok {
		t.mismatch(key, v, "a number", "write it like 12 or 48.15", func(data any) bool {
			_, ok := finite(data)
			return ok
		})
	}
	return f, ok
}

func finite(data any) (float64, bool) {
	if n, ok := data.(int64); ok {
		return float64(n), true
	}
	f, ok := data.(float64)
	return f, ok && !math.IsNaN(f) && !math.IsInf(f, 0)
}

func span[T any](lowest, highest T, show func(T) string, open bool) string {
	if open {
		return show(lowest) + " or more"
	}
	return show(lowest) + " to " + show(highest)
}

func (t *Table) outOfRange(key, allowed string) {
	shown := key
	if !secret(key) {
		shown += " = " + excerpt(t.values[key].source)
	}
	t.reject(key, "%s is out of range; use %s", shown, allowed)
}

// Bool returns the switch under key.
func (t *Table) Bool(key string, def bool) bool {
	v := t.ask(key)
	if v == nil {
		return def
	}
	if on, ok := v.data.(bool); ok {
		return on
	}
	t.mismatch(key, v, "true or false", "write "+key+" = true or "+key+" = false", is[bool])
	return def
}

// Choice returns the one of choices that is under key, in any letter case. A
// choice that looks like a number may be written without quotes.
func (t *Table) Choice(key, def string, choices ...string) string {
	v := t.ask(key)
	if v == nil {
		return def
	}
	text, ok := v.data.(string)
	if is[int64](v.data) {
		text, ok = v.source, true
	}
	if !ok {
		t.reject(key, "%s cannot be %s%s", key, describe(key, v), suggest.Hint("", choices))
		return def
	}
	for _, choice := range choices {
		if strings.EqualFold(strings.TrimSpace(text), choice) {
			return choice
		}
	}
	t.reject(key, "%s cannot be %q%s", key, excerpt(text), suggest.Hint(text, choices))
	return def
}

// Duration returns the time under key, from lowest to highest: a number of
// seconds, or a text such as "10m", "1h30m", "10 min" or "7d".
func (t *Table) Duration(key string, def, lowest, highest time.Duration) time.Duration {
	v := t.ask(key)
	if v == nil {
		return def
	}
	seconds, ok := finite(v.data)
	bare := ok
	if text, isText := v.data.(string); isText {
		seconds, ok = parseSeconds(text)
	}
	if !ok {
		t.reject(key, `%s must be a length of time, not %s; write seconds, or a text like "10m" or "1h30m"`, key, describe(key, v))
		return def
	}
	nanos := math.Round(seconds * float64(time.Second))
	if d := time.Duration(nanos); math.Abs(nanos) < math.MaxInt64 && d >= lowest && d <= highest {
		return d
	}
	allowed := span(lowest, highest, showDuration, highest == math.MaxInt64 && seconds < lowest.Seconds())
	if bare {
		allowed += " (a bare number is seconds)"
	}
	t.outOfRange(key, allowed)
	return def
}
