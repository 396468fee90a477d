package logbook

import (
	"strings"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/core/transcript"
	"digid/internal/inspect/display"
	"digid/internal/replay"
)

// transcriptFormat counts seconds from each file's first event, so that every file replays on its own.
var transcriptFormat = format{
	fresh: true,
	heading: func(first core.Event) string {
		return transcript.StartLine(first.Time.Truncate(time.Millisecond)) + "\n"
	},
	text: func(e, first core.Event) string {
		e.Uptime -= first.Uptime
		if line, ok := replay.SentLine(e); ok {
			return line.String() + "\n"
		}
		d := e.Decision
		if d == nil || d.Resumed {
			return ""
		}
		line := transcript.Line{At: e.Uptime, Kind: transcript.Rx, Port: d.Port, Packet: d.Text()}
		if _, _, err := transcript.ParsePacket(line.Packet); err != nil {
			return "# " + line.String() + "\n"
		}
		return line.String() + "\n"
	},
}

// monitorFormat is what the terminal shows, with dates.
var monitorFormat = format{
	fresh: true,
	text:  func(e, _ core.Event) string { return e.Time.Format(time.DateOnly) + " " + display.Plain.Format(e) },
}

// tnc2Format is bare packets, heard or sent, without the CR that many end in.
var tnc2Format = format{
	text: func(e, _ core.Event) string {
		var frame ax25.Frame
		if d := e.Decision; d != nil && d.Packet != nil && !d.Resumed {
			frame = d.Packet.Frame
		} else if e.Sent != nil {
			frame = e.Sent.Frame
		}
		if !frame.IsAPRS() {
			return ""
		}
		return ax25.Escape(frame.Header()+":"+strings.ReplaceAll(frame.Info(), "\r", "")) + "\n"
	},
}
