package clients

import (
	"fmt"
	"slices"
	"strings"

	"digid/core/ax25"
	"digid/internal/driver/aprsis"
)

// maxSenders is how many of its clients' callsigns a server remembers.
const maxSenders = 64

// sender is a callsign that a client has sent from, and the channel that it last used.
type sender struct {
	call    string
	channel int
}

func (s *server) noteSender(call string, channel int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.senders = append(slices.DeleteFunc(s.senders, func(old sender) bool { return old.call == call }), sender{call, channel})
	s.senders = s.senders[max(0, len(s.senders)-maxSenders):]
}

// addressee returns whom a message is for, in upper case, or "".
func addressee(frame ax25.Frame) string {
	const end = len(":N0ABC-10 ")
	if info := frame.Info(); len(info) > end && info[0] == ':' && info[end] == ':' {
		return strings.ToUpper(strings.TrimRight(info[1:end], " "))
	}
	return ""
}

// addresseeChannel returns the channel of the client that a message is for, or -1. It needs the lock.
func (s *server) addresseeChannel(frame ax25.Frame) int {
	to := addressee(frame)
	for _, known := range s.senders {
		if strings.EqualFold(known.call, to) {
			return known.channel
		}
	}
	return -1
}

// deliver gives a message from the station or a client to its addressee, if that is here, as if it came from APRS-IS.
func (s *server) deliver(frame ax25.Frame) {
	s.mu.Lock()
	defer s.mu.Unlock()
	to := baseCall(addressee(frame))
	if to == "" || s.present() == 0 {
		return
	}
	if s.Type == APRSIS {
		frame.Path = nil
		line, _ := s.localLine(frame) // empty for what APRS-IS cannot carry
		for _, c := range s.clients {
			if baseCall(c.protocol.(*aprsisProtocol).call) == to {
				c.send([]byte(line))
			}
		}
	} else if channel, wrapped := s.addresseeChannel(frame), s.thirdParty(frame); channel >= 0 && wrapped.Validate() == nil {
		for _, c := range s.clients {
			c.send(c.protocol.encode(channel, wrapped, false))
		}
	}
}

// localLine is a packet that has entered APRS-IS at this station.
func (s *server) localLine(frame ax25.Frame) (string, error) {
	return aprsis.Line(frame, ",TCPIP*,qAC,"+s.Call.String())
}

// thirdParty makes a frame of a packet from APRS-IS, whose addresses seldom fit AX.25, as an IGate would send it.
func (s *server) thirdParty(f ax25.Frame) ax25.Frame {
	return ax25.NewUI(s.Call, s.Dest, nil, fmt.Sprintf("}%s>%s,TCPIP,%s*:%s", f.Source, f.Dest, s.Call, f.Info()))
}
