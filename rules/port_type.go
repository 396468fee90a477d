package rules

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/core/ax25"
	"digid/rules/internal/luavm"
	"digid/scripts"
)

// portMembers is what the table digi has for a type of port, which runs on another goroutine than the engine and knows
// nothing of the station.
var portMembers = []string{
	"call", "version", "options", "bad_option", "fields", "seconds", "packet", "unescape", "patterns", "json", "log", "warn",
}

// maxPortOutput bounds the bytes and the packets that one call of a type of port may give.
const maxPortOutput, maxPortPackets = 64 << 10, 64

// PortScript is a type of port that is written in Lua, with the options of one port. It is plain data.
type PortScript struct {
	Type    string
	Dir     string
	Call    ax25.Address
	Options map[string]any
	// Files holds the text of each of the station's files that the script has read, by path.
	Files map[string]string
}

// PortCodec turns the bytes of a device into packets and back. It belongs to one goroutine at a time.
type PortCodec struct {
	// Lines says that Receive wants whole lines, and Transmits that the port can send.
	Lines, Transmits bool
	// Text is nil unless the type has a text_mode.
	Text *core.TextMode

	script              *script
	open, receive, send *lua.LFunction
	output              []byte
}

// BuiltinPortTypes names the types of port in Lua that come with digid.
func BuiltinPortTypes() (names []string) {
	files, _ := fs.Glob(scripts.Files, "ports/*.lua") // the pattern is valid
	for _, file := range files {
		names = append(names, strings.TrimSuffix(path.Base(file), ".lua"))
	}
	return names
}

// Load runs ports/TYPE.lua of the station, or addons/TYPE/port.lua, or a built-in type. If none of them exists, the error
// is [fs.ErrNotExist]. If read is not nil, Load reads the files with it and saves them in p.Files. If read is nil, Load
// takes the files from p.Files, and the argument where may be nil too.
func (p *PortScript) Load(read func(string) ([]byte, error), where func(option string) string, log func(core.Level, string)) (*PortCodec, error) {
	if err := luavm.Check(); err != nil {
		return nil, err
	}
	if where == nil {
		where = func(string) string { return "the configuration" }
	}
	set := &Set{host: &Host{options: HostOptions{Dir: p.Dir}}, sources: Sources{Settings: core.Settings{Call: p.Call}}}
	sc := set.newScript(origin{
		name: p.Type, addon: &Addon{Name: p.Type, Options: p.Options, Where: where}, now: time.Now(), portLog: log,
		read: func(path string) ([]byte, error) {
			if text, ok := p.Files[path]; ok {
				return []byte(text), nil
			} else if read == nil {
				return nil, fs.ErrNotExist
			}
			data, err := read(path)
			if err == nil {
				p.Files[path] = string(data)
			}
			return data, err
		},
	})
	code, err := sc.compile("ports/" + p.Type + ".lua")
	if errors.Is(err, fs.ErrNotExist) {
		sc.folder = "addons/" + p.Type
		code, err = sc.compile(sc.folder + "/port.lua")
	}
	if errors.Is(err, fs.ErrNotExist) {
		sc.folder = ""
		code, err = builtin(scripts.Files, "", "ports/"+p.Type+".lua")
	}
	if err != nil {
		return nil, err
	}
	c := &PortCodec{script: sc}
	sc.file = code.name
	results, err := sc.vm.CallWithin(loadLimit, sc.vm.Load(code.chunk))
	if err = sc.reviewed(sc.explain(err)); err == nil {
		err = cmp.Or(c.define(append(results, lua.LNil)[0]), sc.unaskedOptions())
	}
	return c, err
}

func (c *PortCodec) define(definition lua.LValue) error {
	sc := c.script
	_, err := sc.vm.Call(sc.function(func(_ *script, L *lua.LState) int {
		args := readFields(L, "a type of port", definition, "receive", "send", "open", "lines", "text_mode")
		c.open, c.receive, c.send, c.Lines = args.function("open"), args.function("receive"), args.function("send"), args.flag("lines", false)
		if c.Transmits = c.send != nil; c.receive == nil {
			L.RaiseError("a type of port must return a table with a function receive")
		}
		if args.has("text_mode") {
			c.Text = readTextMode(L, args.get("text_mode"))
		}
		return 0
	}))
	if err != nil {
		return fmt.Errorf("%s: %w", sc.file, err)
	}
	for _, fn := range []*lua.LFunction{c.open, c.receive, c.send} {
		sc.keep(fn)
	}
	return nil
}

func (sc *script) isPort() bool { return sc.origin.portLog != nil }

