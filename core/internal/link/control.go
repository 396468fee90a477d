package link

// Control fields of AX.25 2.0, without their sequence numbers and the poll/final bit.
const (
	rr  = 0x01
	rnr = 0x05
	rej = 0x09

	sabm  = 0x2f
	sabme = 0x6f
	disc  = 0x43
	dm    = 0x0f
	ua    = 0x63
	frmr  = 0x87
	xid   = 0xaf

	pollFinal = 0x10
	modulus   = 8

	noLayer3 = "\xf0"
)

// Frame is a frame without its addresses.
type Frame struct {
	Command bool   // and not a response
	Body    string // the control field and all after it; never empty
}

func frame(command bool, control byte, rest string) Frame {
	return Frame{command, string([]byte{control}) + rest}
}

func (f Frame) kind() byte { return f.Body[0] &^ pollFinal }
func (f Frame) bit() byte  { return f.Body[0] & pollFinal }

// Opens reports whether the frame is a connect request that [Answer] can accept.
func (f Frame) Opens() bool { return f.Command && f.kind() == sabm }

// Refusal returns the response to a frame for which there is no link, if it needs one. A request of
// version 2.2 is rejected as an unknown command, which tells the caller to ask for version 2.0.
func Refusal(f Frame) (response Frame, ok bool) {
	switch {
	case !f.Command:
		return Frame{}, false
	case f.kind() == sabme || f.kind() == xid:
		const undefinedControl = 0x01
		return frame(false, frmr|f.bit(), string([]byte{f.Body[0], 0, undefinedControl})), true
	}
	return frame(false, dm|f.bit(), ""), f.bit() != 0 || f.kind() == sabm || f.kind() == disc
}
