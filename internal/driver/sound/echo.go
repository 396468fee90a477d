package sound

import (
	"bytes"
	"slices"
	"sync"
	"time"
)

// echoTime is how long after a transmission its sound may still come in: rtl_fm delivers in large blocks.
const echoTime = 2 * time.Second

// echoes is the frames that a card's radios are sending or have just sent. They come back through
// crosstalk, a radio's monitor, or a separate receiver.
//
// They are known by their bytes and not by the time of the key-up, because an input may be any
// distance behind the clock or ahead of it. So no frame of another station is lost with them.
type echoes struct {
	mu   sync.Mutex
	sent []*keyUp
}

type keyUp struct {
	frames [][]byte
	ended  time.Time // zero while it lasts
}

// expect notes the frames of a key-up, and returns a function to call at its end.
func (e *echoes) expect(frames [][]byte) (end func()) {
	k := &keyUp{frames: frames}
	e.mu.Lock()
	defer e.mu.Unlock()
	e.sent = append(slices.DeleteFunc(e.sent, (*keyUp).faded), k)
	return func() {
		e.mu.Lock()
		defer e.mu.Unlock()
		k.ended = time.Now()
	}
}

func (e *echoes) has(frame []byte) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.ContainsFunc(e.sent, func(k *keyUp) bool {
		return !k.faded() && slices.ContainsFunc(k.frames, func(sent []byte) bool { return bytes.Equal(sent, frame) })
	})
}

func (k *keyUp) faded() bool { return !k.ended.IsZero() && time.Since(k.ended) > echoTime }
