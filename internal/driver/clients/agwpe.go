package clients

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"time"

	"digid/core/ax25"
	"digid/internal/driver/agwpe"
)

// agwpeVersion is 2000.78, the release that the specification describes.
var agwpeVersion = []byte{0xd0, 0x07, 0, 0, 78, 0, 0, 0}

// agwpeProtocol plays the AGW Packet Engine, without its connected mode.
type agwpeProtocol struct {
	*server
	client       *client
	monitor, raw atomic.Bool
}

func (p *agwpeProtocol) serve(in io.Reader) error {
	buffered := bufio.NewReader(in)
	for {
		m, err := agwpe.Read(buffered)
		if errors.Is(err, agwpe.ErrTooLong) {
			return misconduct("it announced " + err.Error())
		} else if err != nil {
			return err
		}
		p.handle(m)
	}
}

func (p *agwpeProtocol) handle(m agwpe.Message) {
	reply := func(data []byte) {
		m.Data = data
		p.client.send(m.Append(nil))
	}
	switch m.Kind {
	case 'R':
		reply(agwpeVersion)
	case 'G':
		reply(p.radioList())
	case 'g':
		reply(p.capabilities(int(m.Port)))
	case 'X': // register a callsign, which only connected mode would need
		reply([]byte{1})
	case 'y', 'Y': // frames outstanding: each is handed to the station as it comes
		reply(make([]byte, 4))
	case 'm':
		p.monitor.Store(!p.monitor.Load())
	case 'k':
		p.raw.Store(!p.raw.Load())
	case 'K':
		p.transmit(int(m.Port), m.Data[min(1, len(m.Data)):])
	case 'M', 'V':
		if frame, err := unproto(m); err != nil {
			p.link.Garbage("a client's frame: " + err.Error())
		} else {
			p.transmit(int(m.Port), frame.Bytes())
		}
	case 'C', 'v', 'c':
		p.link.Warn("the client at %s asked for a connection, which needs a program that uses raw frames or KISS", p.client.name)
		m.Kind, m.From, m.To = 'd', m.To, m.From
		reply([]byte("*** DISCONNECTED RETRYOUT With " + m.From + "\r\x00"))
	}
}

func (p *agwpeProtocol) radioList() []byte {
	list := fmt.Appendf(nil, "%d;", len(p.Radios))
	for i, radio := range p.Radios {
		list = fmt.Appendf(list, "Port%d with %s;", i+1, strings.ReplaceAll(radio.Port, ";", ","))
	}
	return append(list, 0)
}

// capabilities gives the speed (0 is 1200 baud, 1 is 2400 and so on) and TXDELAY.
// The other fields are 0 or, for the traffic level, "not measured".
func (p *agwpeProtocol) capabilities(channel int) []byte {
	data := make([]byte, 12)
	data[1] = 0xff
	if channel < len(p.Radios) {
		radio := p.Radios[channel]
		for baud := 2400; baud <= radio.Baud; baud *= 2 {
			data[0]++
		}
		data[2] = byte(min(radio.TXDelay/(10*time.Millisecond), 255))
	}
	return data
}

// unproto builds the UI frame of an 'M' message, or of a 'V', whose data starts with the path.
func unproto(m agwpe.Message) (ax25.Frame, error) {
	names, info := []string{m.From, m.To}, m.Data
	if m.Kind == 'V' {
		if len(info) == 0 || len(info) < 1+int(info[0])*agwpe.CallLen {
			return ax25.Frame{}, errors.New("its path is cut short")
		}
		count := int(info[0])
		for info = info[1:]; count > 0; count, info = count-1, info[agwpe.CallLen:] {
			names = append(names, agwpe.Call(info[:agwpe.CallLen]))
		}
	}
	addresses := make([]ax25.Address, len(names))
	for i, name := range names {
		name, used := strings.CutSuffix(name, "*")
		var err error
		if addresses[i], err = ax25.ParseAddress(name); err != nil {
			return ax25.Frame{}, err
		}
		for j := 2; used && j <= i; j++ {
			addresses[j].Marked = true
		}
	}
	frame := ax25.NewUI(addresses[0], addresses[1], addresses[2:], string(info))
	if m.PID != 0 {
		frame.Body = frame.Body[:1] + string([]byte{m.PID}) + frame.Body[2:]
	}
	return frame, nil
}

func (p *agwpeProtocol) encode(channel int, frame ax25.Frame, sent bool) []byte {
	var data []byte
	if p.monitor.Load() {
		data = monitorMessage(channel, frame, sent, time.Now()).Append(data)
	}
	if p.raw.Load() && (!sent || p.ShowSent) {
		data = agwpe.Raw(uint8(channel), frame).Append(data)
	}
	return data
}
