package aprx

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"digid/internal/importer/draft"
)

// The filters of aprx, in digid's filter text.
const (
	everything = "b/*"
	nothing    = "not b/*"
	// To aprx a packet is somewhere only if it has a position in it. To digid it is also where its sender was.
	placed = "t/poi"
	// cwop is the stations of the Citizen Weather Observer Program, such as DW1234.
	cwop = "b/@W!!!!"
)

// A name goes into a filter text, where blanks and a closing bracket would end it.
var filterName = regexp.MustCompile(`^[!-(*-~]+$`)

// filters returns the texts for what a source's filter lines take and what they refuse, each "" if there are none.
func (f *file) filters(lines []*entry) (take, refuse string) {
	var takes, refusals []string
	for _, e := range lines {
		term, negative := strings.CutPrefix(e.arg(0), "-")
		text, err := f.translate(e, term)
		if err != nil {
			f.fail(e, "filter %.40q: %v", e.arg(0), err)
		}
		if len(e.Args) > 1 {
			e.LeaveOut("aprx read only the first filter of a line, so %.40q is left out", strings.Join(e.Rest(1), " "))
		}
		if negative {
			refusals = append(refusals, text)
		} else {
			takes = append(takes, text)
		}
	}
	return strings.Join(takes, " or "), strings.Join(refusals, " or ")
}

// both joins the results of filters.
func both(take, refuse string) string {
	switch {
	case refuse == "":
		return take
	case take == everything:
		return "not " + bracket(refuse)
	}
	return bracket(take) + " and not " + bracket(refuse)
}

func bracket(text string) string {
	if strings.Contains(text, " ") {
		return "( " + text + " )"
	}
	return text
}

func (f *file) translate(e *entry, term string) (string, error) {
	args := strings.Split(term, "/")
	letter, args := strings.ToLower(args[0]), args[1:]
	if len(args) == 0 || strings.ContainsFunc(term, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return "", errors.New("write one filter on a line, such as t/m or -b/N0ABC*")
	}
	switch letter {
	case "b", "p", "u", "d", "o", "g":
		args = slices.DeleteFunc(args, func(name string) bool { return name == "" })
		if len(args) == 0 || slices.ContainsFunc(args, func(name string) bool { return !filterName.MatchString(name) }) {
			return "", errors.New("it has no name, or one with a bracket in it")
		}
		return letter + "/" + strings.Join(args, "/"), nil
	case "s":
		return "s/" + strings.Join(args, "/"), nil
	case "a":
		return area(args)
	case "r":
		if _, err := coordinates(args[:len(args)-1], 2); err != nil {
			return "", errors.New("write it like r/41.5/-93.5/50: degrees north, degrees east and kilometres")
		}
	case "m":
		if f.myloc == nil {
			return "", errors.New("it needs a myloc line")
		} else if len(args) != 1 {
			return "", errors.New("write it like m/50")
		}
	case "f":
		if len(args) != 2 || !filterName.MatchString(args[0]) {
			return "", errors.New("write it like f/N0ABC/50")
		}
	case "t":
		return f.types(e, args)
	default:
		return "", errors.New("a filter of a <source> starts with a/, b/, d/, f/, g/, m/, o/, p/, r/, s/, t/ or u/")
	}
	// A negative range is for what lies outside it.
	last := len(args) - 1
	km, err := strconv.ParseFloat(args[last], 64)
	if err != nil || !(math.Abs(km) < 1e6) {
		return "", fmt.Errorf("%.20q is no number of kilometres", args[last])
	}
	args[last] = decimal(math.Abs(km))
	return somewhere(letter+"/"+strings.Join(args, "/"), km < 0), nil
}

func decimal(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }

func somewhere(region string, outside bool) string {
	if outside {
		region = "not " + region
	}
	return placed + " and " + region
}

// coordinates reads latitudes and longitudes in turn.
func coordinates(args []string, count int) (degrees []float64, err error) {
	err = errors.New("write it like a/42/-94/41/-93: the north, west, south and east edges in degrees")
	for i, arg := range args {
		n, bad := strconv.ParseFloat(arg, 64)
		if bad != nil || !(math.Abs(n) <= float64(90+i%2*90)) {
			return nil, err
		}
		degrees, args[i] = append(degrees, n), decimal(n)
	}
	if len(degrees) != count {
		return nil, err
	}
	return degrees, nil
}

// area takes any two opposite corners.
func area(args []string) (string, error) {
	outside := args[len(args)-1] == "-"
	if outside {
		args = args[:len(args)-1]
	}
	d, err := coordinates(args, 4)
	if err != nil {
		return "", err
	}
	edges := []string{"a", decimal(max(d[0], d[2])), decimal(min(d[1], d[3])), decimal(min(d[0], d[2])), decimal(max(d[1], d[3]))}
	return somewhere(strings.Join(edges, "/"), outside), nil
}

func (f *file) types(e *entry, args []string) (string, error) {
	letters := strings.ToLower(args[0])
	if letters == "" || strings.Trim(letters, "*3cimnopqstuw") != "" {
		return "", errors.New("the types are letters out of cimnopqstuw, or *")
	}
	var parts []string
	if known := strings.NewReplacer("3", "", "c", "").Replace(letters); strings.Contains(known, "*") {
		parts = append(parts, everything)
	} else if known != "" {
		parts = append(parts, "t/"+known)
	}
	if strings.Contains(letters, "c") {
		parts = append(parts, cwop)
		e.Change("CWOP stations are recognised by callsigns like DW1234")
	}
	if strings.Contains(letters, "3") {
		e.Warn("the type 3 is left out: it matches nothing in aprx 2.9.1. A filter table has third_party = true")
	}
	text := strings.Join(parts, " ")
	switch {
	case text == "":
		return nothing, nil
	case len(args) == 1:
		return text, nil
	}
	near, err := f.translate(e, "f/"+strings.Join(args[1:], "/"))
	return text + " and " + near, err
}

// gateFilters sets what the IGate sends besides messages for stations that are near, and which of those it holds back.
func (f *file) gateFilters(t *draft.Table, section *entry) {
	take, refuse := f.filters(slices.DeleteFunc(section.all("filter"), func(e *entry) bool {
		all := strings.EqualFold(e.arg(0), "t/m")
		if all {
			e.Change("the IGate sends messages for stations that it has heard. aprx sent every one that the server gave it; " +
				"for that, add t/m to addons.igate.traffic")
		} else {
			e.Note("addons.igate")
		}
		return all
	}))
	if e := section.all("regex-filter"); e != nil {
		// Sending without it would put on the air what the sysop kept off it.
		f.fail(e[0], "the IGate takes no regular expression; write it as a filter, such as \"filter -b/N0ABC*\", and import again")
	}
	if refuse != "" {
		t.Set("message_filter", both(everything, refuse))
	}
	if take != "" {
		t.Set("traffic", both(take, refuse))
	}
}
