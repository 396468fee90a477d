package addons_test

import (
	"testing"

	"digid/internal/test/stationtest"
)

func TestDX(t *testing.T) {
	stationtest.Expect(t, stationtest.Folder(t, map[string]string{
		"digid.toml": "position = [49, -72]\n" + stationtest.TwoPorts + "[messages]\nretries = []\n[addons.dx]\npath = 'WIDE2-1'",
	}), `
0 rx 1 N0NEAR>APRS:!5000.00N/07200.00W-
# None of these is DX: repeated, an object, a balloon, a receiver with no fix, the internet.
1 rx 1 N0REP>APRS,N0ONE*:!5400.00N/07200.00W-
2 rx 1 N0OBJ>APRS:;FAR      *111111z5400.00N/07200.00W-
3 rx 1 N0BAL>APRS:!5400.00N/07200.00WO/A=090000
4 rx 1 N0GPS>APRS:!0000.00N/00000.00E>
5 rx 1 N0GATE>APRS:}N0NET>APRS,TCPIP,N0GATE*:!5400.00N/07200.00W-
10 rx 1 N0FAR-12>APRS:!4700.00N/07200.00W-
10 tx 1 N0DIG-1>APZDGD,WIDE2-1:DX de   N0DIG-1>       1  N0FAR-12     180 dg frm   N0DIG-1           222km
# Each station once, and a farther one only after the pause.
700 rx 1 N0FAR-12>APRS:!4700.00N/07200.00W-
710 rx 1 N0TWO>APRS:!5200.00N/07200.00W-
710 tx 1 N0DIG-1>APZDGD,WIDE2-1:DX de <*> N0TWO  <*>334km
720 rx 1 N0TOP>APRS:!5300.00N/07200.00W-
1400 rx 1 N0TOP>APRS:!5300.00N/07200.00W-
1400 tx 1 N0DIG-1>APZDGD,WIDE2-1:DX de <*> N0TOP  <*>445km
1500 rx 1 N0ASK>APRS::N0DIG-1  :?dx
1500 tx 1 N0DIG-1>APZDGD::N0ASK    :DX on 1 in 24h: N0TOP 445 km N, N0TWO 334 km N{<*>
1502 tx 1 N0DIG-1>APZDGD::N0ASK    :Best ever: N0TOP 445 km N on 2026-01-01{<*>
1510 rx 1 N0ASK>APRS::N0DIG-1  :?dx 2
1510 tx 1 N0DIG-1>APZDGD::N0ASK    :No DX on 2 yet{<*>
99000 rx 1 N0ASK>APRS::N0DIG-1  :?dx
99000 tx 1 N0DIG-1>APZDGD::N0ASK    :DX on 1 in 24h: none{<*>
99002 tx 1 N0DIG-1>APZDGD::N0ASK    :Best ever: N0TOP <*>`)
	expectMistake(t, "[addons.dx]\npath = 'WIDE2-22'", "", ":6: add-on dx: path: must be a path")
}

func TestTheSysopClearsAFalseRecord(t *testing.T) {
	s := newSite(t, "[addons.dx]\nannounce = false\n[addons.sysop]")
	s.hear("N0FAR>APRS:!4700.00N/07200.00W-")
	s.hear("N0LIE>APRS:!6000.00N/07200.00W-")
	s.console("!clear n0lie")
	s.reload()
	s.ask("N0ASK", "?dx", "DX on 1 in 24h: N0FAR 222 km S", "Best ever: N0FAR 222 km S on 2026-03-14")
	s.console("!clear")
	s.ask("N0ASK", "?dx", "No DX on 1 yet")
}

func TestAClearedRecordDoesNotComeBackWithTheNextPacket(t *testing.T) {
	s := newSite(t, "[addons.dx]\nannounce = false\n[addons.sysop]")
	s.hear("N0LIE>APRS:!6000.00N/07200.00W-")
	s.console("!clear n0lie")
	s.hear("N0FAR>APRS:!4700.00N/07200.00W-")
	s.reload()
	s.hear("N0NEAR>APRS:!4800.00N/07200.00W-")
	s.ask("N0ASK", "?dx", "DX on 1 in 24h: N0FAR 222 km S, N0NEAR 111 km S", "Best ever: N0FAR 222 km S on 2026-03-14")
}

func TestDXWithoutAPosition(t *testing.T) {
	stationtest.Expect(t, stationtest.Folder(t, map[string]string{"digid.toml": stationtest.OnePort + "[addons.dx]"}), `
0 rx 1 N0FAR>APRS:!4700.00N/07200.00W-
1 rx 1 N0ASK>APRS::N0DIG-1  :?dx
1 tx 1 N0DIG-1>APZDGD::N0ASK    :No position, so no distances{<*>`)
}
