package clients

import (
	"fmt"
	"slices"
	"strings"

	"digid/core/ax25"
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

// addresseeChannel returns the channel of the client that a message is for, or -1. It needs the lock.
func (s *server) addresseeChannel(frame ax25.Frame) int {
	const end = len(":N0ABC-10 ")
	if info := frame.Info(); len(info) > end && info[0] == ':' && info[end] == ':' {
		for _, known := range s.senders {
			if strings.EqualFold(known.call, strings.TrimRight(info[1:end], " ")) {
				return known.channel
			}
		}
	}
	return -1
}

// thirdParty makes a frame of a packet from APRS-IS, whose addresses seldom fit AX.25, as an IGate would send it.
func (s *server) thirdParty(f ax25.Frame) ax25.Frame {
	return ax25.NewUI(s.Call, s.Dest, nil, fmt.Sprintf("}%s>%s,TCPIP,%s*:%s", f.Source, f.Dest, s.Call, f.Info()))
}
