package afsk

import (
	"math"
	"math/bits"

	"digid/modem/internal/hdlc"
)

const (
	trials     = 8    // twice as many gain 1% more frames, and double the false ones
	hopeless   = 4    // expected errors
	unlikely   = 16   // log odds
	leastNoise = 0.08 // misfit
)

// repairer tries the sequences that the trellis nearly chose.
type repairer struct {
	repairer hdlc.Repairer
	data     [historyBits]byte
	doubts   [historyBits]hdlc.Doubt
}

// repair returns the frame hidden in decisions, or nil. They run from the last bit of its opening flag to
// the last bit of its closing flag, where any rival has rejoined the best sequence.
func (m *repairer) repair(decisions []decision) []byte {
	if len(decisions) > len(m.data) {
		return nil
	}
	var noise float32
	for _, d := range decisions {
		noise += d.misfit / float32(len(decisions))
	}
	data, doubts, errors := m.data[:0], m.doubts[:0], 0.0
	for i, d := range decisions[1:] {
		data = append(data, 1^d.level^decisions[i].level)
		// In Gaussian noise this is the logarithm of the odds against the rival. Real noise has
		// worse moments than its mean suggests, hence the floor.
		if odds := 2 * d.margin / max(noise, leastNoise); odds < unlikely {
			errors += 1 / (1 + math.Exp(float64(odds)))
			levels := uint64(bits.Reverse32(d.rival))
			doubts = append(doubts, hdlc.Doubt{At: i - 31, Mask: levels ^ levels<<1, Cost: odds})
		}
	}
	// With many errors no trial will be right, and each is a chance of a false frame.
	if errors > hopeless {
		return nil
	}
	return m.repairer.Repair(data[:len(data)-8], doubts, trials)
}
