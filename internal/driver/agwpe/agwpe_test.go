package agwpe

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"

	"digid/core"
	"digid/internal/driver/stream"
	"digid/internal/test/fake"
	"digid/ports"
)

// The layout is the specification's. What follows the zero of a callsign is left over from before.
const sample = "\x01\x00\x00\x00M\x00\xcf\x00N0ABC-4\x00??NODES\x00\x00\x00\x00\x00\x03\x00\x00\x00\x00\x00\x00\x00\xffhi"

func TestLayout(t *testing.T) {
	want := Message{Port: 1, Kind: 'M', PID: 0xcf, From: "N0ABC-4", To: "NODES", Data: []byte("\xffhi")}
	if got, err := Read(strings.NewReader(sample)); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("read %+v, %v", got, err)
	}
	if got := string(want.Append(nil)); got != strings.Replace(sample, "??", "\x00\x00", 1) {
		t.Errorf("wrote %q", got)
	}
	if _, err := Read(strings.NewReader(strings.Repeat("\xff", 36))); !errors.Is(err, ErrTooLong) {
		t.Errorf("4 GB of data: %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(sample))
	f.Add(bytes.Repeat([]byte{0xff}, 36))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Read(bytes.NewReader(data))
		if err != nil {
			return
		}
		if again, err := Read(bytes.NewReader(m.Append(nil))); err != nil || !reflect.DeepEqual(again, m) || len(m.Data) > MaxData {
			t.Errorf("%+v came back as %+v, %v", m, again, err)
		}
	})
}

func TestPort(t *testing.T) {
	received := make(chan Message, 16)
	modem := fake.NewTCPPeer(t, func(conn io.ReadWriter) {
		for m, err := Read(conn); err == nil; m, err = Read(conn) {
			received <- m
		}
	})
	at := stream.Endpoint{Address: modem.Address}
	s := fake.NewStation(t, ports.Spec{Name: "a", Driver: Port{at, 0}}, ports.Spec{Name: "b", Driver: Port{at, 1}})
	const packet = "N0ABC>APRS:>hi"
	frame := fake.Frame(t, packet)
	s.Queue("b", core.OriginRepeat, packet)
	var last Message
	for _, kind := range []byte("kGK") {
		if last = fake.Receive(t, received, "a message"); last.Kind != kind {
			t.Fatalf("got %+v, want kind %c", last, kind)
		}
	}
	if last.Port != 1 || string(last.Data) != "\x10"+string(frame.Bytes()) {
		t.Errorf("sent %+v", last)
	}

	modem.Write(Message{Kind: 'G', Data: []byte("1;Port1 radio;")}.Append(nil))
	s.Await(ports.EventWarning, "no channel 1")
	modem.Write(Message{Kind: 'K'}.Append(nil))
	s.Await(ports.EventWarning, "a raw frame of 0 bytes")
	modem.Write(Raw(1, frame).Append(Raw(7, frame).Append(nil)))
	s.ExpectHeard("b", packet)
	modem.Write(bytes.Repeat([]byte{0xc0}, 36))
	s.Await(ports.EventDown, "is it a KISS port?")
	s.Await(ports.EventUp, "")
}
