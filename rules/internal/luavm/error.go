package luavm

import (
	"fmt"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/inner"
)

const (
	maxPlaces  = 32   // in a Stack
	maxMessage = 4096 // bytes in an Error
)

// Place is a line of a script.
type Place struct {
	File string
	Line int
}

// String gives "rules.lua:12".
func (p Place) String() string { return p.File + ":" + strconv.Itoa(p.Line) }

// Error is a script that did not compile or a call that failed.
type Error struct {
	File    string // empty only if no Lua function took part in the call
	Line    int
	Message string  // may hold any bytes that the script put there
	Stack   []Place // the Lua functions that were running, innermost first
	Limit   bool    // the call was ended for a limit
	Time    bool    // that limit was the time limit
}

// Error gives "rules.lua:12: message".
func (e *Error) Error() string {
	if e.File == "" {
		return e.Message
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Message)
}

// Stack lists the running Lua functions, innermost first and at most 32. It is for use inside a Go function.
func (vm *VM) Stack() []Place {
	var room [maxPlaces]Place
	places := room[:0]
	for f := vm.state.CurrentFrame; f != nil && len(places) < maxPlaces; f = f.Parent {
		if !f.Fn.IsG {
			places = append(places, placeOf(f))
		}
	}
	return append([]Place(nil), places...)
}

func placeOf(f *inner.Frame) Place {
	return Place{f.Fn.Proto.SourceName, f.Fn.Proto.DbgSourcePositions[max(f.Pc-1, 0)]}
}

// prefix gives "rules.lua:12: " for the frame of a Lua function, and nothing for any other.
func prefix(f *inner.Frame) string {
	if f == nil || f.Fn.IsG {
		return ""
	}
	return placeOf(f).String() + ": "
}

// throw raises any value as a Lua error.
func throw(value lua.LValue) { panic(&lua.ApiError{Type: lua.ApiErrorRun, Object: value}) }

// raise raises a message that blames the running Lua function, or the caller of the running Go function.
func (vm *VM) raise(format string, args ...any) {
	f := vm.state.CurrentFrame
	if f != nil && f.Fn.IsG {
		f = f.Parent
	}
	throw(lua.LString(prefix(f) + fmt.Sprintf(format, args...)))
}

// newError blames the innermost of stack or, if that is empty, the first line of fn.
func newError(message string, stack []Place, fn lua.LValue) *Error {
	e := &Error{Message: message, Stack: stack}
	if len(message) > maxMessage {
		e.Message = message[:maxMessage] + "..."
	}
	if len(stack) > 0 {
		e.File, e.Line = stack[0].File, stack[0].Line
	} else if f, ok := fn.(*lua.LFunction); ok && !f.IsG {
		e.File, e.Line = f.Proto.SourceName, f.Proto.LineDefined
	}
	return e
}

// failure makes an Error of what a call of fn threw. A message that starts with a place keeps that place.
func (vm *VM) failure(thrown lua.LValue, stack []Place, fn lua.LValue) *Error {
	e := newError(strings.TrimLeft(vm.describeThrown(thrown), " "), stack, fn)
	for file := range vm.files {
		rest, named := strings.CutPrefix(e.Message, file+":")
		number, message, _ := strings.Cut(rest, ": ")
		if line, err := strconv.Atoi(number); named && err == nil {
			e.File, e.Line, e.Message = file, line, message
			break
		}
	}
	return e
}

func (vm *VM) describeThrown(thrown lua.LValue) string {
	if text, ok := asText(thrown); ok {
		return text
	}
	if describe := vm.L.GetMetaField(thrown, "__tostring"); describe != lua.LNil {
		base := vm.state.Reg.Top
		defer vm.truncate(base)
		if vm.protect(describe, []lua.LValue{thrown}, nil) == nil && vm.state.Reg.Top > base {
			if text, ok := asText(vm.state.Reg.Array[base]); ok {
				return text
			}
		}
	}
	if t, ok := thrown.(*lua.LTable); ok {
		if text, ok := asText(t.RawGetString("message")); ok {
			return text
		}
	}
	return fmt.Sprintf("(error object is a %s value)", thrown.Type())
}
