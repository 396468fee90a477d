// Package exposition writes metrics in Prometheus's text format, version 0.0.4.
//
// Prometheus's own client would keep about 2 MB more in memory, mostly for protocol buffers. The tests read this output with its parser.
package exposition

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// ContentType is that of the text.
const ContentType = "text/plain; version=0.0.4; charset=utf-8"

// Kind is the type of a metric.
type Kind string

// The kinds.
const (
	Gauge   Kind = "gauge"
	Counter Kind = "counter"
)

// Sample is one value. Its name, its help and the names of its labels come from the program, and are not escaped.
type Sample struct {
	Kind       Kind
	Name, Help string
	Labels     map[string]string
	Value      float64
}

var escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

func (s Sample) labels() string {
	if len(s.Labels) == 0 {
		return ""
	}
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(s.Labels)) {
		pairs = append(pairs, name+`="`+escapes.Replace(strings.ToValidUTF8(s.Labels[name], "\uFFFD"))+`"`)
	}
	return "{" + strings.Join(pairs, ",") + "}"
}

// Text returns the samples in the order of their names, each name after a prefix. It refuses two with the same name and labels.
func Text(prefix string, samples []Sample) ([]byte, error) {
	families := map[string]map[string]Sample{}
	for _, s := range samples {
		name, labels := prefix+s.Name, s.labels()
		if families[name] == nil {
			families[name] = map[string]Sample{}
		}
		if _, twice := families[name][labels]; twice {
			return nil, fmt.Errorf("there are two values for %s%s", name, labels)
		}
		families[name][labels] = s
	}
	var text bytes.Buffer
	for _, name := range slices.Sorted(maps.Keys(families)) {
		for i, labels := range slices.Sorted(maps.Keys(families[name])) {
			s := families[name][labels]
			if i == 0 {
				fmt.Fprintf(&text, "# HELP %s %s\n# TYPE %s %s\n", name, s.Help, name, s.Kind)
			}
			fmt.Fprintf(&text, "%s%s %s\n", name, labels, strconv.FormatFloat(s.Value, 'g', -1, 64))
		}
	}
	return text.Bytes(), nil
}
