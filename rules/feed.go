package rules

import (
	"context"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
)

var feedClass = &class{name: "a feed", methods: map[string]function{
	"stop": func(sc *script, L *lua.LState) int {
		sc.letGo(receiver[*feed](L))
		return 0
	},
}}

// feed is a goroutine that holds a device, a connection or a file for a script, and calls it with what comes.
type feed struct {
	script *script
	ctx    context.Context
	cancel context.CancelFunc
	// place names the device, connection or file. ended is nil until the feed starts, and is closed when
	// the feed has released that place.
	place string
	ended chan struct{}
}

// openFeed is newFeed for a function that returns the feed.
func (sc *script) openFeed(L *lua.LState, place string, run func(*feed)) int {
	return sc.results(L, sc.wrap(feedClass, sc.newFeed(L, place, run)))
}

// newFeed starts run on a goroutine, until the feed or the set is stopped. On a virtual clock, run is
// never called.
func (sc *script) newFeed(L *lua.LState, place string, run func(*feed)) *feed {
	f := &feed{script: sc, place: place}
	if sc.keepOpen(L, f, f.stop) && sc.set.host.live() {
		sc.change(func() { f.start(run) })
	}
	return f
}

func (f *feed) start(run func(*feed)) {
	h := f.script.set.host
	f.ctx, f.cancel = context.WithCancel(context.Background())
	f.ended = make(chan struct{})
	closing := slices.Clone(h.closing)
	go func() {
		defer close(f.ended)
		defer func() {
			if r := recover(); r != nil {
				h.post(func() {
					h.engine.Notify(core.LevelError, f.script.name, "internal error with %s, please report it: %v", f.place, r)
				})
			}
		}()
		// A serial device has one holder at a time, and the scripts before a reload may still be closing it.
		for _, old := range closing {
			if old.place == f.place {
				<-old.ended
			}
		}
		if f.ctx.Err() == nil {
			run(f)
		}
	}()
}

// call runs a function of the script, if there is one, unless the feed is stopped first. It waits for the call,
// also while the function is paused. So at most one call waits, even if the source sends without a break.
func (f *feed) call(h hook, args ...any) {
	if h.fn == nil {
		return
	}
	called := make(chan struct{})
	var try func()
	try = func() {
		if rest := h.restLeft(ordinary); rest > 0 && f.ctx.Err() == nil {
			h.putOff(rest, try, func() { close(called) })
			return
		}
		defer close(called)
		if f.ctx.Err() == nil {
			h.callback(nil, args...)
		}
	}
	f.script.set.host.post(try)
	select {
	case <-called:
	case <-f.ctx.Done():
	}
}

func (f *feed) stop() {
	if f.ended == nil || f.ctx.Err() != nil {
		return
	}
	f.cancel()
	h := f.script.set.host
	h.closing = append(slices.DeleteFunc(h.closing, (*feed).hasEnded), f)
}

func (f *feed) hasEnded() bool {
	select {
	case <-f.ended:
		return true
	default:
		return false
	}
}
