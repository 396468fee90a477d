package login

import (
	"maps"
	"net/netip"
	"time"
)

// ration allows a burst of guesses, and then one for each gap.
type ration struct {
	burst int
	gap   time.Duration
}

// One address cannot use up what all share, so one stranger cannot lock the sysop out.
var (
	perAddress = ration{5, 5 * time.Minute}
	overall    = ration{20, 2 * time.Minute}
)

// wait is the time until the next guess, for one whose guesses will all be forgotten at clear.
func (r ration) wait(clear, now time.Time) time.Duration {
	if clear.Before(now) {
		return 0
	}
	return max(0, clear.Sub(now)-time.Duration(r.burst-1)*r.gap)
}

func (r ration) spend(clear, now time.Time) time.Time {
	if clear.Before(now) {
		clear = now
	}
	return clear.Add(r.gap)
}

// guesses counts wrong passwords. The overall ration also bounds its size.
type guesses struct {
	all       time.Time
	addresses map[netip.Prefix]time.Time
}

// network is who guesses. A host can take any address of its IPv6 network.
// X-Forwarded-For is not read, since anybody can write it.
func network(remote string) netip.Prefix {
	at, _ := netip.ParseAddrPort(remote) // all that have no address count as one
	address := at.Addr().Unmap()
	prefix, _ := address.Prefix(min(address.BitLen(), 64))
	return prefix
}

func (g *guesses) wait(who netip.Prefix, now time.Time) time.Duration {
	return max(overall.wait(g.all, now), perAddress.wait(g.addresses[who], now))
}

func (g *guesses) count(who netip.Prefix, now time.Time) {
	if g.addresses == nil {
		g.addresses = map[netip.Prefix]time.Time{}
	}
	maps.DeleteFunc(g.addresses, func(_ netip.Prefix, clear time.Time) bool { return clear.Before(now) })
	g.all, g.addresses[who] = overall.spend(g.all, now), perAddress.spend(g.addresses[who], now)
}
