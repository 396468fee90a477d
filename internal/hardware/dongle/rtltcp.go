package dongle

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"time"
)

// The server greets with 12 bytes: "RTL0", its tuner and its number of gains. Samples in cu8 follow.
// A command is one byte and a 32-bit number with its highest byte first.
const (
	greeting     = "RTL0"
	greetingSize = 12

	setCenter     = 1
	setRate       = 2
	setManualGain = 3
	setGain       = 4 // in tenths of a dB
	setPPM        = 5
	setDigitalAGC = 8

	greetingTimeout = 5 * time.Second
)

// CheckRTL says why an RTL-SDR cannot take these settings.
func (s Settings) CheckRTL() error {
	if s.Rate <= 225000 || s.Rate > 300000 && s.Rate <= 900000 {
		return fmt.Errorf("an RTL-SDR has no rate of %d; it takes 225001 to 300000, and 900001 to 3200000", s.Rate)
	}
	if s.Center > math.MaxUint32 {
		return fmt.Errorf("rtl_tcp cannot tune to %s", Megahertz(s.Center))
	}
	return nil
}

func (s Settings) dial(ctx context.Context) (io.ReadCloser, error) {
	conn, err := (&net.Dialer{Timeout: greetingTimeout}).DialContext(ctx, "tcp", s.Address)
	if err != nil {
		return nil, err
	}
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	if err := s.greet(conn); err != nil {
		_ = conn.Close()
		return nil, err
	}
	return conn, nil
}

func (s Settings) greet(conn net.Conn) error {
	if err := conn.SetDeadline(time.Now().Add(greetingTimeout)); err != nil {
		return err
	}
	if err := readGreeting(conn); err != nil {
		return err
	}
	var commands []byte
	add := func(command byte, value int64) {
		commands = binary.BigEndian.AppendUint32(append(commands, command), uint32(value))
	}
	add(setRate, int64(s.Rate))
	add(setPPM, int64(math.Round(s.PPM)))
	add(setCenter, s.Center)
	add(setDigitalAGC, 0)
	if s.Gain == AutoGain {
		add(setManualGain, 0)
	} else {
		add(setManualGain, 1)
		add(setGain, int64(math.Round(10*s.Gain)))
	}
	if _, err := conn.Write(commands); err != nil {
		return err
	}
	return conn.SetDeadline(time.Time{})
}

func readGreeting(r io.Reader) error {
	var got [greetingSize]byte
	n, err := io.ReadFull(r, got[:])
	switch {
	case n >= len(greeting) && string(got[:len(greeting)]) != greeting:
		return errors.New("the server is not rtl_tcp; check the address")
	case err != nil:
		return fmt.Errorf("rtl_tcp did not greet; it serves one program at a time: %w", err)
	}
	return nil
}
