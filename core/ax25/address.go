package ax25

import (
	"fmt"
	"strconv"
	"strings"
)

const (
	addressLen = 7
	callLen    = 6

	markBit      = 0x80
	reservedBits = 0x60
	lastBit      = 0x01
)

// Address is a callsign or an alias in a frame's header.
type Address struct {
	// Call is the name without its SSID or padding.
	Call string
	// SSID is 0 to 15.
	SSID uint8
	// Marked is the top bit of the SSID byte: "has been repeated" in the path,
	// and command or response in the destination and the source.
	Marked bool

	// cleared holds the reserved bits that were 0 on the air. They are normally 1,
	// and a digipeater passes them on as they came.
	cleared uint8
}

// ParseAddress reads CALL or CALL-SSID, in any letter case.
func ParseAddress(text string) (Address, error) {
	call, ssid, hasSSID := strings.Cut(upperASCII(text), "-")
	a := Address{Call: call}
	if !a.Valid() {
		return Address{}, fmt.Errorf("address %q: a callsign is 1 to 6 letters or digits", text)
	}
	if hasSSID {
		n, err := strconv.ParseUint(ssid, 10, 4)
		if err != nil || len(ssid) > 2 {
			return Address{}, fmt.Errorf("address %q: the SSID after the dash must be 0 to 15", text)
		}
		a.SSID = uint8(n)
	}
	return a, nil
}

// Valid reports whether the address is 1 to 6 capitals or digits with an SSID up to 15.
func (a Address) Valid() bool {
	if len(a.Call) == 0 || len(a.Call) > callLen || a.SSID > 15 {
		return false
	}
	for i := range len(a.Call) {
		if c := a.Call[i]; (c < 'A' || c > 'Z') && (c < '0' || c > '9') {
			return false
		}
	}
	return true
}

// Is reports whether both addresses have the same call and SSID.
func (a Address) Is(b Address) bool { return a.Call == b.Call && a.SSID == b.SSID }

// String returns CALL-SSID, or CALL when the SSID is 0.
func (a Address) String() string {
	if a.SSID == 0 {
		return a.Call
	}
	return a.Call + "-" + strconv.Itoa(int(a.SSID))
}

// appendText adds what String returns.
func (a Address) appendText(text []byte) []byte {
	if text = append(text, a.Call...); a.SSID == 0 {
		return text
	}
	return strconv.AppendUint(append(text, '-'), uint64(a.SSID), 10)
}

func decodeAddress(field []byte) Address {
	var call [callLen]byte
	n := 0
	for i := range call {
		if call[i] = field[i] >> 1; call[i] != ' ' {
			n = i + 1
		}
	}
	flags := field[callLen]
	return Address{
		Call:    string(call[:n]),
		SSID:    flags >> 1 & 15,
		Marked:  flags&markBit != 0,
		cleared: ^flags & reservedBits,
	}
}

func (a Address) appendTo(data []byte) []byte {
	for i := range callLen {
		c := byte(' ')
		if i < len(a.Call) {
			c = a.Call[i]
		}
		data = append(data, c<<1)
	}
	flags := reservedBits&^a.cleared | a.SSID&15<<1
	if a.Marked {
		flags |= markBit
	}
	return append(data, flags)
}

// upperASCII leaves other letters alone: strings.ToUpper would turn "ſ" into a valid "S".
func upperASCII(s string) string {
	var upper []byte
	for i := range len(s) {
		if s[i] >= 'a' && s[i] <= 'z' {
			if upper == nil {
				upper = []byte(s)
			}
			upper[i] -= 'a' - 'A'
		}
	}
	if upper == nil {
		return s
	}
	return string(upper)
}
