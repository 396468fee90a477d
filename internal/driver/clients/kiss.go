package clients

import (
	"errors"
	"io"

	"digid/core/ax25"
	"digid/internal/driver/kiss"
)

// kissProtocol plays a TNC. It ignores the commands that set TXDELAY and the
// like: channel access is the station's, and shared with the other clients.
type kissProtocol struct{ *server }

func (p kissProtocol) serve(in io.Reader) error {
	reader := kiss.NewReader(in)
	for {
		f, err := reader.Read()
		var garbage kiss.Garbage
		switch {
		case errors.Is(err, kiss.ErrTooLong):
			return misconduct("it sent " + err.Error())
		case errors.As(err, &garbage):
			p.link.Garbage(garbage.Error())
		case err != nil:
			return err
		case f.Command == kiss.Data:
			p.transmit(f.Channel, f.Data)
		}
	}
}

func (p kissProtocol) encode(channel int, frame ax25.Frame, sent bool) []byte {
	if sent && !p.ShowSent {
		return nil
	}
	return kiss.Frame{Channel: channel, Data: frame.Bytes()}.Append(nil)
}
