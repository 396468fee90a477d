package core

import (
	"time"

	"digid/core/ax25"
)

// Reception is what a port hands to the engine: one frame, not yet checked.
type Reception struct {
	Port string
	// Data is an AX.25 frame without flags and FCS. The engine keeps it.
	Data []byte
	// Text says that Data is instead a line for [ax25.ParseInternet].
	Text bool
	// Signal is nil unless the station's own modem heard the frame.
	Signal *Signal
	// Age is how long the frame has waited for the engine.
	Age time.Duration
}

// Signal describes the audio of one frame.
type Signal struct {
	// Level is the peak level in dB below full scale: 0 or less.
	Level float64
	// Twist is the level of the high tone over the low one, in dB.
	Twist float64
	// Quality runs from 0, barely decoded, to 100, clean.
	Quality int
	// Repaired says that the modem guessed at doubtful bits until the FCS matched,
	// so there is a small chance that the frame is wrong.
	Repaired bool
	// FEC is "FX.25" or "IL2P" if the frame came with error correction.
	FEC string
	// RF is nil unless a software-defined radio heard the frame.
	RF *RF `json:",omitempty"`
}

// RF describes the radio signal of one frame.
type RF struct {
	// SNR is the signal over the noise in 12 kHz, in dB.
	SNR float64
	// Offset is how far the carrier was above the port's frequency, in Hz.
	Offset float64
	// Recovered says that the frame was decoded although a stronger frame overlapped it.
	Recovered bool
}

// Origin says why the station sends a frame.
type Origin int

const (
	// OriginRepeat is a packet that was heard and that a rule passed on.
	OriginRepeat Origin = iota
	// OriginStation is the station's own: a beacon, a reply or a script's packet.
	OriginStation
	// OriginClient is from a program that shares the radio.
	OriginClient
)

// String returns "repeat", "station" or "client".
func (o Origin) String() string { return [...]string{"repeat", "station", "client"}[o] }

// Transmission is what the engine hands to a port, before channel access.
type Transmission struct {
	Port   string
	Frame  ax25.Frame
	Origin Origin
	// Why names the rule, beacon or script that sends it.
	Why string
	// Waits tells an observer that the port is down, and has only queued the frame.
	Waits bool
	// Age is how long a repeat has waited since it was heard, without the delay that a rule asked for.
	Age time.Duration
	// Class is the share of airtime that it counts against. The engine sets it, but a caller of [Engine.Send] may ask for [ClassBeacon].
	Class Class

	purpose purpose
	receipt *receipt     // nil unless the port is down
	answers *seenMessage // nil unless it is the ack of a query that was heard, or a reply
}
