package radiorig

import (
	"cmp"
	"sync"
	"time"
)

// SimCard is a pipe, a player that moves a period at a time, and a card with a buffer and a clock of its
// own, for 16-bit mono audio. It takes a step each millisecond, so run it in a [testing/synctest] bubble.
// Set the fields, then call Start.
type SimCard struct {
	Rate, PipeBytes int
	Buffer, Period  time.Duration
	// Wake is the time from a full buffer to the start of the clock, and Beyond the way from the buffer to the radio.
	Wake, Beyond time.Duration
	// Slow is the share by which its crystal runs slow.
	Slow float64

	mu      sync.Mutex
	changed *sync.Cond
	failure error
	frozen  time.Time // the player gets no CPU until then

	pipe, hand, buffer []byte
	starts             time.Time // zero while the card is stopped
	played             int       // frames since then
	dry                bool      // it has run dry, and the player has not noticed
	underruns          uint64
	sounds             []Sound
}

// Sound is a run of samples other than zero, with the times at which it reached the radio.
type Sound struct {
	Start, End time.Time
	Frames     int
}

const sampleBytes = 2

// Start runs the card until Abort.
func (c *SimCard) Start() {
	c.changed = sync.NewCond(&c.mu)
	go func() {
		for c.step() {
			time.Sleep(time.Millisecond)
		}
	}()
}

func (c *SimCard) bytes(d time.Duration) int {
	return int(d*time.Duration(c.Rate)/time.Second) * sampleBytes
}

func (c *SimCard) step() (running bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.convert()
	c.transfer()
	c.changed.Broadcast()
	return c.failure == nil
}

// convert is the card's work up to now.
func (c *SimCard) convert() {
	frame := func(n int) time.Time {
		return c.starts.Add(time.Duration(float64(n) * float64(time.Second) / float64(c.Rate) / (1 - c.Slow)))
	}
	for ; !c.starts.IsZero() && frame(c.played).Before(time.Now()); c.played++ {
		if len(c.buffer) == 0 {
			c.starts, c.dry = time.Time{}, true
			return
		}
		if c.buffer[0] != 0 || c.buffer[1] != 0 {
			at := frame(c.played).Add(c.Beyond)
			if len(c.sounds) == 0 || at.Sub(c.sounds[len(c.sounds)-1].End) > time.Millisecond {
				c.sounds = append(c.sounds, Sound{Start: at})
			}
			last := &c.sounds[len(c.sounds)-1]
			last.End, last.Frames = at, last.Frames+1
		}
		c.buffer = c.buffer[sampleBytes:]
	}
}

// transfer is the player's work up to now.
func (c *SimCard) transfer() {
	for period := c.bytes(c.Period); !time.Now().Before(c.frozen); {
		n := min(period-len(c.hand), len(c.pipe))
		c.hand, c.pipe = append(c.hand, c.pipe[:n]...), c.pipe[n:]
		if len(c.hand) < period || len(c.buffer)+period > c.bytes(c.Buffer) {
			return
		}
		if c.dry {
			c.dry, c.underruns = false, c.underruns+1
		}
		c.buffer, c.hand = append(c.buffer, c.hand...), nil
		if c.starts.IsZero() && len(c.buffer)+period > c.bytes(c.Buffer) {
			c.starts, c.played = time.Now().Add(c.Wake), 0
		}
	}
}

// Write waits for room in the pipe.
func (c *SimCard) Write(data []byte) (written int, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.failure == nil && written < len(data) {
		n := min(len(data)-written, c.PipeBytes-len(c.pipe))
		if n == 0 {
			c.changed.Wait()
		}
		c.pipe, written = append(c.pipe, data[written:written+n]...), written+n
		c.transfer()
	}
	return written, c.failure
}

// Unread returns how many bytes the pipe holds.
func (c *SimCard) Unread() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.pipe)
}

// Underruns returns how often the player has found that the card ran dry.
func (c *SimCard) Underruns() uint64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.underruns
}

// Abort stops the card, and loses what it has not played.
func (c *SimCard) Abort(cause error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.failure, c.pipe, c.hand, c.buffer = cmp.Or(c.failure, cause), nil, nil, nil
	c.changed.Broadcast()
}

// Freeze keeps the player from running for a while. The card goes on.
func (c *SimCard) Freeze(d time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.frozen = time.Now().Add(d)
}

// Sounds returns what the card has played since the last call.
func (c *SimCard) Sounds() (sounds []Sound) {
	c.mu.Lock()
	defer c.mu.Unlock()
	sounds, c.sounds = c.sounds, nil
	return sounds
}
