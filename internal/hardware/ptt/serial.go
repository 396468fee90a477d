package ptt

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
)

// linger is how long a serial port stays open after its last radio has let go. Each opening raises
// RTS and DTR, so a port that is retried for want of its sound card, or is reloaded, must find it open.
const linger = 10 * time.Second

var (
	errSerialPermission = errors.New("permission denied; add this user to the group dialout")
	errNoModemLines     = errors.New("this is not a serial port with RTS and DTR lines")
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
	path   string
	invert bool

	// Guarded by the pool's mu.
	claimed map[Method]bool
	freed   time.Time // when a claim last ended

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
	if port != nil && len(port.claimed) == 0 && port.invert != s.Invert {
		p.remove(port)
		port = nil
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
	return &serialLine{pool: p, port: port, path: s.Device, signal: s.Method}, nil
}

// remove needs p.mu.
func (p *serialPool) remove(port *serialPort) {
	p.ports = slices.DeleteFunc(p.ports, func(other *serialPort) bool { return other == port })
	port.mu.Lock()
	defer port.mu.Unlock()
	port.drop()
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
	path   string // as this radio names the port
	signal Method
}

func (l *serialLine) set(keyed bool) (err error) {
	port := l.port
	port.mu.Lock()
	defer port.mu.Unlock()
	if port.device == nil {
		if port.device, err = l.pool.open(l.path, port.invert); err != nil {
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
	delete(l.port.claimed, l.signal)
	l.port.freed = time.Now()
	time.AfterFunc(linger, func() {
		l.pool.mu.Lock()
		defer l.pool.mu.Unlock()
		if len(l.port.claimed) == 0 && time.Since(l.port.freed) >= linger {
			l.pool.remove(l.port)
		}
	})
}

// drop needs p.mu.
func (p *serialPort) drop() {
	if p.device != nil {
		_ = p.device.Close()
		p.device = nil
	}
}
