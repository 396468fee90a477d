package orbit

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"digid/internal/text/suggest"
)

// Satellite is one entry of a file of elements.
type Satellite struct {
	Name string // empty in a file of two-line elements
	Elements

	// Only a DIGI_NED .sat file has these.
	Designator       string  // four characters, upper case, padded with "_"
	Uplink, Downlink float64 // MHz; 0 for none
	Mode             string
}

// Title is the name or, without one, the designator or the catalogue number.
func (s Satellite) Title() string { return cmp.Or(s.Name, s.Designator, strconv.Itoa(s.Number)) }

// Catalog is the satellites of a file, in its order.
type Catalog []Satellite

var (
	leadingZeros = regexp.MustCompile(`(^|\D)0+(\d)`)
	punctuation  = regexp.MustCompile(`[^\pL\pN]+`)
)

// fold makes "AO-07", "ao7" and "AO7_" the same.
func fold(name string) string {
	return strings.ToUpper(punctuation.ReplaceAllString(leadingZeros.ReplaceAllString(name, "$1$2"), ""))
}

// aliases splits a name such as "SAUDISAT 1C (SO-50)".
func (s Satellite) aliases() []string {
	names := strings.FieldsFunc(s.Name, func(r rune) bool { return strings.ContainsRune("()[]&", r) })
	for i := range names {
		names[i] = strings.TrimSpace(names[i])
	}
	return names
}

// Find looks a satellite up by designator, name, catalogue number, either part of a name such as
// "ISS (ZARYA)", or launch. Letter case, punctuation and leading zeros do not count. The error
// suggests a near name, or lists the satellites that fit equally well.
func (c Catalog) Find(name string) (Satellite, error) {
	name = strings.TrimSpace(name)
	folded := fold(name)
	number, isNumber := parseNumber(name)
	same := func(other string) bool { return folded != "" && fold(other) == folded }
	launch := objectID.ReplaceAllString(strings.ToUpper(name), "$1$2")
	for _, fits := range []func(Satellite) bool{
		func(s Satellite) bool {
			return name != "" && strings.EqualFold(strings.TrimRight(s.Designator, "_"), name)
		},
		func(s Satellite) bool { return name != "" && strings.EqualFold(s.Name, name) },
		func(s Satellite) bool { return isNumber && s.Number == number },
		func(s Satellite) bool { return same(s.Designator) || same(s.Name) },
		func(s Satellite) bool {
			return slices.ContainsFunc(s.aliases(), same) || launch != "" && s.Launch == launch
		},
	} {
		var found Catalog
		for _, s := range c {
			if fits(s) {
				found = append(found, s)
			}
		}
		if len(found) > 0 {
			return found.only(name)
		}
	}
	return Satellite{}, fmt.Errorf("no satellite %q%s", name, suggest.Hint(name, c.names()))
}

func (c Catalog) only(name string) (Satellite, error) {
	if !slices.ContainsFunc(c, func(s Satellite) bool { return s.Number != c[0].Number }) {
		return c[0], nil
	}
	var choices []string
	for _, s := range c {
		choices = append(choices, fmt.Sprintf("%d %s", s.Number, s.Name))
	}
	return Satellite{}, fmt.Errorf("%q fits %s; give the number", name, suggest.List(choices))
}

func (c Catalog) names() []string {
	var names, others []string
	for _, s := range c {
		names = append(names, s.Title())
		if aliases := s.aliases(); len(aliases) > 1 {
			others = append(others, aliases...)
		}
		if s.Designator != "" {
			others = append(others, s.Designator)
		}
	}
	return append(names, others...)
}

// Merge returns a copy in which each satellite has the elements of its catalogue number in other,
// if those are newer, and counts the changes. Names and frequencies stay, and no satellite is added.
func (c Catalog) Merge(other Catalog) (merged Catalog, updated int) {
	newest := other.newest()
	merged = slices.Clone(c)
	for i, s := range merged {
		if e := newest[s.Number]; e.Epoch.After(s.Epoch) {
			merged[i].Elements = e
			updated++
		}
	}
	return merged, updated
}

func (c Catalog) newest() map[int]Elements {
	newest := map[int]Elements{}
	for _, s := range c {
		if s.Epoch.After(newest[s.Number].Epoch) {
			newest[s.Number] = s.Elements
		}
	}
	return newest
}
