package addons_test

import (
	"fmt"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

func TestStandardQueries(t *testing.T) {
	dir := stationtest.Folder(t, map[string]string{"digid.toml": "position = [49, -72]\n" + stationtest.OnePort + `
[[beacons]]
text = ";CLUB     *111111z4900.00N/07200.00W-"
interval = 0`})
	for query, answers := range map[string][]string{
		"?APRSD":         {":N0ABC    :Directs= N0DEF-9"},
		"?aprsh n0def-9": {";N0DEF-9  *010000z4903.50N/07201.75W>", ":N0ABC    :N0DEF-9 HEARD: 1 . . . . . . ."},
		"?APRSH N0NONE":  {":N0ABC    :N0NONE not heard{<*>"},
		"?APRSO":         {";CLUB     *111111z4900.00N/07200.00W-"},
		"?APRSP":         {"=4900.00N/07200.00W#"},
		"?APRSS":         {">digid <*>, up 0d 0h"},
		"?APRST":         {":N0ABC    :N0ABC>APRS,WIDE3-3:"},
		"?PING?":         {":N0ABC    :N0ABC>APRS,WIDE3-3:"},
		"help":           {":N0ABC    :Queries: aprsp, aprss, aprso, aprsd, aprsh CALL, ping{<*>"},
		"?nonsense":      {":N0ABC    :Unknown query; try ?help"},
		"good evening":   {},
	} {
		transcript := "0 rx 1 N0DEF-9>APRS:!4903.50N/07201.75W>\n0 rx 1 N0FAR>APRS,N0ONE*:>far\n" +
			"10 rx 1 N0ABC>APRS,WIDE3-3::N0DIG-1  :" + query + "\n10 tx 1 N0ABC>APRS,N0DIG-1*:<*>\n"
		for i, answer := range answers {
			transcript += fmt.Sprintf("%d tx 1 N0DIG-1>APZDGD:%s\n", 10+2*i, answer)
		}
		t.Run(query, func(t *testing.T) { stationtest.Expect(t, dir, transcript+"20 end") })
	}
}

func TestWaitingMessagesOnRequest(t *testing.T) {
	stationtest.Expect(t, stationtest.Folder(t, map[string]string{"digid.toml": stationtest.OnePort}), `
0 rx 1 N0ABC>APRS::N0DIG-1  :?APRSO
0 tx 1 N0DIG-1>APZDGD::N0ABC    :No objects{<*>
10 rx 1 N0ABC>APRS::N0DIG-1  :?APRSM
10 tx 1 N0DIG-1>APZDGD::N0ABC    :No objects{<*>`)
}

func TestGeneralQuery(t *testing.T) {
	dir := stationtest.Folder(t, map[string]string{"digid.toml": "position = [49, -72]\n" + stationtest.OnePort + "[addons.queries]\ngeneral_delay = 0"})
	var flood strings.Builder
	for i := range 200 {
		fmt.Fprintf(&flood, "%d rx 1 N%05[1]d>APRS:?APRS?\n", 20+i)
	}
	stationtest.Expect(t, dir, `
0 rx 1 N0ABC>APRS:?APRS? 34.02,-117.15,0200
10 rx 1 N0ABC>APRS:?APRS? 49.50,-72.15,0100
10 tx 1 N0DIG-1>APZDGD:=4900.00N/07200.00W#
`+flood.String()+`
400 rx 1 N0ABC>APRS:?APRS?
400 tx 1 N0DIG-1>APZDGD:=4900.00N/07200.00W#
410 end`)
}
