package aprs

import "strings"

// Query is a general query, or one of the specification's directed queries.
type Query struct {
	// Type is in capitals and has no question marks: "APRS", "WX", "APRSH", "PING".
	// It is empty if a general query is too broken to be answered.
	Type string `json:"type,omitempty"`
	// Argument is what follows a directed query, such as the callsign that ?APRSH asks about.
	Argument string `json:"argument,omitempty"`
	// Footprint is the circle in which stations are to answer, or nil for everywhere.
	Footprint *Footprint `json:"footprint,omitempty"`
}

// Footprint is a circle on the earth.
type Footprint struct {
	Position
	RadiusKm float64 `json:"radius_km"`
}

// generalQuery reads what follows the first question mark of "?APRS? 34.02,-117.15,0200".
func (c *Content) generalQuery(body string) {
	c.Kind, c.Query = KindQuery, &Query{}
	name, circle, closed := strings.Cut(body, "?")
	if !closed || !all(name, isAlnum) {
		c.problem("bad-query", quote("?"+body)+" is not a word between two question marks.",
			"Send ?APRS?, ?WX? or ?IGATE?. Other queries go to one station, as a message.")
		return
	}
	if strings.TrimSpace(circle) != "" {
		if c.Query.Footprint = footprint(circle); c.Query.Footprint == nil {
			c.problem("bad-query", quote(circle)+" is no footprint.",
				`Give latitude and longitude in degrees and the radius in miles, as in "?APRS? 34.02,-117.15,0200".`)
			return
		}
	}
	if c.Query.Type = strings.ToUpper(name); c.Query.Type != name {
		c.problem("bad-query", "The query "+quote(name)+" is not in capitals.", "Send ?"+c.Query.Type+"?.")
	}
}

func footprint(text string) *Footprint {
	var numbers [3]float64
	for i := range numbers {
		field, rest, more := strings.Cut(text, ",")
		v, ok := decimal(strings.TrimSpace(field))
		if !ok || more == (i == len(numbers)-1) {
			return nil
		}
		numbers[i], text = v, rest
	}
	centre, miles := Position{numbers[0], numbers[1]}, numbers[2]
	if !centre.onEarth() || miles < 0 || miles > 9999 {
		return nil
	}
	return &Footprint{Position: centre, RadiusKm: tidy(miles * kmPerMile)}
}

// directedQuery returns nil unless the text is a standard query, in any letter case.
func directedQuery(text string) *Query {
	if !strings.HasPrefix(text, "?") {
		return nil
	}
	for _, name := range [...]string{"APRSD", "APRSH", "APRSM", "APRSO", "APRSP", "APRSS", "APRST", "PING"} {
		if len(text) <= len(name) || !strings.EqualFold(text[1:1+len(name)], name) {
			continue
		}
		// Only ?APRSH may be followed by a callsign without a space. ?pingpong is not ?PING.
		if rest := text[1+len(name):]; name == "APRSH" || rest == "" || !isAlnum(rest[0]) {
			return &Query{Type: name, Argument: strings.TrimSpace(strings.TrimPrefix(rest, "?"))}
		}
	}
	return nil
}
