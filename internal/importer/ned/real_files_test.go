package ned_test

import (
	"path/filepath"
	"strings"
	"testing"

	"digid/internal/importer"
	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

const wideOne = importtest.NedHead + "digipeat: all WIDE1-1 all\n"

func importWide(t *testing.T, ports int, lines string) (dir, report string) {
	t.Helper()
	return importtest.Station(t, ports, map[string]string{"digi_ned.ini": wideOne + lines + "\n"})
}

func TestAMuteSurvivesItsSpelling(t *testing.T) {
	for _, command := range []string{"!ptt x0 ; receive only", "!ptt x0;rx", "!PTT\tX0 (why)", "!ptt x0xxxxxxx", "  !ptt 10", "!ptt 1O"} {
		dir, _ := importWide(t, 2, "command: "+command)
		stationtest.Expect(t, dir, "5 rx 1 N0ABC>APRS,WIDE1-1:>a\n5 tx 1 N0ABC>APRS,N0DIG-1*:>a")
	}
}

func TestOneBadWordCostsNoList(t *testing.T) {
	for _, list := range []string{
		"block: all N0BAD # misconfigured", "block: all MISCONFIGURED,N0BAD", "block: N0BAD ; why", "block: 3,1 N0BAD",
		"allow_from: 1 N0ABC (neighbours)", "allow_from: 1,4 N0ABC",
	} {
		dir, report := importWide(t, 1, list)
		importtest.Says(t, report, "digi_ned.ini:6: changed")
		stationtest.Expect(t, dir, "5 rx 1 N0BAD>APRS,WIDE1-1:>a\n6 rx 1 N0ABC>APRS,WIDE1-1:>a\n6 tx 1 N0ABC>APRS,N0DIG-1*:>a")
	}
	dir, _ := importWide(t, 1, "digi_owner: YOURCALLSIGN-13,N0TWO")
	importtest.Says(t, readFile(t, dir, "digid.toml"), `"N0TWO"`)
}

func TestListsHoldForARuleAtTheTop(t *testing.T) {
	dir, _ := importWide(t, 2, "block: N0BAD\nvia_block: 2 N0FAR")
	stationtest.Write(t, dir, "rules.lua", `digi.route(require("digi.wide").rule { traced = "WIDE", to = { "1", "2" } })`+"\n"+readFile(t, dir, "rules.lua"))
	stationtest.Expect(t, dir, `
5 rx 1 N0BAD>APRS,WIDE2-2:>a
6 rx 1 N0ABC>APRS,N0FAR*,WIDE2-1:>b
6 tx 1 N0ABC>APRS,N0FAR,N0DIG-1*:>b`)
}

func TestWhatDiffersIsNotCalledConverted(t *testing.T) {
	for line, want := range map[string]string{
		"digifirst: all WIDE#-# all": "write ! for a digit", "digipeat: all WIDE1-16 all": "can never match",
		"block: N0ABCDEF": "can never match", "block: N0BAD/P": "can never match", "data_prefix: : ;x": "",
		"dx_metric: MI": "used km", "size_heard_list: 0": "now empty", "logfile: my log.txt": `"log.txt" is left out`,
		"digipeat: all WIDE!-!,N0ABC?12,*-1,@@!-15 all": "",
	} {
		_, report := importWide(t, 1, line)
		if importtest.Says(t, report, want); strings.Contains(report, "ini:6: converted") != (want == "") {
			t.Errorf("%s:\n%s", line, report)
		}
	}
	dir, _ := importWide(t, 1, "dx_portname: 1 2 mtr")
	importtest.Says(t, readFile(t, dir, "digid.toml"), `"2 mtr"`)
}

func TestABeaconFileThatIsRewritten(t *testing.T) {
	elsewhere := stationtest.Folder(t, map[string]string{"now.txt": ">old"})
	dir, report := importtest.Station(t, 1, map[string]string{
		"digi_ned.ini": wideOne + "send: 10 all\n" + filepath.Join(elsewhere, "now.txt") + "\nsend: 0 all\nwx.txt\n",
		"wx.txt":       "_01010000c220s004g005t050",
	})
	importtest.Says(t, report, "ini:8: changed", "wx.txt holds a measurement")
	stationtest.Write(t, elsewhere, "now.txt", ">new")
	stationtest.Expect(t, dir, "15 tx 1 N0DIG-1>APZDIG:>new<0x0d>\n20 end")
}

func TestAScriptKeepsItsData(t *testing.T) {
	files := map[string]string{
		"digi_ned.ini": wideOne + "message_file: my answers.mes\n", "my answers.mes": "?x\n!./bin/x.sh\n", "unused.dat": "x",
		"bin/x.sh":  "#!/bin/sh\ncat $D/a.dat \"${D}\"/b.dat $(dirname $0)/../c.dat \"$D/club-$1.txt\"\ngrep -r x pages\n",
		"bin/a.dat": "a", "bin/b.dat": "b", "c.dat": "c", "bin/club-1.txt": "d", "pages/deep/e": "e",
	}
	dir, report := importtest.Station(t, 1, files)
	for _, name := range []string{"bin/a.dat", "bin/b.dat", "c.dat", "bin/club-1.txt", "pages/deep/e"} {
		importtest.Says(t, readFile(t, dir, name), files[name])
	}
	if strings.Contains(report, "unused.dat") {
		t.Error(report)
	}
}

func TestTheReportShowsAGuessAndRepeatsNoWarning(t *testing.T) {
	_, report := importWide(t, 1, "; \xca\xeb\xf3\xe1 \xf0\xe0\xe4\xe8\xee\ndigipeat: all RELAY all\ndigifirst: all RELAY all")
	importtest.Says(t, report, "line 6 reads right", "Клуб радио", "(lines 7, 8)")
	if strings.Count(report, "RELAY is obsolete") != 1 {
		t.Error(report)
	}
}

func TestCommentedOutRulesBecomeLua(t *testing.T) {
	dir, _ := importWide(t, 1, ";digipeat: all WIDE2-2 all swap DIGI_CALL,WIDE2-1\n; block: calls that are kept out\n#block: N0BAD\nkeep_time: 30")
	importtest.Says(t, readFile(t, dir, "rules.lua"), `-- ned.digipeat("all", "WIDE2-2", "all", "swap", "DIGI_CALL,WIDE2-1")
-- block: calls that are kept out
-- ned.block("all", "N0BAD")`)
}

func TestForceKeepsWhatItReplaces(t *testing.T) {
	old, dir := stationtest.Folder(t, map[string]string{"digi_ned.ini": wideOne}), t.TempDir()
	for _, backup := range []string{"backup-1", "backup-2"} {
		stationtest.Write(t, dir, "rules.lua", "-- for "+backup)
		imported, err := importer.Convert(filepath.Join(old, "digi_ned.ini"), 1)
		if err == nil {
			err = imported.Write(dir, true)
		}
		if err != nil {
			t.Fatal(err)
		}
		importtest.Says(t, readFile(t, dir, "import-report.txt"), "kept as "+backup+"/rules.lua")
		importtest.Says(t, readFile(t, dir, backup+"/rules.lua"), "-- for "+backup)
	}
}
