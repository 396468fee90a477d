package recording

import (
	"bytes"
	"slices"
	"time"
)

const (
	// deliverySpread is how far apart two receivers may deliver one transmission.
	deliverySpread = 120 * time.Millisecond
	// One receiver may read the frame inside an FX.25 block while the other needs all the block's bits.
	longestBlockBits = 255 * 8
)

// twins recognises a transmission that both channels of a stereo recording hold.
type twins struct{ unmatched []Heard }

// match reports whether h was already heard on the other channel. Frames pair off one to one,
// so a packet that was really sent twice still counts twice.
func (t *twins) match(h Heard, baud int) bool {
	blockSpread := deliverySpread + longestBlockBits*time.Second/time.Duration(baud)
	t.unmatched = slices.DeleteFunc(t.unmatched, func(old Heard) bool { return h.At-old.At > blockSpread })
	i := slices.IndexFunc(t.unmatched, func(old Heard) bool {
		inTime := h.At-old.At <= deliverySpread || h.FEC != "" && old.FEC == ""
		return inTime && old.Channel != h.Channel && bytes.Equal(old.Data, h.Data)
	})
	if i < 0 {
		t.unmatched = append(t.unmatched, h)
		return false
	}
	t.unmatched = slices.Delete(t.unmatched, i, i+1)
	return true
}
