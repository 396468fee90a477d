// Package scripted is the driver of the ports whose type is written in Lua. It has the device, and the script the protocol.
package scripted

import (
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"digid/core"
	"digid/internal/driver/stream"
	"digid/internal/program"
	"digid/ports"
	"digid/rules"
)

const maxLine, readSize = 4096, 1024

// textPause follows each packet of a text mode, so that the modem has gone back to receiving before the next.
const textPause = time.Second

// Port is a script on a serial line, a TCP connection or, if Command is set, a program.
type Port struct {
	stream.Endpoint
	Command string
	Script  rules.PortScript
}

// Place returns the address, the path or the command.
func (p Port) Place() string { return p.Endpoint.Place() + p.Command }

// Device implements [ports.Driver].
func (p Port) Device() string { return p.Script.Type + " port at " + p.Place() }

type device interface {
	io.ReadWriter
	Close()
}

func (p Port) open(ctx context.Context) (device, error) {
	if p.Command != "" {
		return program.OpenPipe(p.Script.Dir, p.Command)
	}
	return p.Open(ctx)
}

// Run implements [ports.Driver]. Each session has a fresh state of the script.
func (p Port) Run(ctx context.Context, s *ports.Session) error {
	c := &connection{link: s.Links()[0]}
	var err error
	if c.codec, err = p.Script.Load(nil, nil, func(_ core.Level, text string) { c.link.Warn("%s", text) }); err != nil {
		return err
	}
	if c.device, err = p.open(ctx); err != nil {
		return err
	}
	defer c.device.Close()
	defer context.AfterFunc(ctx, c.device.Close)()
	greeting, err := c.codec.Open()
	if err == nil {
		err = c.write(greeting)
	}
	if err != nil {
		return err
	}
	s.Up()
	s.Go(c.receive)
	s.Go(func() (err error) {
		for err == nil && c.link.Wait(ctx) {
			err = c.sendNext(ctx)
		}
		return err
	})
	<-ctx.Done()
	return nil
}

type connection struct {
	link   *ports.Link
	device device

	// calling is held while the script runs, and writing while its bytes go out.
	calling, writing sync.Mutex
	codec            *rules.PortCodec
}

func (c *connection) write(data []byte) (err error) {
	if len(data) > 0 {
		c.writing.Lock()
		defer c.writing.Unlock()
		_, err = c.device.Write(data)
	}
	return err
}

func (c *connection) receive() error {
	next := stream.NewLines(c.device, "\r\n", maxLine).Read
	if !c.codec.Lines {
		buffer := make([]byte, readSize)
		next = func() (string, error) {
			n, err := c.device.Read(buffer)
			return string(buffer[:n]), err
		}
	}
	for {
		input, err := next()
		if errors.Is(err, stream.ErrLongLine) {
			c.link.Garbage(err.Error())
			continue
		} else if err != nil {
			return err
		}
		c.calling.Lock()
		heard, reply, err := c.codec.Receive(input)
		c.calling.Unlock()
		if errors.Is(err, rules.ErrPortScript) {
			return err
		} else if err != nil {
			c.link.Garbage("input that is no packet: " + err.Error())
		}
		for _, r := range heard {
			c.link.Hear(r)
		}
		if err := c.write(reply); err != nil {
			return err
		}
	}
}

// sendNext ends the session only if the device or the script is broken. A frame that the script refuses is dropped.
func (c *connection) sendNext(ctx context.Context) error {
	t, ok := c.link.Take()
	if !ok {
		return nil
	}
	c.calling.Lock()
	data, err := c.codec.Send(t)
	c.calling.Unlock()
	refused := err != nil && !errors.Is(err, rules.ErrPortScript)
	if err == nil {
		err = c.write(data)
	}
	if c.link.Finish(err); refused {
		return nil
	}
	if err == nil && c.codec.Text != nil {
		// A slow modem would take minutes of text at once. In the queue, frames grow too old and a mute recalls them.
		select {
		case <-time.After(c.codec.Text.Airtime(t.Frame) + textPause):
		case <-ctx.Done():
		}
	}
	return err
}
