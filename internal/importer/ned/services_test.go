package ned_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

const usageMes = "?\ndefault\n?!ok\nok\n?!error\nerror\n?mh <port>|dx <port>\nport usage\n?mheard <call>|dx <call>\ncall usage\n"

// answering imports a station with two ports that answers from q.mes. Further files are names and texts in turn.
func answering(t *testing.T, ini string, more ...string) (dir, report string) {
	t.Helper()
	files := map[string]string{"digi_ned.ini": importtest.NedHead + "message_path: all\nmessage_file: q.mes\n" + ini, "q.mes": usageMes}
	for i := 0; i < len(more); i += 2 {
		files[more[i]] = more[i+1]
	}
	return importtest.Station(t, 2, files)
}

var replyLine = regexp.MustCompile(`^\S+ tx 1 N0DIG-1>APZDIG::N0(?:ABC|OWN)    :(.*?) *(?:\{\w\w)?<0x0d>$`)

// expectReplies plays some traffic and then each query on its own, at second 5000, and compares the replies without their retries.
func expectReplies(t *testing.T, dir, traffic, from string, answers map[string][]string) {
	t.Helper()
	for query, want := range answers {
		record, err := stationtest.Play(t, dir, fmt.Sprintf("%s\n5000 rx 1 %s>APRS,N0ONE*::N0DIG-1  :%s\n5100 end", traffic, from, query))
		var got, seen []string
		for _, line := range record.Sent {
			_, packet, _ := strings.Cut(line, " ")
			if m := replyLine.FindStringSubmatch(line); m != nil && !slices.Contains(seen, packet) {
				got, seen = append(got, m[1]), append(seen, packet)
			}
		}
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%q got %v %q, want %q\n%q", query, err, got, want, record.Notices)
		}
	}
}

// localStamp is the time so many seconds into a transcript, as the station writes it.
func localStamp(second int, between string) string {
	return time.Date(2026, 1, 1, 0, 0, second, 0, time.UTC).Format("Jan 02 2006" + between + "15:04:05")
}

func TestMessageSchedule(t *testing.T) {
	dir, _ := importtest.Station(t, 2, map[string]string{"q.mes": "?id\n%o on %p ports\n", "digi_ned.ini": importtest.NedHead +
		"digi_owner: N0TWO\nmessage_file: Q.MES\nmessage_path: 1 wide1-1\nmessage_path: 1\nmessage_keep_time: 6000\n"})
	transcript := "0 rx 2 N0DEF>APRS::N0DIG-1  :id{1\n0 rx 1 N0ABC>APRS::N0DIG-1  :?ID{AB}CD\n"
	both := func(second int, text string) {
		transcript += fmt.Sprintf("%d tx 1 N0DIG-1>APZDIG::N0ABC    :%s\n%[1]d tx 1 N0DIG-1>APZDIG,WIDE1-1::N0ABC    :%s\n", second, text)
	}
	both(4, "ackAB}CD")
	for _, second := range []int{0, 10, 30, 70, 150, 310, 630, 1270, 2550, 5110} {
		both(10+second, "N0OWN on 2 ports{<*><0x0d>")
	}
	transcript += "5900 rx 1 N0ABC>APRS::N0DIG-1  :?id{2\n"
	both(5904, "ack2")
	stationtest.Expect(t, dir, transcript+"20000 end")
}

func TestIgnoredMessages(t *testing.T) {
	dir, _ := answering(t, "msg_block: 1 N0BAD*\nmsg_block: N0WORS\nmax_msg_hops: 1\n")
	stationtest.Expect(t, dir, `
0 rx 1 N0BAD-1>APRS::N0DIG-1  :a{1
0 rx 1 N0GATE>APRS:}N0BAD>APRS,TCPIP,N0GATE*::N0DIG-1  :a{2
0 rx 2 N0WORS>APRS::N0DIG-1  :a{3
0 rx 1 N0ABC>APRS,N0ONE,N0TWO*::N0DIG-1  :a{4
0 rx 1 N0ABC>APRS::n0dig-1  :a{5
0 rx 1 N0ABC>APRS::N0DIG-1  :`+strings.Repeat("a", 133)+`{6
0 rx 2 N0BAD>APRS::N0DIG-1  :a{7
0 rx 1 N0ABC>APRS,N0ONE*::N0DIG-1  :`+strings.Repeat("a", 132)+`{8
4 tx 2 N0DIG-1>APZDIG::N0BAD    :ack7
4 tx 1 N0DIG-1>APZDIG::N0ABC    :ack8
9 end`)
}

