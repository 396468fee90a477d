package aprx

import (
	"fmt"
	"math"
	"net"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"digid/core/ax25"
	"digid/internal/text/suggest"
)

// The readers here note a mistake and return something harmless, so that one import shows several mistakes.

var (
	wholeInterval = regexp.MustCompile(`^(\d{1,7}[smhdw])*\d{0,7}$`)
	intervalPart  = regexp.MustCompile(`(\d+)([smhdw]?)`)
	unitSeconds   = map[string]int{"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400, "w": 7 * 86400}

	yes = []string{"true", "yes", "on", "y", "1"}
	no  = []string{"false", "no", "off", "n", "0"}

	hostName = regexp.MustCompile(`^\w[\w.-]*$`)

	latitude  = regexp.MustCompile(`^(\d\d)([0-5]\d\.\d\d)([NS])$`)
	longitude = regexp.MustCompile(`^(\d\d\d)([0-5]\d\.\d\d)([EW])$`)
)

func (f *file) number(e *entry, i, least, most int) int {
	n, err := strconv.Atoi(e.arg(i))
	if err != nil || n < least || n > most {
		f.fail(e, "%s needs a whole number from %d to %d, not %.20q", e.keyword, least, most, e.arg(i))
		return least
	}
	return n
}

// nearest reads a number, and takes the nearest whole one within the limits.
func (f *file) nearest(e *entry, i, least, most int) int {
	n, err := strconv.ParseFloat(e.arg(i), 64)
	if err != nil || math.IsNaN(n) {
		return f.number(e, i, least, most)
	}
	whole := int(max(float64(least), min(n, float64(most))))
	if float64(whole) != n {
		e.Change("%.20s is now %d, as it must be a whole number from %d to %d", e.arg(i), whole, least, most)
	}
	return whole
}

// seconds reads an interval such as "2m30s".
func (f *file) seconds(e *entry, most int) int {
	text, total := strings.ToLower(e.arg(0)), 0.0
	if text == "" || !wholeInterval.MatchString(text) {
		f.fail(e, "%s needs a time such as 90, 20m or 1h30m, not %.20q", e.keyword, text)
		return 0
	}
	for _, part := range intervalPart.FindAllStringSubmatch(text, -1) {
		n, _ := strconv.ParseFloat(part[1], 64)
		total += n * float64(unitSeconds[part[2]])
	}
	if total > float64(most) {
		e.Change("the most is %s", duration(most))
		return most
	}
	return int(total)
}

func duration(seconds int) string {
	for _, unit := range []string{"h", "m"} {
		if size := unitSeconds[unit]; seconds >= size && seconds%size == 0 {
			return fmt.Sprint(seconds/size, unit)
		}
	}
	return fmt.Sprint(seconds, "s")
}

func (f *file) choice(e *entry, i int, choices ...string) string {
	word := strings.ToLower(e.arg(i))
	if !slices.Contains(choices, word) {
		f.fail(e, "%s cannot take %.20q%s", e.keyword, word, suggest.Hint(word, choices))
	}
	return word
}

// flag reads a boolean from an entry that may be nil.
func (f *file) flag(e *entry, otherwise bool) bool {
	if e == nil {
		return otherwise
	}
	return slices.Contains(yes, f.choice(e, 0, slices.Concat(yes, no)...))
}

// call returns a callsign in its usual spelling. It need not fit AX.25.
func (f *file) call(e *entry, word string) string {
	if !strings.EqualFold(word, "$mycall") {
		return strings.TrimSuffix(strings.ToUpper(word), "-0")
	}
	if f.mycall == "" {
		f.fail(e, "$mycall has no value; add a line such as \"mycall N0ABC-1\" at the top")
	}
	return f.mycall
}

// address reads a host and then a port, which may be left out if there is a usual one.
func (f *file) address(e *entry, port int) string {
	host := strings.Trim(e.arg(0), "[]")
	if !hostName.MatchString(host) && net.ParseIP(host) == nil {
		f.fail(e, "%.40q is no host; write its name or number, then a space and the port", host)
	}
	if len(e.Args) > 1 || port == 0 {
		port = f.number(e, 1, 1, 65535)
	}
	return net.JoinHostPort(host, strconv.Itoa(port))
}

// addresses reads AX.25 addresses, with commas between them.
func (f *file) addresses(e *entry, words ...string) (list []string) {
	for _, word := range strings.Fields(strings.ReplaceAll(strings.Join(words, ","), ",", " ")) {
		address, err := ax25.ParseAddress(f.call(e, word))
		if err != nil {
			f.fail(e, "%v", err)
		}
		list = append(list, address.String())
	}
	return list
}

func (f *file) path(e *entry, text string) string {
	list := f.addresses(e, text)
	if len(list) > 8 {
		f.fail(e, "a path has at most 8 addresses")
	}
	e.WarnPath(list...)
	return strings.Join(list, ",")
}

// place is a position as a packet has it, and in degrees north and east.
type place struct {
	lat, lon string
	degrees  []float64
}

func (f *file) place(e *entry, lat, lon string) *place {
	p := &place{lat: strings.ToUpper(lat), lon: strings.ToUpper(lon)}
	p.degrees = []float64{
		f.degrees(e, p.lat, latitude, 90, "latitude; write two digits of degrees and then the minutes, as in 4130.25N"),
		f.degrees(e, p.lon, longitude, 180, "longitude; write three digits of degrees and then the minutes, as in 09330.25W"),
	}
	if p.degrees[0] == 0 && p.degrees[1] == 0 {
		f.fail(e, "%s %s is a placeholder; put in the real position", lat, lon)
	}
	return p
}

func (f *file) degrees(e *entry, text string, form *regexp.Regexp, most float64, what string) float64 {
	value := math.Inf(1)
	m := form.FindStringSubmatch(strings.ReplaceAll(text, " ", "0")) // blanks stand for digits that are kept secret
	if m != nil {
		whole, _ := strconv.ParseFloat(m[1], 64)
		minutes, _ := strconv.ParseFloat(m[2], 64)
		value = math.Round((whole+minutes/60)*1e5) / 1e5
	}
	switch {
	case strings.Contains(text, "MM.MM"):
		f.fail(e, "%.20q is a placeholder for the %s", strings.ToLower(text[:len(text)-1])+text[len(text)-1:], what)
	case value > most:
		f.fail(e, "%.20q is no %s", text, what)
	case m[3] == "S" || m[3] == "W":
		return -value
	}
	return value
}
