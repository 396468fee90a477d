package addons_test

import (
	"strings"
	"testing"
	"time"

	"digid/internal/test/stationtest"
)

const (
	held = "Held for N0DEF, up to 7d"
	year = 365 * 24 * time.Hour
)

func TestMailWaitsForItsAddresseeAndDoesNotPester(t *testing.T) {
	stationtest.Expect(t, stationtest.Folder(t, map[string]string{"digid.toml": stationtest.TwoPorts + "[addons.mailbox]\ntries = 2"}), `
0 rx 1 N0ABC>APRS::N0DIG-1  :mail n0def See you at 8{1
0 tx 1 N0DIG-1>APZDGD::N0ABC    :ack1
0 tx 1 N0DIG-1>APZDGD::N0ABC    :Held for N0DEF, up to 7d
2 rx 1 N0ABC>APRS,N0ONE*::N0DIG-1  :mail n0def See you at 8{1
# A weather station of that call takes no messages.
300 rx 1 N0DEF-13>APRS:!4903.50N/07201.75W_
600 rx 2 N0DEF-7>APRS,N0ONE*:=4903.50N/07201.75W[
605 tx 2 N0DIG-1>APZDGD,WIDE1-1::N0DEF-7  :N0ABC (10m ago): See you at 8{<*>
635 tx 2 N0DIG-1>APZDGD,WIDE1-1::N0DEF-7  :N0ABC (10m ago): See you at 8{<*>
900 rx 2 N0DEF-7>APRS:=4903.50N/07201.75W[
3000 rx 1 N0DEF>APRS:>home
3005 tx 1 N0DIG-1>APZDGD::N0DEF    :N0ABC (50m ago): See you at 8{<*>
3035 tx 1 N0DIG-1>APZDGD::N0DEF    :N0ABC (50m ago): See you at 8{<*>
90000 rx 1 N0DEF>APRS:>home
93600 rx 1 N0DEF>APRS::N0DIG-1  :?mail
93600 tx 1 N0DIG-1>APZDGD::N0DEF    :N0ABC (26h ago): See you at 8{<*>
93630 tx 1 N0DIG-1>APZDGD::N0DEF    :N0ABC (26h ago): See you at 8{<*>
604801 rx 1 N0DEF>APRS::N0DIG-1  :?mail
604801 tx 1 N0DIG-1>APZDGD::N0DEF    :No mail for N0DEF{<*>`)
}

func TestMailIsDeliveredOnceAndInOrder(t *testing.T) {
	s := newSite(t, "[addons.mailbox]")
	s.ask("N0ABC", "mail N0DEF one", held)
	s.powerCut()
	s.ids = 0 // the ack was lost
	s.ask("N0ABC", "mail N0DEF one", held)
	s.ask("N0ABC", "msg N0DEF: two", held)
	s.powerCut()
	s.hear("N0DEF>APRS:>home")
	s.reload()
	s.answer("ack", "N0DEF", "N0ABC (11s ago): one")
	s.answer("ack", "N0DEF", "N0ABC (6s ago): two")
	s.powerCut()
	s.ids = 0
	s.ask("N0ABC", "mail N0DEF one", held)
	s.ask("N0DEF", "?mail", "No mail for N0DEF")
}

func TestRejectedMailWaitsToBeFetched(t *testing.T) {
	s := newSite(t, "[addons.mailbox]")
	s.ask("N0ABC", "mail N0DEF one", held)
	s.hear("N0DEF>APRS:>home")
	s.answer("rej", "N0DEF", "N0ABC (11s ago): one")
	s.wait(24 * time.Hour)
	s.hear("N0DEF>APRS:>home")
	s.hear("N0DEF>APRS::N0DIG-1  :mail")
	s.expect(message("N0DEF", "N0ABC (24h ago): one"))
}

func TestMailAgesOnlyWhileTheStationRuns(t *testing.T) {
	s := newSite(t, "[addons.mailbox]\nkeep = '48h'")
	s.ask("N0ABC", "mail N0DEF one", "Held for N0DEF, up to 2d")
	for _, jump := range []time.Duration{30 * year, -80 * year, 50 * year} {
		if got := s.console("mail"); got != "1 message held" {
			t.Fatalf("before a jump of %v: %s", jump, got)
		}
		s.boot = s.boot.Add(jump)
		s.wait(17 * time.Hour)
		s.disk.Sync(func(error) {}) // the store's own batch
		s.powerCut()
	}
	s.ask("N0DEF", "?mail", "No mail for N0DEF")
}

func TestMailboxLimits(t *testing.T) {
	s := newSite(t, "[addons.mailbox]\nlimit = 4\nper_sender = 2\nper_addressee = 3")
	refused := func(from, text, reason string) {
		t.Helper()
		id := s.tell(from, text)
		s.hear(from + ">APRS,N0ONE*:" + message("N0DIG-1", text+"{"+id))
		s.expect(message(from, "rej"+id), message(from, "Not held: "+reason))
	}
	s.ask("N0ABC", "mail N0DEF one", held)
	s.ask("N0ABC-1", "mail N0DEF two", held)
	refused("N0ABC-2", "mail N0GHI three", "you have 2 messages waiting; see unmail")
	s.ask("N0JKL", "mail N0DEF three", held)
	refused("N0JKL", "mail N0DEF-9 four", "too many are waiting for N0DEF-9")
	s.ask("N0JKL", "mail N0GHI four", "Held for N0GHI, up to 7d")
	refused("N0MNO", "mail N0GHI five", "the mailbox is full")
	s.ask("N0MNO", "unmail N0DEF", "0 messages for N0DEF removed")
	s.ask("N0ABC", "unmail N0DEF", "2 messages for N0DEF removed")

	s.disk.full = true
	refused("N0MNO", "mail N0GHI five", "the station cannot save it")
	s.disk.full = false
	if got := s.console("unmail N0GHI"); got != "1 message for N0GHI removed" {
		t.Error(got)
	}
	s.ids-- // the sender's retry
	s.ask("N0MNO", "mail N0GHI five", "Held for N0GHI, up to 7d")

	for _, text := range []string{"mail N0DEF", "mail me later", "mail BLN1 hello", "mail N0:DEF x", "mail " + strings.Repeat("N0", 20) + " x"} {
		s.ask("N0ABC", text, "Write like this: mail N0DEF-7 see you at 8")
	}
	expectMistake(t, "[addons.mailbox]\nlimit = 0", "", ":6: add-on mailbox: limit: must be at least 1")
}
