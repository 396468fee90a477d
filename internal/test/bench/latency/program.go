package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"digid/core/ax25"
	"digid/internal/driver/kiss"
)

const heardFile, configurationFile = "heard.raw", "station.conf"

// program is a digipeater that transmits as soon as it finds the channel clear.
// Its configuration is a format for the number of its KISS port.
type program struct {
	name          string
	command       []string
	configuration string
}

func direWolf() program {
	return program{"Dire Wolf", []string{"direwolf", "-t", "0", "-c", configurationFile}, `ADEVICE radio
ARATE 48000
ACHANNELS 1
CHANNEL 0
MYCALL N0DIG-1
MODEM 1200
PERSIST 255
SLOTTIME 0
TXDELAY 10
TXTAIL 3
AGWPORT 0
KISSPORT %d
DIGIPEAT 0 0 ^WIDE[3-7]-[1-7]$ ^WIDE[12]-[12]$
`}
}

func digid(name, path string) program {
	return program{name, []string{path, "run", "-c", configurationFile}, `callsign = "N0DIG-1"
[ports.vhf]
type = "sound"
device = "radio"
ptt = "vox"
persistence = 255
txdelay = "100ms"
[clients.kiss]
type = "kiss-tcp"
listen = "127.0.0.1:%d"
`}
}

// run returns when each of the program's transmissions began.
func (p program) run(home string, c *channel, epoch time.Time) (onsets []time.Duration, err error) {
	dir, err := os.MkdirTemp(home, "station")
	if err != nil {
		return nil, err
	}
	port, err := freePort()
	if err != nil {
		return nil, err
	}
	if err := os.WriteFile(filepath.Join(dir, configurationFile), fmt.Appendf(nil, p.configuration, port), 0o600); err != nil {
		return nil, err
	}
	noted := filepath.Join(dir, "onsets")
	cmd := exec.Command(p.command[0], p.command[1:]...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "HOME="+home, "CARD_HEARD="+filepath.Join(home, heardFile), "CARD_ONSETS="+noted, fmt.Sprint("CARD_EPOCH=", epoch.Unix()))
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	defer func() { _, _ = cmd.Process.Kill(), cmd.Wait() }()
	if err := sendDuringCarriers(port, c, epoch); err != nil {
		return nil, err
	}
	time.Sleep(time.Until(epoch.Add(duration(len(c.audio) / 2))))
	text, err := os.ReadFile(noted)
	for field := range strings.FieldsSeq(string(text)) {
		frame, problem := strconv.Atoi(field)
		onsets, err = append(onsets, duration(frame)), errors.Join(err, problem)
	}
	return onsets, err
}

// sendDuringCarriers is a client whose frames come ever later after another station has begun.
func sendDuringCarriers(port int, c *channel, epoch time.Time) error {
	time.Sleep(time.Until(epoch.Add(startUp - 2*time.Second)))
	conn, err := net.Dial("tcp", fmt.Sprint("127.0.0.1:", port))
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	for i, b := range c.carriers {
		frame, err := ax25.ParseText(fmt.Sprintf("N0DEF>APRS:>%d", i))
		if err != nil {
			return err
		}
		time.Sleep(time.Until(epoch.Add(b.start + time.Duration(i)*step)))
		if _, err := conn.Write(kiss.Frame{Data: frame}.Append(nil)); err != nil {
			return err
		}
	}
	time.Sleep(spacing) // closing with the heard frames unread resets the connection, and could lose the last
	return nil
}

// freePort stays below the ports that the system hands out, most of which Dire Wolf refuses.
func freePort() (port int, err error) {
	for range 20 {
		var listener net.Listener
		port = 20000 + rand.IntN(10000)
		if listener, err = net.Listen("tcp", fmt.Sprint("127.0.0.1:", port)); err == nil {
			return port, listener.Close()
		}
	}
	return 0, err
}
