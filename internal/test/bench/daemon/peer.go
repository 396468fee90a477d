package main

import (
	"bufio"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"digid/core/ax25"
	"digid/internal/driver/kiss"
)

const patience = 20 * time.Second

// program is a digipeater. Its configuration is a format for the TNC's port number.
type program struct {
	command       []string
	configuration string
	rules         string
}

const configurationFile = "station.conf"

// digidProgram has these rules, or with "" the standard ones.
func digidProgram(path, rules string) program {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	configuration := "callsign = 'N0DIG-1'\n[ports.1]\ntype = 'kiss-tcp'\naddress = '127.0.0.1:%d'\n"
	if rules != "" {
		configuration = "rules = 'own.lua'\n" + configuration
	}
	return program{[]string{path, "run", "-c", configurationFile}, configuration, rules}
}

func aprxProgram() program {
	return program{command: []string{"/usr/sbin/aprx", "-i", "-f", configurationFile}, configuration: `mycall N0DIG-1
<logging>
pidfile aprx.pid
</logging>
<interface>
tcp-device 127.0.0.1 %d KISS
tx-ok true
</interface>
<digipeater>
transmitter N0DIG-1
ratelimit 300 300
<source>
source N0DIG-1
ratelimit 300 300
</source>
</digipeater>
`}
}

// peer is a running digipeater, for which the benchmark is the TNC.
type peer struct {
	dir    string
	cmd    *exec.Cmd
	conn   net.Conn
	reader *bufio.Reader
}

func start(p program) (_ *peer, err error) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return nil, err
	}
	defer func() { _ = listener.Close() }()
	s := &peer{cmd: exec.Command(p.command[0], p.command[1:]...)}
	defer func() {
		if err != nil {
			s.stop()
		}
	}()
	if s.dir, err = os.MkdirTemp("", "digid-bench"); err != nil {
		return nil, err
	}
	configuration := fmt.Sprintf(p.configuration, listener.Addr().(*net.TCPAddr).Port)
	for name, text := range map[string]string{configurationFile: configuration, "own.lua": p.rules} {
		if err := os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o600); err != nil {
			return nil, err
		}
	}
	s.cmd.Dir = s.dir
	if err := s.cmd.Start(); err != nil {
		return nil, err
	}
	_ = listener.SetDeadline(time.Now().Add(patience))
	if s.conn, err = listener.Accept(); err != nil {
		return nil, fmt.Errorf("%s did not connect: %w", s.cmd.Path, err)
	}
	s.reader = bufio.NewReader(s.conn)
	return s, nil
}

// stop ignores errors: the measurement is over.
func (p *peer) stop() {
	if p.cmd.Process != nil {
		_ = p.cmd.Process.Kill()
		_ = p.cmd.Wait()
	}
	if p.conn != nil {
		_ = p.conn.Close()
	}
	_ = os.RemoveAll(p.dir)
}

// repeat returns the time until a frame with the packet's text comes back.
func (p *peer) repeat(packet string) (time.Duration, error) {
	data, err := ax25.ParseText(packet)
	if err != nil {
		return 0, err
	}
	const frameEnd = 0xc0
	_, info, _ := strings.Cut(packet, ":")
	frame := kiss.Frame{Data: data}.Append(nil)
	_ = p.conn.SetDeadline(time.Now().Add(patience))
	began := time.Now()
	_, err = p.conn.Write(frame)
	for back := ""; err == nil && !strings.Contains(back, info); {
		back, err = p.reader.ReadString(frameEnd)
	}
	if err != nil {
		return 0, fmt.Errorf("%s did not repeat %s: %w", p.cmd.Path, packet, err)
	}
	return time.Since(began), nil
}

// cpu is the time that all threads have run.
func (p *peer) cpu() (total time.Duration) {
	threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", p.cmd.Process.Pid))
	for _, path := range threads {
		total += time.Duration(numberAfter(path, ""))
	}
	return total
}

// resident is in megabytes.
func (p *peer) resident() float64 {
	return float64(numberAfter(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid), "VmRSS:")) * 1024 / 1e6
}

func numberAfter(path, label string) (n int64) {
	text, _ := os.ReadFile(path) // a thread may have ended
	_, rest, _ := strings.Cut(string(text), label)
	_, _ = fmt.Sscan(rest, &n)
	return n
}
