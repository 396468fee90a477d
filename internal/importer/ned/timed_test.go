package ned_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

func TestIntervalsRunLastRuleFirst(t *testing.T) {
	dir, _ := answering(t, "send: 2 1 id,wide1-1\nA.TXT\nbeacon: 1 all\nC:\\DIGI\\b.txt\nsend: 0 1\na.txt\n", "a.txt", ">a %d\n\n>aa", "b.txt", ">b")
	stationtest.Expect(t, dir, `
15 tx 1 N0DIG-1>APZDIG:>b<0x0d>
15 tx 2 N0DIG-1>APZDIG:>b<0x0d>
15 tx 1 N0DIG-1>ID,WIDE1-1:>a %d<0x0d>
15 tx 1 N0DIG-1>ID,WIDE1-1:>aa<0x0d>
75 tx 1 N0DIG-1>APZDIG:>b<0x0d>
75 tx 2 N0DIG-1>APZDIG:>b<0x0d>
130 end`)
}

func TestRulesByTheClock(t *testing.T) {
	for when, seconds := range map[string][]int{
		"@20": {3600, 7200, 10800, 14400}, "@21": {60, 3660, 7260, 10860, 14460}, "@0": {2400, 6000, 9600, 13200},
		"@80": {3600, 7200, 10800, 14400}, "@140": {7200, 14400},
	} {
		dir, _ := answering(t, "send: "+when+" 1\na.txt\n", "a.txt", ">a")
		transcript := "start 2026-03-14T12:20:00Z\n"
		for _, second := range seconds {
			transcript += fmt.Sprintf("%d tx 1 N0DIG-1>APZDIG:>a<0x0d>\n", second)
		}
		stationtest.Expect(t, dir, transcript+"15000 end")
	}
}

func TestGeneralQueries(t *testing.T) {
	dir, _ := answering(t, "block: N0BAD\nmsg_block: N0ABC\ndigipeat: 1 WIDE2-1 1\nbeacon: 0 2\nb.txt\nwx: 0 2 APRS\n>dry\n", "b.txt", ">b")
	stationtest.Expect(t, dir, `
0 rx 1 N0BAD>APRS:?APRS?
1 rx 1 N0ABC>APRS,N0DIG-1*:?APRS?
2 rx 1 N0ABC>APRS,N0ONE*,WIDE2-1:?aprs? 10,10,1
2 tx 1 N0ABC>APRS,N0ONE,N0DIG-1*:?aprs? 10,10,1
2 tx 2 N0DIG-1>APZDIG:>b<0x0d>
5 rx 1 N0ABC>APRS,N0TWO*,WIDE2-1:?aprs? 10,10,1
10 rx 1 N0ABC>APRS:?Wx?
10 tx 2 N0DIG-1>APRS:>dry<0x0d>
20 rx 1 N0DEF>APRS::N0DIG-1  :aprsp
20 tx 2 N0DIG-1>APZDIG:>b<0x0d>
50 end`)
	var flood strings.Builder
	for second := range 300 {
		fmt.Fprintf(&flood, "%d rx 1 N%05[1]d>APRS:?APRS?\n", second)
	}
	if record, err := stationtest.Play(t, dir, flood.String()); err != nil || len(record.Sent) != 12+4 {
		t.Errorf("a flood got %d answers: %v", len(record.Sent), err)
	}
}

func TestAutomessageDropsPlainReplies(t *testing.T) {
	dir, _ := answering(t, "enable_exit: 1\nautomessage: 60 all\n?Event\nautomessage: 60 1\nexit\n", "q.mes", "?event\nplain\n!!true\n:BLN1     :today\n")
	stationtest.Expect(t, dir, `
35 tx 1 N0DIG-1>APZDIG::BLN1     :today<0x0d>
35 tx 2 N0DIG-1>APZDIG::BLN1     :today<0x0d>
100 end`)
}

func TestCommandsRunInOrder(t *testing.T) {
	dir, _ := answering(t, "command: !ptt 0\ncommand: write\ncommand: aprs?\ncommand: ?aprs?\nbeacon: 0 all\nb.txt\n",
		"b.txt", ">old", "q.mes", "?write\n!true\n!echo '>new' > b.txt\n;SHOWN\n")
	stationtest.Expect(t, dir, "0 tx 2 N0DIG-1>APZDIG:>new<0x0d>\n100 end")
	record, _ := stationtest.Play(t, dir, "1 end")
	importtest.Says(t, strings.Join(record.Notices, "\n"), "Cmd replied 01111111", ";SHOWN", "No messages specified")
}

func TestBeaconFilesAsPeopleSaveThem(t *testing.T) {
	const clean = ">Łódź wita gości, zażółć gęślą jaźń\n\x1c|\x1c\x1cl!\x7f>/\n!/5L!!<*e7>   \n"
	dos := strings.ReplaceAll(clean, "\n", "\r\n")
	cp852, _ := charmap.CodePage852.NewEncoder().String(dos)
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(dos)
	for _, text := range []string{clean, cp852, utf16, "\ufeff" + dos + "\x1a", strings.ReplaceAll(clean, "\n", " \t\r")} {
		dir, _ := answering(t, "send: 1 1\nb.txt\n", "b.txt", text)
		stationtest.Expect(t, dir, `
15 tx 1 N0DIG-1>APZDIG:>Łódź wita gości, zażółć gęślą jaźń<0x0d>
15 tx 1 N0DIG-1>APZDIG:<0x1c>|<0x1c><0x1c>l!<0x7f>>/<0x0d>
15 tx 1 N0DIG-1>APZDIG:!/5L!!<*e7>   <0x0d>`)
	}
	dir, report := answering(t, "send: 1 1\nb.txt\n", "b.txt", "\x1d\xb0\xff\n")
	stationtest.Expect(t, dir, "15 tx 1 N0DIG-1>APZDIG:<0x1d><0xb0><0xff><0x0d>")
	importtest.Says(t, report, "b.txt is read as")
}

func TestMistakesInTheServicesOptions(t *testing.T) {
	for options, want := range map[string]string{
		`timed = [{ send = "a", time = "soon" }]`:                  "digid.toml:6: add-on ned: timed: number 1: time must be minutes",
		`timed = [{ time = 1 }]`:                                   "it needs one of send, beacon, wx and automessage",
		`timed = [{ send = "a", time = 1, prots = "1" }]`:          `did you mean "ports"`,
		`timed = [{ send = "a", time = 1, ports = "9" }]`:          `no port "9"`,
		`timed = [{ send = "a", time = 1, path = "MUCHTOOLONG" }]`: "is not a destination and up to 8 digipeaters",
		`timed = { send = "a", time = 1 }`:                         "double brackets",
		`dx_level = [{ min = "far", hours = 1 }]`:                  "min must be a number",
		`dx_metric = "miles"`:                                      `must be "km", "mi" or "nm"`,
		`dx_times = ["ever"]`:                                      "must be a list of hours",
		`dx_portname = { 2 = "UHF" }`:                              "must give radio ports a text",
		`size_heard_list = -1`:                                     "must be a whole number",
		`commands = [1]`:                                           "must be a list of queries",
	} {
		dir := stationtest.Folder(t, map[string]string{"digid.toml": stationtest.OnePort + "[addons.ned]\n" + options})
		if _, err := stationtest.Play(t, dir, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", options, err, want)
		}
	}
}
