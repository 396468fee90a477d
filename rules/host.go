// Package rules runs a station's Lua scripts as the policy of a [core.Engine].
//
// A [Host] lasts as long as the station. It loads a [Set], the rules and add-ons of one
// configuration, each in a Lua state of its own. A reload builds a new set beside the old.
package rules

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"digid/core"
	"digid/internal/hardware/gpio"
	"digid/internal/program"
	"digid/internal/store"
)

const (
	// At most maxPrograms run at once. The others wait.
	maxPrograms = 4
)

// Store keeps values from one run to the next. No method may wait for a disk.
type Store interface {
	Get(bucket, key string) (value []byte, ok bool)
	Put(bucket, key string, value []byte) error
	Delete(bucket, key string)
	Each(bucket string, visit func(key string, value []byte))
	// Sync calls done, on any goroutine, when all is on disk.
	Sync(done func(error))
}

// HostOptions is a host's way to the outside. Every field may be left out.
type HostOptions struct {
	// Dir is the station's folder, where scripts read files and run programs.
	Dir string
	// Store is nil for a station that keeps nothing.
	Store Store
	// CopyOf is used in place of Store. This host gets copies of that host's stores. That host may run on another
	// goroutine.
	CopyOf *Host
	// Post runs a function on the engine's goroutine. Nil means a virtual clock: slow work is waited
	// for, random numbers have a fixed seed, and scripts open no device or connection.
	Post func(func())
	// NoPrograms makes every program fail without being run.
	NoPrograms bool
	// StandIn may give the result of a program or a request on a virtual clock, which is then not run.
	StandIn func(OutsideCall) (OutsideReply, bool)
	// Reload and Exit carry out digi.reload and digi.exit. They may not block.
	Reload func()
	Exit   func(status int)
	// RadioWait returns the age of the oldest radio frame that the engine has not finished with, or 0. Calls
	// get less time as it grows. It is called on the engine's goroutine.
	RadioWait func() time.Duration
	// Renew is never called.
	//
	// Deprecated: the host itself gives a script that has leaked its memory a fresh state.
	Renew func()
}

// Host is what the scripts of one station share, also across reloads.
type Host struct {
	options HostOptions
	engine  *core.Engine
	// ctx ends with Close.
	ctx      context.Context
	cancel   context.CancelFunc
	memory   Store
	programs *program.Runner
	locks    locks
	gpio     gpio.Opener
	lines    map[string]*heldLine // by the name of the pin
	closing  []*feed              // stopped, and perhaps not ended yet
	jobs     int
	reading  atomic.Int32 // files that a call waits for, or has given up on
	started  bool
	// worked adds up the real time that calls have taken.
	worked time.Duration
}

// NewHost returns a host for the scripts of an engine.
func NewHost(engine *core.Engine, options HostOptions) *Host {
	var memory Store = store.Memory()
	if original := options.CopyOf; original != nil {
		options.Store, memory = copyOf(original.options.Store), copyOf(original.memory)
	} else if options.Store == nil {
		options.Store = store.Memory()
	}
	ctx, cancel := context.WithCancel(context.Background())
	return &Host{
		ctx: ctx, cancel: cancel,
		options: options, engine: engine, memory: memory, programs: program.NewRunner(maxPrograms, maxJobs),
		locks: locks{}, gpio: gpio.System{}, lines: map[string]*heldLine{},
	}
}

// Close ends the programs and requests that scripts have started, and releases their GPIO lines.
func (h *Host) Close() {
	h.cancel()
	h.programs.Close()
	for _, line := range h.lines {
		line.close()
	}
}

// Busy reports whether a script waits for a program, a file or the disk.
func (h *Host) Busy() bool { return h.jobs > 0 }

func (h *Host) live() bool { return h.options.Post != nil }

// post runs finish on the engine's goroutine. On a virtual clock there is no other.
func (h *Host) post(finish func()) {
	if h.live() {
		h.options.Post(finish)
	} else {
		finish()
	}
}

// beside runs work on another goroutine, and then done on the engine's goroutine. A panic in work
// becomes an error.
func beside[T any](h *Host, work func() (T, error), done func(T, error)) {
	var result T
	h.jobs++
	job := func() {
		var err error
		defer func() {
			if r := recover(); r != nil {
				err = fmt.Errorf("internal error: %v", r)
			}
			h.post(func() {
				h.jobs--
				done(result, err)
			})
		}()
		result, err = work()
	}
	if h.live() {
		go job()
	} else {
		job()
	}
}
