package sound

import (
	"math"
	"time"

	"digid/internal/hardware/audio"
)

const (
	meterWindow = 200 * time.Millisecond
	// floorLevel is shown for digital silence, in dB: just under one step of 16 bits.
	floorLevel = -96

	// A sample beyond clipLevel counts as clipped, and one in clipShare of them as clipping.
	clipLevel = 0.995
	clipShare = 50
	// clipEvery is the least time between warnings of clipping.
	clipEvery = 10 * time.Minute

	// A closed squelch is quiet for minutes on end, so only a long spell under quietLevel
	// (-50 dB) is worth a warning. Even then a live input has a little noise: one that gives
	// nothing but zeros from the start is probably muted.
	quietLevel = 0.003
	quietAfter = 30 * time.Minute
	mutedAfter = 10 * time.Second
)

// meter measures the input level and warns of clipping and silence. Its time is that of the audio.
type meter struct {
	listener listener
	window   int

	// The window so far.
	count, clipped int
	peak           float32
	signal         bool // it holds data, not just the noise of an open squelch

	now, lastSound, nextClipWarning time.Duration
	alive                           bool // a sample was not zero
	warnedQuiet                     bool
}

func newMeter(f audio.Format, l listener) *meter {
	return &meter{listener: l, window: f.Frames(meterWindow)}
}

func (m *meter) write(samples []float32, carrier bool) {
	m.signal = m.signal || carrier
	for _, sample := range samples {
		if size := float32(math.Abs(float64(sample))); size >= clipLevel {
			m.peak = 1
			m.clipped++
		} else if size > m.peak {
			m.peak = size
		}
		if m.count++; m.count == m.window {
			m.endWindow(carrier)
		}
	}
}

func (m *meter) endWindow(carrier bool) {
	m.now += meterWindow
	m.listener.SetAudio(max(floorLevel, 20*math.Log10(float64(m.peak))), carrier)
	if m.signal && m.clipped*clipShare > m.count && m.now >= m.nextClipWarning {
		m.nextClipWarning = m.now + clipEvery
		m.listener.Warn("the input is clipping; turn down the radio's volume or the card's capture level")
	}
	m.checkSilence()
	m.count, m.clipped, m.peak, m.signal = 0, 0, 0, carrier
}

func (m *meter) checkSilence() {
	m.alive = m.alive || m.peak > 0
	switch {
	case m.peak >= quietLevel:
		m.lastSound, m.warnedQuiet = m.now, false
	case m.warnedQuiet:
	case !m.alive && m.now >= mutedAfter:
		m.warnedQuiet = true
		m.listener.Warn("the input has given nothing but digital silence for %.0f s; is it muted, or the wrong one?", mutedAfter.Seconds())
	case m.now-m.lastSound >= quietAfter:
		m.warnedQuiet = true
		m.listener.Warn("the input has been silent for %.0f minutes; unless the channel is that quiet, check the radio and its cable", quietAfter.Minutes())
	}
}
