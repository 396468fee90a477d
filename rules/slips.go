package rules

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/rules/internal/luavm"
	"digid/rules/internal/slips"
	"digid/scripts"
)

var definitions = sync.OnceValue(func() *slips.API { return slips.ReadAPI(scripts.Types()) })

// findSlips looks for slips, which are likely mistakes, in the station's files that the script has
// loaded since the last call.
func (sc *script) findSlips() []slips.Slip {
	if sc.slips.Empty() {
		return nil
	}
	world := slips.World{API: definitions(), Globals: map[string][]string{}, Absent: luavm.Absent}
	sc.vm.L.G.Global.ForEach(func(key, value lua.LValue) {
		name := key.String()
		world.Globals[name] = nil
		if library, ok := value.(*lua.LTable); ok && slices.Contains([]string{"string", "table", "math", "os", "bit"}, name) {
			library.ForEach(func(member, _ lua.LValue) { world.Globals[name] = append(world.Globals[name], member.String()) })
			slices.Sort(world.Globals[name])
		}
	})
	for _, port := range sc.settings().Ports {
		world.Ports = append(world.Ports, port.Name)
	}
	return sc.slips.Check(world)
}

// reviewed warns of the slips of a script that has loaded. If loading failed, it adds a slip in the failing line to the
// error, as an explanation.
func (sc *script) reviewed(err error) error {
	failure, placed := errors.AsType[*luavm.Error](err)
	for _, slip := range sc.findSlips() {
		if err == nil {
			sc.tell(slip)
		} else if placed && failure.File == slip.File && failure.Line == slip.Line && !explained(failure.Message, slip.Text) {
			return fmt.Errorf("%w\n%s", err, slip)
		}
	}
	return err
}

// explained reports whether an error ends with the advice of a slip already.
func explained(message, slip string) bool {
	_, advice, ok := strings.Cut(slip, "; ")
	return ok && strings.HasSuffix(message, advice)
}

// tell logs a slip, also when no call is running.
func (sc *script) tell(slip slips.Slip) {
	notify := func() { sc.engine().Notify(core.LevelWarning, sc.name, "%s", shorten(slip.String())) }
	if sc.isPort() {
		sc.origin.portLog(core.LevelWarning, slip.String())
	} else if sc.loading() {
		sc.effects.changes = append(sc.effects.changes, notify)
	} else {
		notify()
	}
}

// slipped warns of a slip that was found only while the script ran, once for each line of the
// station's files.
func (sc *script) slipped(at luavm.Place, text func() string) {
	if sc.slips.First(at.File, at.Line) {
		sc.tell(slips.Slip{File: at.File, Line: at.Line, Text: text()})
	}
}

// checkRepeats warns if a rule that the sysop wrote repeats a packet with its path unchanged. Rules that a library declares
// are not checked.
func (h hook) checkRepeats(p *core.Packet, v core.Verdict) {
	for _, out := range v.Outputs {
		if out.Port == p.Port && out.Rule == h.rule && out.Frame.Dest == p.Frame.Dest && slices.Equal(out.Frame.Path, p.Frame.Path) {
			h.slipped(slips.Unchanged)
		}
	}
}

// checkIgnored warns if a function returns a drop where its result is ignored.
func (h hook) checkIgnored(results []lua.LValue) {
	if len(results) > 0 {
		if _, ok := unwrap[*dropValue](results[0]); ok {
			h.slipped(slips.CannotDrop)
		}
	}
}

// slipped warns at the first line of a function, unless one of its lines has a warning already.
func (h hook) slipped(text string) {
	if proto := h.fn.Proto; proto != nil && !h.script.slips.Settled(proto.SourceName, proto.LineDefined, proto.LastLineDefined) {
		h.script.slipped(h.place(), func() string { return text })
	}
}
