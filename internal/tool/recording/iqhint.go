package recording

import (
	"fmt"
	"math"
	"slices"

	"digid/modem/iq"
)

const (
	// A rise of the level by signalRise dB is a signal.
	signalRise = 1.5
	// mostExcerpt is in bytes, and excerptSeconds is how much of that is tried at each rate.
	mostExcerpt    = 8 << 20
	excerptSeconds = 2
)

// usualRates are those that recordings are commonly made at.
var usualRates = []int{48000, 96000, 192000, 240000, 250000, 960000, 1000000, 1024000, 1440000, 1920000, 2000000, 2048000, 2400000}

// excerpt keeps the samples from the first signal of a recording on, to find out why nothing was heard.
type excerpt struct {
	raw      []byte
	quietest float64
	started  bool
}

func (e *excerpt) add(block []byte, power float64) {
	switch {
	case e.quietest == 0 || !e.started && power < e.quietest+signalRise:
		e.quietest = min(e.quietest, power)
	case len(e.raw) < mostExcerpt:
		e.raw, e.started = append(e.raw, block...), true
	}
}

// betterFlags returns the flags with which the excerpt gives a frame, or "".
// It tries the usual rates, and the offset with its other sign and without one.
func (e *excerpt) betterFlags(given iq.Config) string {
	if !e.started {
		return ""
	}
	asked := given.Channels[0]
	for _, rate := range slices.Concat([]int{given.Rate}, usualRates) {
		config := iq.Config{Format: given.Format, Rate: rate}
		for _, offset := range slices.Compact([]float64{asked.Offset, 0 - asked.Offset, 0}) {
			if math.Abs(offset) <= iq.MaxOffset(rate) && (rate != given.Rate || offset != asked.Offset) {
				config.Channels = append(config.Channels, iq.Channel{Offset: offset, Baud: asked.Baud, Light: true, NoRepair: true})
			}
		}
		found := ""
		receiver, err := iq.NewReceiver(config, func(f iq.Frame) {
			found = fmt.Sprintf("--rate %d --offset %.0f", rate, config.Channels[f.Channel].Offset)
		})
		if err != nil {
			continue // no channel fits this rate
		}
		receiver.Write(e.raw[:min(len(e.raw), excerptSeconds*rate*given.Format.Size())])
		receiver.Flush()
		if receiver.Close(); found != "" {
			return found
		}
	}
	return ""
}
