package ned_test

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

func TestLinesThatTheOriginalIgnoredStayIgnored(t *testing.T) {
	for line, reason := range map[string]string{
		" digipeat: all X all":              "indented",
		"digipeat : all X all":              "space before the colon",
		"digirepeat: all X all":             "did you mean digipeat?",
		"digixt: all X all":                 `write "diginext:"`,
		"digipeat: 1, 2 X all":              "ends a port list at the first space",
		"digipeat: all X 1,3":               "no port 3",
		"digipeat: allbut X all":            `"allbut" is not "all"`,
		"digipeat: all X":                   "an argument is missing",
		"digipeat: all X all swap9 C":       `no operation "swap9"`,
		"digipeat: all X all swap":          "swap needs calls",
		"digipeat: all X all swap TOOLONG":  "1 to 6 letters",
		"digipeat: all X,MUCHTOOLONG all":   "over 9 characters",
		"digipeat: all X all ; comment":     "a line of its own",
		"digissid: all * all 16":            "SSID 16",
		"allow_from: N0ONLY":                "an argument is missing",
		"the wrapped end of a comment":      "no setting",
		"send: 10 3\nsome.txt":              "belongs to the line above",
		"digipeat: 1,2,1,2,1,2,1,2,1 X all": "over 15 characters",
		"keep_time: 5\nKEEP_TIME:6 seconds": "line 6 overrides it",
		"preempt: all X NOT-A-CALL":         "SSID",
		"local: 0":                          "list of ports",
	} {
		dir, report := importLines(t, 2, line+"\ndigipeat: all Y 1")
		importtest.Says(t, report, "digi_ned.ini:5: skipped: ", reason)
		stationtest.Expect(t, dir, "1 rx 1 N0ABC>APRS,A*,X:>1\n2 rx 1 N0ABC>APRS,Y:>2\n2 tx 1 N0ABC>APRS,N0DIG-1*:>2")
	}
}

func TestSomeKeywordsTakeTheNextLineWhateverItIs(t *testing.T) {
	for _, first := range []string{"send: 0 all", "beacon: 0 1 APRS,WIDE2-1", "automessage: 0 all", "wx: 0 all", "serial: 5 all com1 4800"} {
		dir, report := importLines(t, 1, first+"\ndigipeat: all X all\ndigipeat: all Y all")
		importtest.Says(t, report, "the data of line 5", "this looks like a setting")
		stationtest.Expect(t, dir, "1 rx 1 N0ABC>APRS,X:>1\n2 rx 1 N0ABC>APRS,Y:>2\n2 tx 1 N0ABC>APRS,N0DIG-1*:>2")
	}
}

func TestSpellingsOfManualsCountInAFileThatNeverLoaded(t *testing.T) {
	dir, report := importtest.Station(t, 0, map[string]string{"text.txt": ">text", "digi_ned.ini": `version: 2.1
digicall: n0dig-1
digi_dest: APZDIG
digi_owner: N0OWN
send: 0 all APRS,WIDE2-1 text.txt
digixt: 1, 3 X 3,  2 keep
`})
	importtest.Says(t, report, `read as "digi_call:"`, `"text.txt" is taken as the data`, `read as "diginext:"`, "spaces in the port list")
	stationtest.Expect(t, dir, "1 rx 3 N0ABC>APRS,A*,X:>\n1 tx 3 N0ABC>APRS,A,X*:>\n1 tx 2 N0ABC>APRS,A,X*:>\n2 rx 2 N0ABC>APRS,A*,X:>2")
}

func TestPortCountFollowsTheFile(t *testing.T) {
	for lines, want := range map[string]int{
		"digipeat: all X all": 1, "digipeat: all X allbut": 2, "local: 4\ndigipeat: 2 X 1": 4,
		"send: 0 3\nfile": 3, "digipeat: 9 X all": 1, "command: !ptt xxx0xxxx": 1,
	} {
		dir, _ := importLines(t, 0, lines)
		if got := len(stationtest.Load(t, dir).Ports); got != want {
			t.Errorf("%q: %d ports, want %d", lines, got, want)
		}
	}
}

func TestWarnings(t *testing.T) {
	const noTrace = "leaves no trace"
	for line, want := range map[string]string{
		"digipeat: all RELAY all":                          "RELAY is obsolete",
		"digipeat: all TRACE3-3 all":                       "TRACE3-3 is obsolete",
		"digipeat: all WIDE7-7 all swap DIGI_CALL,WIDE7-6": "give WIDE7-7 one last hop",
		"digipeat: all X all erase":                        noTrace,
		"digipeat: all X all new0 DIGI_CALL":               noTrace,
		"digipeat: all X all keep0":                        noTrace,
		"digito: all X all 0":                              noTrace,
		"kenwood_mode: 1":                                  "cut short",
		"keep_time: junk":                                  "every copy",
		"preempt_keep: WIDE*":                              "now match",
		"block: all DIGI_CALL":                             "matched no call",
		"digipeat: all X ALLBUT":                           "now counts",
	} {
		_, report := importLines(t, 1, line)
		importtest.Says(t, report, want)
	}
	_, report := importLines(t, 1, "kenwood_mode: 0\ndigipeat: all WIDE7-7 all\ndigipeat: all DIGI_CALL all keep\ndigito: all X all 0 add DIGI_CALL")
	if strings.Count(report, "    warning:") != 1 { // that of digi_owner
		t.Errorf("sound rules got a warning:\n%s", report)
	}
}

func TestDriverTiming(t *testing.T) {
	dir, report := importtest.Station(t, 2, map[string]string{
		"digi_ned.ini": importtest.NedHead,
		"ax25_mac.ini": "; VHF\r\nT 1:25 ; (10 ms)\r\np 1:128\r\nW 1:5\r\n@TA 1:4\r\n@D 1:1\r\n@C 1:25\r\nX 2:0\r\nT 3:10\r\nT 30\r\n\x1a",
	})
	importtest.Says(t, readFile(t, dir, "digid.toml"),
		"# VHF\n"+`txdelay = "250ms"  # (10 ms)`, "persistence = 128", `slot_time = "50ms"`, `tx_tail = "40ms"`, "full_duplex = true")
	importtest.Says(t, report, ":7: not supported: @C", ":9: skipped: T 3:10", ":10: skipped: T 30")
	if ports := stationtest.Load(t, dir).Ports; ports[0].TXDelay != 250*time.Millisecond || ports[0].ReceiveOnly || !ports[1].ReceiveOnly {
		t.Errorf("the ports are %+v", ports)
	}
}

func TestLogsGoIntoTheStationsFolder(t *testing.T) {
	dir, _ := importLines(t, 1, `logfile: C:\DIGI\DIGI.LOG`+"\ntnclogfile: /var/log/digi.log")
	if log := stationtest.Load(t, dir).Log; filepath.Base(log.Monitor) != "DIGI.LOG" || log.TNC2 != filepath.Join(filepath.Dir(log.Monitor), "2-digi.log") {
		t.Errorf("the logs are %+v", log)
	}
	dir, _ = importLines(t, 1, "logfile:\ntnclogfile: /dev/null")
	if log := stationtest.Load(t, dir).Log; log.Monitor != "" || log.TNC2 != "" {
		t.Errorf("the logs are %+v", log)
	}
}
