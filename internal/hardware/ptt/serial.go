package ptt

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"go.bug.st/serial"
)

// modemLines is the part of a serial port that PTT uses.
type modemLines interface {
	SetRTS(bool) error
	SetDTR(bool) error
	Close() error
}

// serialPool lets two radios share a serial port, one on RTS and one on DTR.
type serialPool struct {
	// open returns the port with both lines at the level idle.
	open func(path string, idle bool) (modemLines, error)

	mu    sync.Mutex
	ports []*serialPort
}

var serialPorts = &serialPool{open: openSerial}

type serialPort struct {
	path    string
	invert  bool
	claimed map[Method]bool // guarded by the pool's mu

	mu     sync.Mutex
	device modemLines // nil until needed, and after a failure
}

func (p *serialPool) claim(s Settings) (line, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	var port *serialPort
	for _, other := range p.ports {
		if resolve(other.path) == resolve(s.Device) {
			port = other
		}
	}
	switch {
	case port == nil:
		port = &serialPort{path: s.Device, invert: s.Invert, claimed: map[Method]bool{}}
		p.ports = append(p.ports, port)
	case port.claimed[s.Method]:
		return nil, fmt.Errorf("another port already uses %s there", strings.ToUpper(string(s.Method)))
	case port.invert != s.Invert:
		return nil, errors.New("RTS and DTR of one serial port must both be inverted or neither: they open and close together")
	}
	port.claimed[s.Method] = true
	return &serialLine{pool: p, port: port, signal: s.Method}, nil
}

func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

type serialLine struct {
	pool   *serialPool
	port   *serialPort
	signal Method
}

func (l *serialLine) set(keyed bool) (err error) {
	port := l.port
	port.mu.Lock()
	defer port.mu.Unlock()
	if port.device == nil {
		if port.device, err = l.pool.open(port.path, port.invert); err != nil {
			return err
		}
	}
	if l.signal == RTS {
		err = port.device.SetRTS(keyed != port.invert)
	} else {
		err = port.device.SetDTR(keyed != port.invert)
	}
	if err != nil {
		port.drop()
	}
	return err
}

func (l *serialLine) close() {
	l.pool.mu.Lock()
	defer l.pool.mu.Unlock()
	if delete(l.port.claimed, l.signal); len(l.port.claimed) > 0 {
		return
	}
	l.pool.ports = slices.DeleteFunc(l.pool.ports, func(p *serialPort) bool { return p == l.port })
	l.port.mu.Lock()
	defer l.port.mu.Unlock()
	l.port.drop()
}

// drop needs p.mu.
func (p *serialPort) drop() {
	if p.device != nil {
		_ = p.device.Close()
		p.device = nil
	}
}

func openSerial(path string, idle bool) (modemLines, error) {
	defer prepareLines(path, idle)()
	// Without InitialStatusBits both lines would start raised, which keys a radio.
	port, err := serial.Open(path, &serial.Mode{InitialStatusBits: &serial.ModemOutputBits{RTS: idle, DTR: idle}})
	var problem *serial.PortError
	switch {
	case err == nil:
		return port, nil
	case errors.As(err, &problem) && problem.Code() == serial.PermissionDenied:
		return nil, errors.New("permission denied; add this user to the group dialout")
	case errors.As(err, &problem) && problem.Code() == serial.InvalidSerialPort:
		return nil, fmt.Errorf("this is not a serial port with RTS and DTR lines (%w)", err)
	}
	return nil, err
}
