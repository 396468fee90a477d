package kiss

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/driver/stream"
	"digid/ports"
)

// commandPause lets a TNC act on one line of its init string before the next arrives.
const commandPause = 300 * time.Millisecond

// modeHint goes with what a TNC sends when it is at its command prompt, or at another speed.
const modeHint = "; is the TNC in KISS mode, at this speed?"

// Port is one radio of a KISS TNC.
type Port struct {
	stream.Endpoint
	Channel int
	// Init puts the TNC into KISS mode each time it is opened, and Exit is written when it
	// is closed on purpose. One of the ports that share the TNC is enough to give them.
	Init, Exit []string
	// Parameters are sent in this order after Init, and again whenever the TNC may have
	// missed or forgotten them. It keeps its own values for the rest.
	Parameters []Parameter
}

// Parameter is a setting of channel access, in the units of the specification.
type Parameter struct {
	Command Command
	Value   byte
}

// Device implements [ports.Driver].
func (p Port) Device() string { return "KISS TNC " + p.Place() }

// Conflict says why two ports of the same TNC cannot both be used, or returns nil.
func (p Port) Conflict(driver ports.Driver) error {
	other := driver.(Port)
	differ := func(a, b []string) bool { return len(a) > 0 && len(b) > 0 && !slices.Equal(a, b) }
	switch {
	case p.Channel == other.Channel:
		return fmt.Errorf("both are channel %d; give each radio of the TNC its own `channel`", p.Channel)
	case differ(p.Init, other.Init) || differ(p.Exit, other.Exit):
		return errors.New("their init or exit strings differ; give them once")
	}
	return p.Endpoint.Conflict(other.Endpoint)
}

// Run implements [ports.Driver].
func (p Port) Run(ctx context.Context, s *ports.Session) error {
	conn, err := p.Open(ctx)
	if err != nil {
		return err
	}
	t := newTNC(conn, s)
	s.Go(t.receive)
	s.Go(func() error {
		if err := t.start(ctx); err != nil {
			return err
		}
		t.minder.started(time.Now(), p.Path != "")
		s.Up()
		conn.Transmit(ctx, s, func(buffer []byte, link *ports.Link, frame ax25.Frame) []byte {
			return Frame{Channel: link.Driver().(Port).Channel, Data: frame.Bytes()}.Append(buffer)
		})
		return t.mind(ctx)
	})
	<-ctx.Done()
	if len(t.exit) > 0 && errors.Is(context.Cause(ctx), context.Canceled) {
		conn.CloseWith([]byte(strings.Join(t.exit, "")))
	} else {
		conn.Close()
	}
	return nil
}

// tnc is an open TNC with all its ports.
type tnc struct {
	conn       *stream.Conn
	first      *ports.Link // takes the blame for what belongs to no channel
	links      [Channels]*ports.Link
	init, exit []string
	parameters []byte

	minder minder
	wake   chan struct{} // tells of a chore
}

func newTNC(conn *stream.Conn, s *ports.Session) *tnc {
	t := &tnc{conn: conn, first: s.Links()[0], wake: make(chan struct{}, 1)}
	for _, link := range s.Links() {
		p := link.Driver().(Port)
		t.links[p.Channel] = link
		if len(p.Init) > 0 {
			t.init = p.Init
		}
		if len(p.Exit) > 0 {
			t.exit = p.Exit
		}
		for _, parameter := range p.Parameters {
			t.parameters = Frame{p.Channel, parameter.Command, []byte{parameter.Value}}.Append(t.parameters)
		}
	}
	return t
}

func (t *tnc) start(ctx context.Context) error {
	for _, command := range t.init {
		if _, err := t.conn.Write([]byte(command)); err != nil {
			return err
		}
		select {
		case <-time.After(commandPause):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return t.write(t.parameters)
}

func (t *tnc) write(data []byte) (err error) {
	if len(data) > 0 {
		_, err = t.conn.Write(data)
	}
	return err
}

// mind does the chores of the TNC until ctx ends.
func (t *tnc) mind(ctx context.Context) (err error) {
	tick := time.NewTicker(time.Second)
	defer tick.Stop()
	for err == nil {
		select {
		case <-ctx.Done():
			return nil
		case <-tick.C:
		case <-t.wake:
		}
		err = t.do(ctx, t.minder.due(time.Now()))
	}
	return err
}

func (t *tnc) do(ctx context.Context, c chores) error {
	t.showStuck(c.stuck)
	switch {
	case c.atPrompt && len(t.init) > 0:
		t.first.Warn("the TNC shows its command prompt, so it is not in KISS mode; it gets the port's init again")
		err := t.start(ctx)
		t.minder.started(time.Now(), false)
		return err
	case c.atPrompt:
		t.first.Warn(`the TNC shows its command prompt, so it is not in KISS mode; many need init = ["KISS ON", "RESTART"]`)
	case c.notKISS:
		t.first.Garbage("input that is in no KISS frame" + modeHint)
	}
	var data []byte
	if c.parameters {
		data = t.parameters
	}
	if c.probe {
		data = slices.Concat(data, probe)
	}
	return t.write(data)
}

func (t *tnc) showStuck(stuck bool) {
	fault := ""
	if stuck {
		fault = "the TNC has shown its command prompt, and has sent no KISS frame since"
	}
	for _, link := range t.links {
		if link != nil {
			link.SetFault(fault)
		}
	}
}

// Read shows the minder all that comes in.
func (t *tnc) Read(p []byte) (int, error) {
	n, err := t.conn.Read(p)
	t.minder.input(time.Now(), p[:n])
	return n, err
}

func (t *tnc) receive() error {
	reader := NewReader(t)
	var warned [Channels]bool
	for {
		f, err := reader.Read()
		if garbage, ok := err.(Garbage); ok {
			t.notAFrame(garbage.Error())
			continue
		}
		switch {
		case err != nil:
			return err
		case f.Command == SetHardware: // some TNCs report their battery or levels so
		case f.Command != Data || len(f.Data) < ax25.MinFrame:
			t.notAFrame(fmt.Sprintf("%d bytes that are no KISS data frame", 1+len(f.Data)))
			continue
		case t.links[f.Channel] != nil:
			t.links[f.Channel].Hear(core.Reception{Data: f.Data})
		case !isAX25(f.Data):
			t.first.Garbage("a KISS frame that is no AX.25")
			continue
		case !warned[f.Channel]:
			warned[f.Channel] = true
			t.first.Warn("the TNC hears frames on channel %d, which no port uses", f.Channel)
		}
		if t.minder.frame(time.Now()) {
			select {
			case t.wake <- struct{}{}:
			default:
			}
		}
	}
}

func (t *tnc) notAFrame(what string) {
	t.minder.garbage()
	t.first.Garbage(what + modeHint)
}

func isAX25(data []byte) bool {
	f, err := ax25.Parse(data)
	return err == nil && f.Validate() == nil
}
