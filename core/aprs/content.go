// Package aprs reads the information field of APRS packets, as the APRS Protocol Reference 1.2
// defines it, and writes positions.
//
// Values are metric, whatever unit they had on the air. Strings are the bytes that were
// received: they need not be UTF-8 and may hold control characters.
package aprs

import "digid/core/ax25"

// Kind says what a packet is for.
type Kind string

// The kinds of packet. A report whose position is broken keeps its kind and has no Position.
const (
	KindUnknown             Kind = "unknown" // not APRS, or too broken to tell
	KindPosition            Kind = "position"
	KindObject              Kind = "object"
	KindItem                Kind = "item"
	KindStatus              Kind = "status"
	KindMessage             Kind = "message"  // has a Message, and a Query if it is a standard directed one
	KindAck                 Kind = "ack"      // has a Message
	KindReject              Kind = "reject"   // has a Message
	KindBulletin            Kind = "bulletin" // has a Message; also announcements and weather service bulletins
	KindQuery               Kind = "query"    // a general query; has a Query
	KindCapabilities        Kind = "capabilities"
	KindTelemetry           Kind = "telemetry"
	KindTelemetryDefinition Kind = "telemetry-definition" // has a Message and a Definition
	KindWeather             Kind = "weather"              // a station's own weather, with or without its position
	KindThirdParty          Kind = "third-party"          // has an Inner
	KindUserDefined         Kind = "user-defined"
	KindTest                Kind = "test"
)

// Format says how a position, or weather without one, was written.
type Format string

// The formats.
const (
	FormatPlain        Format = "plain"
	FormatCompressed   Format = "compressed"
	FormatMicE         Format = "mic-e"
	FormatNMEA         Format = "nmea"
	FormatGrid         Format = "grid"         // the position is the centre of a Maidenhead square
	FormatPositionless Format = "positionless" // weather only
	FormatRawWeather   Format = "raw-weather"  // as the weather station's maker defined it
)

// Content is what a packet says. Whatever it does not say is nil or empty.
type Content struct {
	Kind   Kind   `json:"kind,omitempty"`
	Format Format `json:"format,omitempty"`
	// Device is the radio or program that sent the packet, by its destination or its Mic-E mark.
	Device string `json:"device,omitempty"`

	// Name is that of an object or item, and Alive is false if the packet removes it.
	Name  string `json:"name,omitempty"`
	Alive *bool  `json:"alive,omitempty"`

	// Position is nil if there is none. That of an object or item is not the sender's:
	// see [Content.SenderPosition].
	*Position
	// Ambiguity is how many digits of the minutes were left blank, 0 to 4.
	// The position is then the centre of the area.
	Ambiguity int `json:"ambiguity,omitempty"`
	// Grid is the Maidenhead locator, if the packet gave one.
	Grid string `json:"grid,omitempty"`
	// Datum is the letter of a !DAO! extension; "W" is WGS 84.
	Datum string `json:"datum,omitempty"`
	// Symbol is the table or overlay character and the symbol code, such as "/#".
	Symbol string `json:"symbol,omitempty"`
	// Timestamp is as sent, such as "092345z". It is empty if it is no valid time.
	Timestamp string `json:"timestamp,omitempty"`
	// Messaging says that the sender claims to take messages.
	Messaging bool `json:"messaging,omitempty"`
	// MicEStatus is "off duty", "en route", ..., "custom 0" to "custom 6", or "emergency".
	MicEStatus string `json:"mic_e_status,omitempty"`

	// Course is in degrees from true north, from 0 up to but not 360.
	Course    *float64 `json:"course,omitempty"`
	SpeedKmh  *float64 `json:"speed_kmh,omitempty"`
	AltitudeM *float64 `json:"altitude_m,omitempty"`
	// RangeKm is the radio range that the packet states, or that follows from its PHG.
	RangeKm float64 `json:"range_km,omitempty"`

	PHG        *PHG        `json:"phg,omitempty"`
	DF         *DF         `json:"df,omitempty"`
	Frequency  *Frequency  `json:"frequency,omitempty"`
	Weather    *Weather    `json:"weather,omitempty"`
	Telemetry  *Telemetry  `json:"telemetry,omitempty"`
	Definition *Definition `json:"definition,omitempty"`
	Message    *Message    `json:"message,omitempty"`
	Query      *Query      `json:"query,omitempty"`
	// Capabilities maps each token to its value, which is empty for a bare one such as IGATE.
	Capabilities map[string]string `json:"capabilities,omitempty"`
	Inner        *Inner            `json:"inner,omitempty"`

	// Comment is the free text that remains when all the above is taken out,
	// and the text of a status report.
	Comment string `json:"comment,omitempty"`
	// Problems are the faults met in decoding. Those of an inner packet stay with it.
	Problems []Problem `json:"problems,omitempty"`
}

// SenderPosition returns where the packet says that its own source is. Objects, items and
// third-party packets give the position of something else.
func (c Content) SenderPosition() (Position, bool) {
	if c.Position == nil || c.Kind == KindObject || c.Kind == KindItem {
		return Position{}, false
	}
	return *c.Position, true
}

// Inner is the packet that a third-party packet carries.
type Inner struct {
	// Frame may have names that AX.25 cannot hold: see [ax25.ParseInternet].
	Frame  ax25.Frame `json:"-"`
	Source string     `json:"source,omitempty"`
	Dest   string     `json:"dest,omitempty"`
	// Path has a star after its last used address.
	Path []string `json:"path,omitempty"`
	Content
}

// Problem is a mistake in a packet. Its strings are printable ASCII.
type Problem struct {
	// Code names the sort of mistake, such as "bad-position", and does not change.
	Code string `json:"code,omitempty"`
	// Text says what is wrong, and Fix what the sender should do about it.
	Text string `json:"text,omitempty"`
	Fix  string `json:"fix,omitempty"`
}

func (c *Content) problem(code, text, fix string) {
	c.Problems = append(c.Problems, Problem{Code: code, Text: text, Fix: fix})
}
