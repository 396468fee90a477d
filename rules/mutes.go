package rules

import (
	"slices"
	"strings"

	"digid/core"
	"digid/internal/store"
)

// A stored mute has its port as the key. Its value lists all radio ports of the last configuration that had
// that port. So if the port is renamed, moveMute can see which names are new. If the value does not list the
// port itself, the mute is never moved.
const (
	muteBucket     = store.MuteBucket
	radioSeparator = "\n"
)

// Mute turns a port's transmitter off or on, and stores that, so that it is kept after a restart.
// Like all that touches the engine, it must be called on the engine's goroutine.
func (h *Host) Mute(port string, muted bool) {
	h.engine.Mute(port, muted)
	value := strings.Join(h.radios(), radioSeparator)
	if old, was := h.options.Store.Get(muteBucket, port); was == muted && (!muted || string(old) == value) {
		return
	}
	if !muted {
		h.options.Store.Delete(muteBucket, port)
	} else if err := h.options.Store.Put(muteBucket, port, []byte(value)); err != nil {
		h.engine.Notify(core.LevelError, port, "the mute will be lost at a restart: %v", err)
	}
	h.options.Store.Sync(func(error) {}) // the store reports its own failures
}

func (h *Host) radios() (names []string) {
	for _, port := range h.engine.Settings().Ports {
		if port.Medium == core.Radio {
			names = append(names, port.Name)
		}
	}
	return names
}

func (h *Host) restoreMutes() {
	var ports []string
	h.options.Store.Each(muteBucket, func(port string, _ []byte) { ports = append(ports, port) })
	slices.Sort(ports)
	for _, port := range ports {
		if _, exists := h.engine.Port(port); exists {
			h.Mute(port, true)
		} else {
			h.moveMute(port)
		}
	}
}

// moveMute moves the mute of a radio port that no longer exists to every new radio port, because any of them may
// be the same radio under a new name.
func (h *Host) moveMute(gone string) {
	value, _ := h.options.Store.Get(muteBucket, gone)
	known := strings.Split(string(value), radioSeparator)
	heirs := slices.DeleteFunc(h.radios(), func(name string) bool { return slices.Contains(known, name) })
	if len(heirs) == 0 || !slices.Contains(known, gone) {
		h.engine.Notify(core.LevelInfo, gone, `this muted port is gone, and its mute is kept; "digid state clear mutes" ends all mutes`)
		return
	}
	for _, heir := range heirs {
		h.engine.Notify(core.LevelWarning, heir,
			`the muted port %s is gone and this one is new, so the mute moves to it; "unmute %s" on the console ends that`, gone, heir)
		h.Mute(heir, true)
	}
	h.Mute(gone, false)
}
