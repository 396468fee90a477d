package fake

import (
	"io"
	"testing"

	"digid/core/ax25"
	"digid/internal/driver/kiss"
)

// TNC is a KISS TNC with no radio.
type TNC struct {
	*Peer
	// Frames gets all that the station sends. The TNC stops reading while it is full.
	Frames chan kiss.Frame
}

// NewTCPTNC returns a TNC that listens at its Address.
func NewTCPTNC(t testing.TB) *TNC { return newTNC(t, NewTCPPeer) }

// NewSerialTNC returns a TNC on a pseudo-terminal, at its Path.
func NewSerialTNC(t testing.TB) *TNC { return newTNC(t, NewSerialPeer) }

func newTNC(t testing.TB, newPeer func(testing.TB, func(io.ReadWriter)) *Peer) *TNC {
	t.Helper()
	frames := make(chan kiss.Frame, 1<<16)
	return &TNC{Frames: frames, Peer: newPeer(t, func(conn io.ReadWriter) {
		for reader := kiss.NewReader(conn); ; {
			frame, err := reader.Read()
			if _, garbage := err.(kiss.Garbage); garbage {
				continue
			} else if err != nil {
				return
			}
			frames <- frame
		}
	})}
}

// Hear passes a packet, in TNC-2 text or "hex:", to the station.
func (tnc *TNC) Hear(channel int, packet string) {
	tnc.t.Helper()
	data, err := ax25.ParseText(packet)
	check(tnc.t, err)
	tnc.Write(kiss.Frame{Channel: channel, Data: data}.Append(nil))
}

// Next returns the next packet that the station sends, and skips other commands.
func (tnc *TNC) Next() (channel int, packet string) {
	tnc.t.Helper()
	for {
		if frame := Receive(tnc.t, tnc.Frames, "a frame at the TNC"); frame.Command == kiss.Data {
			return frame.Channel, ax25.Format(frame.Data)
		}
	}
}

// Expect fails the test unless this is the next packet that the station sends.
func (tnc *TNC) Expect(channel int, packet string) {
	tnc.t.Helper()
	if gotChannel, got := tnc.Next(); gotChannel != channel || got != packet {
		tnc.t.Fatalf("the TNC got %s on channel %d, want %s on channel %d", got, gotChannel, packet, channel)
	}
}