func TestBuiltInQueries(t *testing.T) {
	dir, _ := answering(t, "size_heard_list: 7\nsize_heard_show: 5\nblock: 1 N0BAD\n")
	traffic := ""
	for i, call := range []string{"N0OLD", "N0A", "N0B", "N0C", "N0D", "N0E", "N0F-15", "N0BAD", "N0DIG-1"} {
		traffic += fmt.Sprintf("%d rx 1 %s>APRS:>here\n", i, call)
	}
	traffic += "20 rx 2 N0B>APRS:>here\n21 rx 1 N0FAR>APRS,WIDE3-2:>not direct"
	expectReplies(t, dir, traffic, "N0ABC", map[string][]string{
		"?ping?": {"N0ABC>APRS,N0ONE*:"}, "APRST": {"N0ABC>APRS,N0ONE*:"}, "date": {localStamp(5000, " - ")},
		"?aprsd":   {"Directs= N0B N0F-15 N0E N0D N0C"},
		"mheard 1": {"Heard direct on port 1: 5 calls      sent", "P1 N0F-15     N0E        N0D        N0C", "P1 N0B"},
		"mh 0":     {"Heard direct on port 0: 5 calls      sent", "P0 N0B        N0F-15     N0E        N0D", "P0 N0C"},
		"mh 2":     {"Heard direct on port 2: 1 call sent", "P2 N0B"},
		"mh n0b":   {"      N0B rx " + localStamp(2, " - ") + " on port 1", "      N0B rx " + localStamp(20, " - ") + " on port 2"},
		"mh N0OLD": {`Not found:  "n0old"`}, "mh 3": {"Digi port 3 not active"},
		"mh stat": {"Heard 7     calls, from " + localStamp(1, ", ")},
		"mh 9":    {"port usage"}, "mheard 0123456789": {"call usage"}, "mheard x": {"default"}, "dx <call>": {"call usage"},
		"mh": {"default"}, "date x": {"default"}, "??date": {"default"}, "dx 1": nil, "!clear": {"default"}, "!ok": {"default"},
	})
	expectReplies(t, dir, "", "N0ABC", map[string][]string{"aprsd": nil, "mh stat": {"Heard list  empty"}, "mh 1": {"Heard direct on port 1: none"}})
}

func TestWaitingMessagesGoOutOnRequest(t *testing.T) {
	dir, _ := answering(t, "", "q.mes", "?a\n;OBJECT\n")
	stationtest.Expect(t, dir, `
0 rx 1 N0ABC>APRS::N0DIG-1  :a
10 tx 1 N0DIG-1>APZDIG:;OBJECT<0x0d>
20 rx 1 N0DEF>APRS::N0DIG-1  :?aprsm
30 rx 1 N0ABC>APRS::N0DIG-1  :?aprsm
30 tx 1 N0DIG-1>APZDIG:;OBJECT<0x0d>
70 tx 1 N0DIG-1>APZDIG:;OBJECT<0x0d>`)
}

func TestOwnerCommands(t *testing.T) {
	dir, report := answering(t, "command: !ptt x0x0\n")
	importtest.Says(t, report, "owners are trusted by callsign")
	replied := func(result string) []string {
		return []string{"ok", "Cmd replied " + result + " on " + localStamp(5000, " ")}
	}
	expectReplies(t, dir, "", "N0OWN", map[string][]string{
		"!clear": replied("MH cleard"), "?!clear 0": replied("MH cleard"), "!clear 2": replied("Port 2 Clrd"), "!clear N0A": replied("n0a Clrd"),
		"!ptt": replied("10101111"), "!ptt /1xx0": replied("11100111"),
		"!ptt 2": {"error"}, "!ptt 111111111": {"error"}, "!clear 3": {"error"}, "!ok": {"error"}, "!out 1 1": {"error"}, "exit": {"default"},
	})
	const heard = "0 rx 1 N0A>APRS:>\n1 rx 2 N0A>APRS:>\n2 rx 2 N0B>APRS:>\n3 rx 1 N0C>APRS:>\n4 rx 2 N0OWN>APRS,N0ONE*::N0DIG-1  :"
	for command, want := range map[string][]string{"!clear": nil, "!clear 2": {"Directs= N0C N0A"}, "!clear n0a": {"Directs= N0C N0B"}} {
		expectReplies(t, dir, heard+command, "N0ABC", map[string][]string{"aprsd": want})
	}

	dir, _ = answering(t, "enable_ptt_command: 0\n")
	expectReplies(t, dir, "", "N0OWN", map[string][]string{"!ptt 1": {"error"}})
}

