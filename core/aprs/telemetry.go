package aprs

import (
	"strconv"
	"strings"
)

const (
	analogChannels  = 5
	digitalChannels = 8
)

// Telemetry is one set of raw readings.
type Telemetry struct {
	// Sequence is nil if the report has none, as those that start T#MIC.
	Sequence *int `json:"sequence,omitempty"`
	// Values has up to five analog channels. One that was left empty is nil.
	Values []*float64 `json:"values,omitempty"`
	// Bits has "0" or "1" for each of the eight digital channels, from the first.
	Bits string `json:"bits,omitempty"`
}

// Definition is one of the four messages that say how to read the addressee's telemetry.
type Definition struct {
	// Names (PARM) and Units (UNIT) list the five analog channels and then the digital ones.
	Names []string `json:"names,omitempty"`
	Units []string `json:"units,omitempty"`
	// Equations (EQNS) has a, b and c for each analog channel: a reading x means a*x*x + b*x + c.
	Equations [][]float64 `json:"equations,omitempty"`
	// Bits (BITS) says for each digital channel whether its label applies when the bit is 0 or when it
	// is 1.
	Bits    string `json:"bits,omitempty"`
	Project string `json:"project,omitempty"`
}

func hasBits(s string) bool {
	return len(s) >= digitalChannels && strings.Trim(s[:digitalChannels], "01") == ""
}

// telemetryReport reads what follows "T#".
func (c *Content) telemetryReport(body string) {
	const fix = "Write T#, a sequence number, up to five numbers and eight bits, as in T#005,199,0,25.5,73,123,01101001."
	c.Kind = KindTelemetry
	t := &Telemetry{}
	rest, mic := strings.CutPrefix(body, "MIC")
	if mic {
		rest = strings.TrimPrefix(rest, ",")
	} else {
		var sequence string
		sequence, rest, _ = strings.Cut(body, ",")
		n, err := strconv.ParseUint(strings.TrimSpace(sequence), 10, 31)
		if err != nil {
			c.problem("bad-telemetry", quote(sequence)+" is no sequence number.", fix)
			return
		}
		t.Sequence = new(int(n))
	}
	for rest != "" && len(t.Values) < analogChannels {
		var field string
		field, rest, _ = strings.Cut(rest, ",")
		field = strings.TrimSpace(field)
		var value *float64
		if v, ok := decimal(field); ok {
			value = &v
		} else if field != "" {
			c.problem("bad-telemetry", "The telemetry value "+quote(field)+" is no number.", fix)
		}
		t.Values = append(t.Values, value)
	}
	if hasBits(rest) {
		t.Bits, rest = rest[:digitalChannels], strings.TrimPrefix(rest[digitalChannels:], ",")
	} else if strings.TrimSpace(rest) != "" {
		c.problem("bad-telemetry", quote(rest)+" is not eight bits.", fix)
	}
	c.Telemetry, c.Comment = t, strings.TrimSpace(rest)
}

// commentTelemetry takes out the last run of two to seven base-91 pairs between bars.
func (c *Content) commentTelemetry(text string) string {
	for end := strings.LastIndexByte(text, '|'); end > 0; {
		start := strings.LastIndexByte(text[:end], '|')
		pairs := text[start+1 : end]
		if n := len(pairs); start >= 0 && n%2 == 0 && 4 <= n && n <= 2*(analogChannels+2) && all(pairs, isBase91) {
			c.Telemetry = base91Telemetry(pairs)
			return text[:start] + text[end+1:]
		}
		end = start
	}
	return text
}

func base91Telemetry(pairs string) *Telemetry {
	t := &Telemetry{Sequence: new(base91(pairs[:2]))}
	for pairs = pairs[2:]; pairs != "" && len(t.Values) < analogChannels; pairs = pairs[2:] {
		t.Values = append(t.Values, new(float64(base91(pairs[:2]))))
	}
	if pairs != "" {
		var bits [digitalChannels]byte
		for i := range bits {
			bits[i] = '0' + byte(base91(pairs)>>i&1)
		}
		t.Bits = string(bits[:])
	}
	return t
}

// definition reads a message's text, and reports whether it was a telemetry definition.
func (c *Content) definition(text string) bool {
	word, list, ok := strings.Cut(strings.TrimRight(text, " "), ".")
	switch {
	case !ok:
		return false
	case word == "PARM":
		c.Definition = &Definition{Names: strings.Split(list, ",")}
	case word == "UNIT":
		c.Definition = &Definition{Units: strings.Split(list, ",")}
	case word == "EQNS":
		c.Definition = &Definition{Equations: c.equations(list)}
	case word == "BITS" && hasBits(list):
		c.Definition = &Definition{Bits: list[:digitalChannels], Project: strings.TrimPrefix(list[digitalChannels:], ",")}
	case word == "BITS":
		c.Definition = &Definition{}
		c.problem("bad-telemetry", quote(list)+" does not start with eight bits.", "Write it as BITS.11111111,Project name.")
	default:
		return false
	}
	return true
}

// equations lets the list stop anywhere; a coefficient that is left out leaves the reading as it is.
func (c *Content) equations(list string) (equations [][]float64) {
	for i, field := range strings.Split(strings.TrimRight(list, ","), ",") {
		if i%3 == 0 {
			equations = append(equations, []float64{0, 1, 0})
		}
		field = strings.TrimSpace(field)
		if v, ok := decimal(field); ok {
			equations[i/3][i%3] = v
		} else if field != "" {
			c.problem("bad-telemetry", "The coefficient "+quote(field)+" is no number.",
				"Give three decimal numbers for each channel, as in EQNS.0,0.075,0.")
			return nil
		}
	}
	return equations
}
