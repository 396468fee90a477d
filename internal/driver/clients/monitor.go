package clients

import (
	"fmt"
	"strings"
	"time"

	"digid/core/ax25"
	"digid/internal/driver/agwpe"
)

// monitorMessage describes a frame as AGWPE does:
//
//	1:Fm N0ABC To APRS Via N0DIG*,WIDE2-1 <UI pid=F0 Len=6 >[12:00:00]
//
// and then, after a CR, the information field as it is.
func monitorMessage(channel int, f ax25.Frame, sent bool, now time.Time) agwpe.Message {
	text := fmt.Appendf(nil, " %d:Fm %s To %s ", channel+1, f.Source, f.Dest)
	if _, path, ok := strings.Cut(f.Header(), ","); ok {
		text = fmt.Appendf(text, "Via %s ", path)
	}
	kind, control := describeControl(f)
	text = fmt.Appendf(text, "<%s>[%s]\r", control, now.Format(time.TimeOnly))
	c := f.Control()
	if c.HasPID {
		text = append(append(text, c.Info...), '\r')
	}
	if sent {
		kind = 'T'
	}
	return agwpe.Message{
		Port: uint8(channel), Kind: kind, PID: c.PID,
		From: f.Source.String(), To: f.Dest.String(), Data: append(text, 0),
	}
}

// describeControl returns the kind of message for a frame that was heard, and the text between its brackets.
func describeControl(f ax25.Frame) (kind byte, text string) {
	c, poll := f.Control(), ""
	if c.PollFinal {
		poll = "P "
		if f.Source.Marked && !f.Dest.Marked {
			poll = "F "
		}
	}
	switch {
	case f.IsUI():
		return 'U', fmt.Sprintf("UI pid=%02X Len=%d ", c.PID, len(c.Info))
	case c.Sent >= 0:
		return 'I', fmt.Sprintf("I %sR%d S%d pid=%02X Len=%d ", poll, c.Received, c.Sent, c.PID, len(c.Info))
	case c.Received >= 0:
		return 'S', fmt.Sprintf("%s %sR%d ", f.Type(), poll, c.Received)
	}
	return 'S', strings.TrimSpace(f.Type() + " " + poll)
}