func TestOtherScriptsExtendTheServices(t *testing.T) {
	const extra = `local query = require "digi.services.query"
query.on(function(q, word, args) return word == "tlm" and (args == "a1" and "12 volt" or query.borrow(q, "tlm <src>")) end)
digi.on("ned.command", function(c) return c.name == "out" and c.args or nil end)
digi.on("ned.wx_var", function(name) return ({ T = 1234, n = -5 })[name] end)`
	for enabled, want := range [][]string{{"error"}, {"ok 1", "Cmd replied 1 p on " + localStamp(5000, " "), "ok 2"}} {
		dir, _ := answering(t, fmt.Sprintf("enable_out_command: %d\nwx: 1 2\n>%%T|%%6T|%%-6T|%%06T|%%02T|%%04n|%%U|\\%%T\\\\|%%\n", enabled),
			"q.mes", "?tlm <src>\nusage\n?!ok\nok 1\nok 2\n?!error\nerror")
		stationtest.Write(t, dir, "rules.lua", extra)
		expectReplies(t, dir, "", "N0OWN", map[string][]string{"#TLM a1": {"12 volt"}, "tlm z": {"usage"}, "!out 1 p": want})
		stationtest.Expect(t, dir, `15 tx 2 N0DIG-1>APZDIG:>1234|  1234|1234  |001234|34|-005|0|%T\|%<0x0d>`)
	}
}

func TestExitNeedsTheOwnersAck(t *testing.T) {
	dir, _ := answering(t, "enable_exit: 1\nmessage_keep_time: 0\nsend: 5 2\nb.txt\n", "b.txt", ">up")
	const ask = "20 rx 1 N0OWN>APRS::N0DIG-1  :?exit 3\n"
	record, err := stationtest.Play(t, dir, ask+"200 end")
	if err != nil || len(record.Sent) != 4 || !strings.Contains(record.Sent[3], "60 tx 1 N0DIG-1>APZDIG::N0OWN    :DIGI_NED: System shutdown after acknowlege{") {
		t.Fatalf("got %v, %q", err, record.Sent)
	}
	_, id, _ := strings.Cut(strings.TrimSuffix(record.Sent[1], "<0x0d>"), "{")
	for answer, ends := range map[string]bool{
		"95 rx 1 N0OWN>APRS::N0DIG-1  :ack": true, "101 rx 1 N0OWN>APRS::N0DIG-1  :ack": false,
		"95 rx 1 N0OWN>APRS::N0DIG-1  :rej": false, "95 rx 1 N0ABC>APRS::N0DIG-1  :ack": false,
	} {
		if record, _ = stationtest.Play(t, dir, ask+answer+id+"\n320 end"); (len(record.Sent) == 4) != ends {
			t.Errorf("%s: sent %q", answer, record.Sent)
		}
	}
	expectReplies(t, dir, "", "N0OWN", map[string][]string{"exitfoo": {"default"}})
	dir, _ = answering(t, "enable_exit: 1\ncommand: exit\nsend: 5 2\nb.txt\n", "b.txt", ">up")
	stationtest.Expect(t, dir, "100 end")
}

const dxIni = "digi_pos: 5200.00N 00600.00E\nsize_heard_list: 20\n"

