// Package replay runs a station's real engine and scripts on a virtual clock,
// with no device, socket or stored state. Two runs give the same result.
package replay

import (
	"errors"
	"fmt"
	"io"
	"time"

	"digid/core"
	"digid/core/transcript"
	"digid/internal/config"
	"digid/internal/text/suggest"
	"digid/internal/text/textfile"
	"digid/rules"
)

// Options says how to run a station. Every field may be left out.
type Options struct {
	// Observe is told of all that happens.
	Observe func(core.Event)
	// ReadFile reads the scripts, in place of the disk.
	ReadFile   func(path string) ([]byte, error)
	NoPrograms bool
	// noSecrets says that no option holds a key, so a request may be shown whole.
	noSecrets bool
	// Deadline, unless zero, is the real time at which Play gives up.
	Deadline time.Time
	// CopyOf is a host whose stores the scripts start with.
	CopyOf *rules.Host
	// StandIn gives the results of programs and requests.
	StandIn func(rules.OutsideCall) (rules.OutsideReply, bool)
	// Prepare is called before the scripts start.
	Prepare func(*core.Engine)
}

// Station is a station on a virtual clock.
type Station struct {
	Engine *core.Engine
	Rules  *rules.Set
	host   *rules.Host
	exited bool

	// zero is the time of day at second 0.
	zero, deadline time.Time
}

// Open loads the scripts of a configuration and starts the station at second 0.
func Open(c *config.Config, start time.Time, options Options) (*Station, error) {
	s := &Station{zero: start, deadline: options.Deadline}
	s.Engine = core.New(core.Environment{
		Clock:    func(uptime time.Duration) time.Time { return s.zero.Add(uptime) },
		Transmit: func(core.Transmission) error { return nil },
		Observe: func(e core.Event) {
			if options.Observe != nil && !s.exited {
				options.Observe(e)
			}
		},
	})
	s.host = rules.NewHost(s.Engine, rules.HostOptions{
		Dir: c.Dir, CopyOf: options.CopyOf, StandIn: options.StandIn, NoPrograms: options.NoPrograms, Exit: func(int) { s.exited = true },
	})
	sources := c.Sources(options.ReadFile)
	sources.Now = start
	var err error
	if s.Rules, err = s.host.Load(sources); err != nil {
		return nil, err
	}
	if options.Prepare != nil {
		options.Prepare(s.Engine)
	}
	s.Engine.Configure(c.Settings, s.Rules)
	for _, port := range c.Settings.Ports {
		s.Engine.SetUp(port.Name, true)
	}
	return s, nil
}

// Close stops the scripts. What they would send at the end is not part of a replay.
func (s *Station) Close() {
	s.exited = true
	s.Engine.Stop()
	s.host.Close()
}

// Play moves the clock to a line and lets the port hear an rx line, or types a console line.
func (s *Station) Play(line transcript.Line) error {
	if line.Kind == transcript.Rx {
		if err := s.checkPort(line.Port); err != nil {
			return err
		}
	}
	if err := s.RunTo(line.At); err != nil {
		return err
	}
	if line.Kind == transcript.Console && !s.exited {
		return s.typeCommand(line.Packet)
	} else if line.Kind == transcript.Rx && !s.exited {
		s.Engine.Hear(core.Reception{Port: line.Port, Data: line.Data, Text: line.Text})
	}
	return nil
}

// RunTo lets the station run until a time since its start.
func (s *Station) RunTo(end time.Duration) error {
	for at := time.Duration(-1); at < end && !s.exited; s.Engine.Advance(at) {
		if !s.deadline.IsZero() && time.Now().After(s.deadline) {
			return errors.New("the replay takes too long")
		}
		at = end
		if due, ok := s.Engine.Next(); ok {
			at = min(at, due)
		}
	}
	return nil
}

// SetClock sets the time of day, and leaves the time since the start alone.
func (s *Station) SetClock(now time.Time) { s.zero = now.Add(-s.Engine.Uptime()) }

// SetDeadline replaces that of the options.
func (s *Station) SetDeadline(deadline time.Time) { s.deadline = deadline }

func (s *Station) checkPort(name string) error {
	if _, ok := s.Engine.Port(name); ok {
		return nil
	}
	var names []string
	for _, p := range s.Engine.Settings().Ports {
		names = append(names, p.Name)
	}
	return fmt.Errorf("no port %q; the ports are %s", name, suggest.List(names))
}

// lookAhead is how many lines are read early, since the answer to a request is written after what causes it.
const lookAhead = 64

// Run plays a whole transcript, in any usual encoding, and hands each line that it expects to expected, which may be nil.
func Run(c *config.Config, name string, input io.Reader, options Options, expected func(transcript.Line)) error {
	return run(c, name, input, options, expected, &answers{})
}

func run(c *config.Config, name string, input io.Reader, options Options, expected func(transcript.Line), given *answers) error {
	reader, ahead := transcript.NewReader(name, textfile.NewReader(input)), make(chan transcript.Line, lookAhead)
	var readErr error
	read := func() {
		for readErr == nil && len(ahead) < lookAhead {
			var line transcript.Line
			if line, readErr = reader.Next(); readErr == nil {
				given.add(line)
				ahead <- line
			}
		}
	}
	read()
	options.StandIn, options.Prepare = given.find, func(engine *core.Engine) { given.now = engine.Uptime }
	s, err := Open(c, reader.Start(), options)
	if err != nil {
		return err
	}
	defer s.Close()
	for ; len(ahead) > 0; read() {
		line := <-ahead
		if (line.Kind == transcript.Tx || line.Kind == transcript.Shows) && expected != nil {
			expected(line)
		}
		if err := s.Play(line); err != nil {
			return fmt.Errorf("%s:%d: %w", name, line.Number, err)
		}
	}
	if errors.Is(readErr, io.EOF) {
		return nil
	}
	return readErr
}

// SentLine returns the tx line for an event, if it is a transmission.
func SentLine(e core.Event) (transcript.Line, bool) {
	if e.Sent == nil {
		return transcript.Line{}, false
	}
	return transcript.Line{At: e.Uptime, Kind: transcript.Tx, Port: e.Sent.Port, Packet: e.Sent.Frame.String()}, true
}
