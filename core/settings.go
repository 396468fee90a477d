package core

import (
	"time"

	"digid/core/aprs"
	"digid/core/ax25"
)

// Settings is the part of a station's configuration that the engine acts on.
// Start from [DefaultSettings].
type Settings struct {
	// Call is the station's callsign, and Dest the destination of its own packets.
	Call, Dest ax25.Address
	// Position is nil if the station does not know where it is.
	Position *aprs.Position
	Ports    []Port
	Beacons  []Beacon

	// AllowOwnSource and AllowOwnPath turn off the two loop guards, for stations that must behave like
	// old firmware. The duplicate guard still applies.
	AllowOwnSource, AllowOwnPath bool

	Duplicates DuplicateSettings
	Heard      HeardSettings
	Messages   MessageSettings
	// IgnoredProblems names the kinds of [Problem] that are never raised.
	IgnoredProblems []string
}

// Medium says what is on the other side of a port.
type Medium int

const (
	// Radio is a shared channel, where airtime and duplicates matter.
	Radio Medium = iota
	// Internet is APRS-IS.
	Internet
	// Feed is a source of packets that were never on a packet channel, such as D-PRS.
	Feed
)

// String returns "radio", "internet" or "feed".
func (m Medium) String() string { return [...]string{"radio", "internet", "feed"}[m] }

// Port is what the engine knows of a port.
type Port struct {
	Name        string
	Description string
	// Call is the station's callsign on this port.
	Call ax25.Address
	// Login, unless empty, is a second name at which the station accepts messages on this port. Answers to those messages are
	// sent from that name.
	Login       string
	Medium      Medium
	ReceiveOnly bool
	// Baud and KeyUp, the time from keying to the first bit, give the airtime of a frame.
	Baud  int
	KeyUp time.Duration
	// Text is nil unless the radio carries text in place of AX.25.
	Text *TextMode
	// AirtimeCap is the share of any five minutes, from 0 to 1, that the port may transmit.
	// OwnAirtimeCap and LinkAirtimeCap are the same for one [Class] each. Zero is no cap.
	// LinkAirtimeCap is a part of AirtimeCap, if there is one.
	AirtimeCap, OwnAirtimeCap, LinkAirtimeCap float64
	// ClientAirtimeCap is the share of clients. With zero it is as large as OwnAirtimeCap.
	ClientAirtimeCap float64
	// BeaconAirtimeCap is the share that is kept for beacons. With zero, beacons have no share, and count as the station's own
	// traffic.
	BeaconAirtimeCap float64
	// MessagePaths, unless nil, are the paths of acks and replies: each goes out once per path.
	// With nil the path is as long as the query's was.
	MessagePaths [][]ax25.Address
}

// Beacon is a packet sent on a schedule that counts from the start of the station,
// so that a reload neither repeats nor postpones it.
type Beacon struct {
	// Name says where the beacon is defined.
	Name string
	// Ports names the ports to send on.
	Ports []string
	Dest  ax25.Address
	Path  []ax25.Address
	Info  string
	// The beacon goes out at Offset and then every Interval. With no Interval it is sent only on request.
	Interval, Offset time.Duration
	// Slot says that the policy sends it at set times of day. Its Interval is then 0.
	Slot bool
}

func (b Beacon) frame(source ax25.Address) ax25.Frame {
	return ax25.NewUI(source, b.Dest, b.Path, b.Info)
}

// DuplicateKey says which parts of two packets must be equal for them to be copies.
type DuplicateKey int

const (
	// KeyStandard is the source, the destination without its SSID, and the information field without
	// trailing CR, LF and spaces.
	KeyStandard DuplicateKey = iota
	// KeyExact is the same, with the information field byte for byte.
	KeyExact
	// KeySourceInfo is the source and the information field byte for byte, in frames of any type.
	KeySourceInfo
)

// DuplicateSettings tunes the duplicate guard.
type DuplicateSettings struct {
	Key DuplicateKey
	// Window is how long a repeated packet is remembered. ShortWindow is used instead if the
	// information field starts with a byte of ShortPrefixes.
	Window, ShortWindow time.Duration
	ShortPrefixes       string
	// Shared keeps one table for the whole station instead of one for each output port.
	Shared bool
	// PassDirect treats a copy that is heard direct as the sender's own retry, and does not drop it.
	PassDirect bool
}

// HeardSettings tunes the heard list.
type HeardSettings struct {
	// Size is the most entries kept. When the list is full, the entry heard longest ago is removed.
	Size int
	// StrictDirect judges "heard direct" as DIGI_NED does, which also
	// takes an SSID on the destination or on the first digipeater for a sign of a hop.
	StrictDirect bool
}

// MessageSettings tunes the handling of APRS messages to and from the station.
type MessageSettings struct {
	// Enabled false leaves messages to the station unacknowledged and unanswered.
	Enabled bool
	// AckDelay is the wait before an ack. Further copies within AckWindow get none.
	AckDelay, AckWindow time.Duration
	// The first reply to a query goes out after ReplyDelay, and the others ReplySpacing apart.
	ReplyDelay, ReplySpacing time.Duration
	// Retries are the times, from its first transmission, at which an unacknowledged message is sent again.
	Retries []time.Duration
	// RepeatWindow is how long a query is not answered again. A query is identified by its sender,
	// text and id, or with RepeatByText by its sender and text alone.
	RepeatWindow time.Duration
	RepeatByText bool
	// MaxHops is the most used addresses that the path of a message may have.
	MaxHops int
	// MaxReplies is the most packets that one query may cause, not counting retries.
	MaxReplies int
	// PerSender and Overall are the most queries taken, and copies acknowledged, in an hour. The air and the internet are counted
	// separately.
	PerSender, Overall int
	// ReplyAcks turns on reply-acks: acks that are carried in the id of another message.
	ReplyAcks bool
	// CarriageReturn adds a CR to the end of each message, but not to acks.
	CarriageReturn bool
	// Loose reads a message as DIGI_NED does: it ends at its last CR, and its id need not be letters and digits.
	Loose bool
}

// defaultDest is the destination by which this software is known on the air.
const defaultDest = "APZDGD"

// DefaultSettings returns the settings of a station that transmits little, with no callsign and no
// ports yet.
func DefaultSettings() Settings {
	return Settings{
		Dest:       ax25.Address{Call: defaultDest},
		Duplicates: DuplicateSettings{Window: 30 * time.Second, ShortWindow: 10 * time.Second},
		Heard:      HeardSettings{Size: 2000},
		Messages: MessageSettings{
			Enabled:      true,
			AckWindow:    10 * time.Second,
			ReplySpacing: 2 * time.Second,
			// Retries are more than 30 s apart. Otherwise the digipeaters on the way would drop them as
			// duplicates.
			Retries:      []time.Duration{35 * time.Second, 105 * time.Second},
			RepeatWindow: 10 * time.Minute,
			MaxHops:      ax25.MaxPath,
			MaxReplies:   16,
			PerSender:    20,
			Overall:      120,
			ReplyAcks:    true,
		},
	}
}

// Transmitters names the radio ports that can transmit.
func (s *Settings) Transmitters() (names []string) {
	for _, p := range s.Ports {
		if p.Medium == Radio && !p.ReceiveOnly {
			names = append(names, p.Name)
		}
	}
	return names
}

// IsPlaceholder reports whether a callsign is a placeholder from sample files, such as N0CALL. It
// may not transmit.
func IsPlaceholder(a ax25.Address) bool {
	return a.Call == "N0CALL" || a.Call == "NOCALL" || a.Call == "MYCALL"
}