func TestDXQueries(t *testing.T) {
	dir, _ := answering(t, dxIni+"dx_metric: nm\ndx_times: 1,all\ndx_level: 1 500-600 1\n")
	expectReplies(t, dir, `
0 rx 1 N0NORD>APRS:!5300.00N/00600.00E-
1 rx 1 N0SUED>APRS:=5029.45N/00600.00E-
2 rx 1 N0SUED>APRS:!1000.00N/00600.00E-too far to be true
3 rx 1 N0DEST>BEACON:!5300.00N/00600.00E-
4 rx 1 N0OBJ>APRS:;OBJECT   *111111z5300.00N/00600.00E-
5 rx 1 N0ZERO>APRS:!5300.00N/00000.00E-
6 rx 2 N0TWO>APRS:!5300.00N/00600.00E-
7 rx 1 N0GPS>GPS:$GPGLL,5230.009,N,00600.000,E,120000,A
8 rx 1 N0GRID>ID:[JO32AA] home
9 rx 1 N0MICE>UR1PP0:`+"`|X\x1cl!!>/"+`
4000 rx 1 N0WEST>APRS:!5200.00N/00500.00E-`, "N0ABC", map[string][]string{
		"dx 1":      {"DX P1 of  1h    36.9 nm N0WEST", "DX P1 of all    90.5 nm N0SUED      N0NORD"},
		"dx 2":      {"DX-P2 no rx in last 1h", "DX-P2 empty DX list!"},
		"dx n0nord": {"   N0NORD      60.0 nm  bearing 000 degrees"},
		"dx n0sued": {"   N0SUED      90.5 nm  bearing 180 degrees"},
		"dx n0west": {"   N0WEST      36.9 nm  bearing 271 degrees"},
		"dx n0gps":  {"    N0GPS      30.0 nm  bearing 000 degrees"},
		"dx n0grid": {"   N0GRID       1.9 nm  bearing 050 degrees"},
		"dx n0mice": {"   N0MICE      10.0 nm  bearing 000 degrees"},
		"dx n0dest": {`Unknown pos:"N0DEST"`}, "dx n0obj": {`Unknown pos:"N0OBJ"`}, "dx n0zero": {`Unknown pos:"N0ZERO"`},
		"dx n0two": {`Unknown pos:"N0TWO"`}, "dx n0none": {`Not found:  "N0NONE"`}, "dx x": {"port usage"},
	})
}

func TestDXAnnouncements(t *testing.T) {
	dir, _ := answering(t, "size_heard_list: 20\ndigi_pos_file: B.TXT\nkeep_time: 60\ndx_level: all 100 1\ndx_path: 2 DX,WIDE2-1\ndx_portname: 1 144.800MHz\n",
		"b.txt", "!5200.00N/00600.00E#\r\n")
	const north = " tx 2 N0DIG-1>DX,WIDE2-1:DX de   N0DIG-1>144.800M  N0FAR-1      000 dg frm   N0DIG-1           222km<0x0d>"
	stationtest.Expect(t, dir, `
0 rx 1 N0NEAR>APRS:!5210.00N/00600.00E-
10 rx 1 N0FAR-1>APRS:!5400.00N/00600.00E-
10`+north+`
60 rx 1 N0FAR-1>APRS:>too soon
70 rx 1 N0FAR-1>APRS:>its distance is known
70`+north+`
80 rx 1 N0SAME>APRS:!5400.00N/00600.00E-
90 rx 1 N0VIA>APRS,N0ONE*:!5900.00N/00600.00E-
100 rx 2 N0SUED>APRS:!4000.00N/00600.00E-
100 tx 2 N0DIG-1>DX,WIDE2-1:DX de   N0DIG-1>   Port2  N0SUED       180 dg frm   N0DIG-1           1333k<0x0d>
3700 rx 1 N0LESS>APRS:!5300.00N/00600.00E-
3700 tx 2 N0DIG-1>DX,WIDE2-1:DX de   N0DIG-1>144.800M  N0LESS       000 dg frm   N0DIG-1           111km<0x0d>`)
}

func TestServiceLinesThatCannotBeUsed(t *testing.T) {
	_, report := answering(t, `digi_pos: 52.2 6.0
digi_pos_file: q.mes
dx_metric: miles
dx_level: 1 100
dx_level: 1 100 1
dx_path: 1 DX,TOOLONGCALL
dx_portname: 1
message_path: 3
message_path: 1 RELAY
beacon: 600 1 DIGI_DEST,WIDE7-7
sample.txt
send: 10 1
missing.txt
command: ?aprs?
`, "sample.txt", "!DDMM.hhN/DDDMM.hhE#")
	importtest.Says(t, report, "this is no position such as", "the first line of q.mes is no position packet", "the unit is km, mi or nm",
		"skipped: dx_level: 1 100\n", "the station has no position", "not supported: dx_path", "skipped: dx_portname", "there is no port 3",
		"RELAY", "above 546 minutes", "WIDE7-7", "looks like a sample or a placeholder", "missing.txt was not found", "only the first space is dropped")
}