// members returns what the script's table digi holds.
func (sc *script) members() map[string]any {
	all := digiMembers()
	if sc.isPort() {
		maps.DeleteFunc(all, func(name string, _ any) bool { return !slices.Contains(portMembers, name) })
	}
	return all
}

// ErrPortScript is wrapped in the error of a call after which the script should be loaded again.
var ErrPortScript = errors.New("the port's script was stopped")

// call returns the function's first two results. What it has written is discarded if it fails.
func (c *PortCodec) call(fn *lua.LFunction, args ...any) (first, second lua.LValue, err error) {
	sc := c.script
	sc.origin.uptime += time.Since(sc.origin.now)
	sc.origin.now, c.output = time.Now(), nil
	results, err := sc.vm.Call(fn, sc.values(args)...)
	if err = cmp.Or(err, sc.vm.Full()); err != nil {
		if c.output = nil; limitOf(err) != nil || sc.vm.Full() != nil {
			return lua.LNil, lua.LNil, fmt.Errorf("%w: %w", ErrPortScript, sc.explain(err))
		}
		return lua.LNil, lua.LNil, sc.explain(err)
	}
	results = append(results, lua.LNil, lua.LNil)
	return results[0], results[1], nil
}

func (c *PortCodec) writer() *lua.LFunction {
	return c.script.function(func(sc *script, L *lua.LState) int {
		if c.output = append(c.output, L.CheckString(1)...); len(c.output) > maxPortOutput {
			sc.vm.Stop("more than %d bytes are written at once; is there an endless loop?", maxPortOutput)
		}
		return 0
	})
}

// Open returns what to write to a device that has just been opened.
func (c *PortCodec) Open() (output []byte, err error) {
	if c.open != nil {
		_, _, err = c.call(c.open, c.writer())
	}
	return c.output, err
}

// Receive returns the packets in some input, and what to write back. The error may also be why the input is no packet.
func (c *PortCodec) Receive(input string) (heard []core.Reception, output []byte, err error) {
	result, reason, err := c.call(c.receive, input, c.writer())
	items := []lua.LValue{result}
	if list, ok := result.(*lua.LTable); ok && list.RawGetString("frame") == lua.LNil {
		items = nil
		for i := 1; i <= min(list.Len(), maxPortPackets+1); i++ {
			items = append(items, list.RawGetInt(i))
		}
	} else if lua.LVIsFalse(result) {
		items = nil
	}
	if len(items) > maxPortPackets {
		return nil, nil, fmt.Errorf("%s: receive has returned more than %d packets", c.script.file, maxPortPackets)
	}
	for _, item := range items {
		if r, itemErr := c.toReception(item); itemErr != nil {
			err = itemErr
		} else {
			heard = append(heard, r)
		}
	}
	if err == nil && reason.Type() == lua.LTString {
		err = errors.New(shorten(reason.String()))
	}
	return heard, c.output, err
}

func (c *PortCodec) toReception(item lua.LValue) (core.Reception, error) {
	var frame ax25.Frame
	if table, ok := item.(*lua.LTable); ok && table.RawGetString("frame").Type() == lua.LTString {
		return core.Reception{Data: []byte(table.RawGetString("frame").String())}, nil
	} else if p, ok := unwrap[*packetValue](item); ok {
		frame = p.frame
	} else if text, ok := item.(lua.LString); !ok {
		return core.Reception{}, fmt.Errorf("%s: receive has returned a %s, and no packet", c.script.file, item.Type())
	} else {
		var err error
		if frame, err = ax25.ParseInternet(string(text)); err != nil {
			return core.Reception{}, err
		}
	}
	if frame.Validate() != nil { // the engine says whether this port may hear it
		return core.Reception{Data: []byte(frame.Header() + ":" + frame.Info()), Text: true}, nil
	}
	return core.Reception{Data: frame.Bytes()}, nil
}

// Send returns the bytes for a frame, or why the port cannot carry it.
func (c *PortCodec) Send(t core.Transmission) ([]byte, error) {
	packet := c.script.newPacket(heardPacket(&core.Packet{Frame: t.Frame, Port: t.Port}))
	result, reason, err := c.call(c.send, packet, string(t.Frame.Bytes()))
	switch text, ok := result.(lua.LString); {
	case err != nil:
		return nil, err
	case ok && text != "" && len(text) <= maxPortOutput:
		return []byte(text), nil
	case reason.Type() == lua.LTString:
		return nil, errors.New(shorten(reason.String()))
	}
	return nil, fmt.Errorf("%s: send must return 1 to %d bytes, or nil and a reason", c.script.file, maxPortOutput)
}
