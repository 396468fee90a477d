package addons_test

import (
	"fmt"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

func TestMheard(t *testing.T) {
	stationtest.Expect(t, stationtest.Folder(t, map[string]string{
		"digid.toml": "position = [49, -72]\n" + stationtest.TwoPorts + "[messages]\nretries = []\n[addons.mheard]\nunit = 'mi'\nlimit = 2",
	}), `
0 rx 1 N0OLD>APRS:>first
0 rx 1 N0ABC-9>APRS:!5000.00N/07200.00W>
60 rx 2 N0DEF>APRS:>here
70 rx 1 N0FAR>APRS,N0ONE,N0TWO*:>far
300 rx 1 N0ASK>APRS::N0DIG-1  :?mheard
300 tx 1 N0DIG-1>APZDGD::N0ASK    :Direct: N0DEF 4m, N0ABC-9 5m{<*>
301 rx 1 N0ASK>APRS::N0DIG-1  :?mh 1
301 tx 1 N0DIG-1>APZDGD::N0ASK    :Direct: N0ABC-9 5m, N0OLD 5m{<*>
302 rx 1 N0ASK>APRS::N0DIG-1  :?mheard n0abc
302 tx 1 N0DIG-1>APZDGD::N0ASK    :N0ABC-9 5m ago on 1, direct, 1 packet, 69 mi N{<*>
303 rx 1 N0ASK>APRS::N0DIG-1  :?mheard N0FAR
303 tx 1 N0DIG-1>APZDGD::N0ASK    :N0FAR 4m ago on 1, 2 hops, 1 packet{<*>
304 rx 1 N0ASK>APRS::N0DIG-1  :?mheard N0ABC-7
304 tx 1 N0DIG-1>APZDGD::N0ASK    :N0ABC-7 not heard{<*>
305 rx 1 N0ASK>APRS::N0DIG-1  :?mheard %s *
305 tx 1 N0DIG-1>APZDGD::N0ASK    :Ask like this: <*>
9000 rx 1 N0ASK>APRS::N0DIG-1  :?mheard
9000 tx 1 N0DIG-1>APZDGD::N0ASK    :Nobody else heard direct in 2h{<*>`)
	expectMistake(t, "[addons.mheard]\nunit = 'miles'", "", `:6: add-on mheard: unit: must be "km", "mi" or "nm"`)
}

func TestMheardSearchesTheWholeList(t *testing.T) {
	var traffic strings.Builder
	for i := range 1500 {
		fmt.Fprintf(&traffic, "0 rx 1 N%d-9>APRS:>a\n", i)
	}
	stationtest.Expect(t, stationtest.Folder(t, map[string]string{"digid.toml": stationtest.OnePort + "[addons.mheard]"}), traffic.String()+`
1 rx 1 N0ASK>APRS::N0DIG-1  :?mheard N0
1 tx 1 N0DIG-1>APZDGD::N0ASK    :N0-9 1s ago<*>`)
}
