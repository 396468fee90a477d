package core

import (
	"crypto/sha256"
	"math"
	"strconv"
	"strings"
	"time"

	"digid/core/ax25"
)

// maxDuplicates bounds the table. A 9600 baud channel full of the shortest frames needs 2,000 for 30 s.
const maxDuplicates = 32768

type digest [sha256.Size]byte

type duplicateKey struct {
	sum  digest
	port string // empty in a shared table
}

type remembered struct {
	source, dest ax25.Address
	at, until    time.Duration
}

// Duplicate is an entry of the duplicate table.
type Duplicate struct {
	Source, Dest ax25.Address
	// Port is empty if the table is shared by all ports.
	Port      string
	Age, Left time.Duration
}

// Duplicates lists the packets that would now be dropped as duplicates, newest first.
func (e *Engine) Duplicates() []Duplicate {
	var list []Duplicate
	for key, r := range e.duplicates.all() {
		if r.until > e.uptime {
			list = append(list, Duplicate{r.source, r.dest, key.port, e.uptime - r.at, r.until - e.uptime})
		}
	}
	return list
}

func (s DuplicateSettings) digest(f ax25.Frame) digest {
	dest, info := f.Dest.Call, f.Info()
	switch s.Key {
	case KeyStandard:
		info = strings.TrimRight(info, "\r\n ")
	case KeySourceInfo:
		dest = ""
	}
	var room [320]byte
	key := append(append(room[:0], f.Source.Call...), 0, f.Source.SSID)
	key = append(append(key, dest...), 0)
	return sha256.Sum256(append(key, info...))
}

func (s DuplicateSettings) key(sum digest, port string) duplicateKey {
	if s.Shared {
		port = ""
	}
	return duplicateKey{sum, port}
}

// duplicateOn says why the packet is a duplicate on an output port, or returns "".
// Connected-mode frames are exempt, because a retry there is the same bytes on purpose.
func (e *Engine) duplicateOn(p *Packet, port string) string {
	s := e.settings.Duplicates
	if s.PassDirect && p.Direct || !p.Frame.IsUI() && s.Key != KeySourceInfo {
		return ""
	}
	return e.handledOn(p, port)
}

// handledOn is duplicateOn with no exemption.
func (e *Engine) handledOn(p *Packet, port string) string {
	r, ok := e.duplicates.get(e.settings.Duplicates.key(p.sum, port))
	if !ok || r.until <= e.uptime {
		return ""
	}
	return "a copy was handled " + strconv.Itoa(int(math.RoundToEven((e.uptime - r.at).Seconds()))) + " s ago"
}

// duplicateEverywhere says why no port could take the packet, so that the rules need not see it, or returns "".
func (e *Engine) duplicateEverywhere(p *Packet) (reason string) {
	for _, port := range e.settings.Ports {
		if port.Medium == Radio && !port.ReceiveOnly {
			if reason = e.duplicateOn(p, port.Name); reason == "" {
				break
			}
		}
	}
	return reason
}

// window is how long a frame is remembered.
func (s DuplicateSettings) window(f ax25.Frame) time.Duration {
	switch info := f.Info(); {
	case !f.IsUI():
		return 0
	case info != "" && strings.IndexByte(s.ShortPrefixes, info[0]) >= 0:
		return s.ShortWindow
	}
	return s.Window
}

func (e *Engine) remember(f ax25.Frame, sum digest, port string) {
	s := e.settings.Duplicates
	if window := s.window(f); window > 0 {
		e.duplicates.put(s.key(sum, port), remembered{f.Source, f.Dest, e.uptime, e.uptime + window})
		e.duplicates.trim(maxDuplicates, func(r remembered) bool { return r.until <= e.uptime })
	}
}

// forgetPause keeps a policy from turning the duplicate guard off by emptying the table again and again.
const forgetPause = 5 * time.Minute

// MayForgetDuplicates reports whether [Engine.ForgetDuplicates] would work now.
func (e *Engine) MayForgetDuplicates() bool {
	return !e.forgot.set || e.uptime >= e.forgot.at+forgetPause
}

// ForgetDuplicates empties the duplicate table, at most once in five minutes.
func (e *Engine) ForgetDuplicates() {
	if e.MayForgetDuplicates() {
		e.forgot = moment{e.uptime, true}
		e.duplicates.trim(0, nil)
	}
}
