package direwolf_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"digid/internal/importer"
	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

const (
	head  = "ADEVICE plughw:1,0\nMYCALL N0DIG-1\n"
	usual = "DIGIPEAT 0 0 ^WIDE[3-7]-[1-7]$|^HILL$ ^WIDE[12]-[12]$ "
	gate  = "IGSERVER 127.0.0.1\nIGLOGIN N0DIG-1 31999\n"
)

func imported(t *testing.T, text string) (dir, report string) {
	t.Helper()
	return importtest.Station(t, 0, map[string]string{"direwolf.conf": text})
}

func read(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestPaths(t *testing.T) {
	const native = "DIGIPEAT 0 0 ^HILL$ ^WIDE1-1$|^WIDE2-[12]$"
	for _, c := range [][3]string{
		{usual, "WIDE1-2", "N0DIG-1*,WIDE1-1"},
		{usual, "WIDE7-7,X", "N0DIG-1*,X"},
		{usual, "WIDE2-3", ""},
		{usual, "A,B,C,D,E,F,G*,WIDE2-2", "A,B,C,D,E,F,G*,WIDE2-1"},
		{usual, "A*,B,HILL,C", ""},
		{usual + "TRACE", "A*,B,HILL,C", "A,N0DIG-1*,C"},
		{usual + "MARK", "A*,B,HILL,C", "A,B,N0DIG-1*,C"},
		{usual + "drop # remark", "A*,B,N0DIG-1,C", "N0DIG-1*,C"},
		{native, "WIDE2-2", "N0DIG-1*,WIDE2-1"},
		{native, "WIDE1-2", ""},
		{"CDIGIPEAT 0 0 ^NODE$", "NODE,B", "N0DIG-1*,B"},
		{"", "N0DIG-1", ""},
	} {
		dir, _ := imported(t, head+c[0])
		transcript := "0 rx 1 N0ABC>APRS," + c[1] + ":>x\n"
		if c[2] != "" {
			transcript += "0 tx 1 N0ABC>APRS," + c[2] + ":>x\n"
		}
		stationtest.Expect(t, dir, transcript)
		if strings.Contains(read(t, dir, "rules.lua"), "wide.rule") != (c[0] == native) {
			t.Errorf("%q: the wrong library is used", c[0])
		}
	}
}

func TestChannelsBecomePortsInOrder(t *testing.T) {
	dir, report := imported(t, head+"PTT /dev/ttyUSB0 -DTR\nADEVICE1 - plughw:2,0\nACHANNELS 2\nARATE 48000\n# the link\nCHANNEL 3\nMYCALL N0DIG-3\n"+
		"MODEM 9600\nTXDELAY 12\nPTT GPIO 25\n"+usual+"\nDIGIPEAT 0 3 ^A$ WIDE\nDIGIPEAT 0 1 ^A$ WIDE\nTTPOINT B01 1 2\n# the end")
	importtest.Says(t, read(t, dir, "digid.toml"), "ptt = \"dtr\"\nptt_device = \"/dev/ttyUSB0\"\nptt_invert = true",
		"# the link\n[ports.3]\ntype = \"sound\"\ninput_file = \"-\"", "channel = \"right\"\nrate = 48000", "baud = 9600\ntxdelay = \"120ms\"\nptt_pin = 25")
	importtest.Says(t, read(t, dir, "rules.lua"), "-- the end")
	importtest.Says(t, report, "there is no channel 1", "not supported: TTPOINT", "listened on all interfaces")
	stationtest.Expect(t, dir, "0 rx 1 N0ABC>APRS,WIDE1-1:>x\n0 tx 1 N0ABC>APRS,N0DIG-1*:>x\n0 tx 3 N0ABC>APRS,N0DIG-3*:>x")
}

// The expected packets are those of Dire Wolf 1.6, except that it rounds the compressed longitude up, by 0.4 m.
func TestBeacons(t *testing.T) {
	const at = " lat=41.5 long=-93.5 "
	for line, want := range map[string]string{
		`PBEACON overlay=S symbol="digi" lat=41^28.26N long=93^25.12W power=45 height=10 gain=4.5 comment="A ""hill"""`: `!4128.26NS09325.12W#PHG7040A "hill"`,
		"PBEACON" + at + "symbol=igate alt=100 freq=144.64 tone=88.5 offset=-0.6 comment=x messaging=1":                 `=4130.00N\09330.00W&144.640MHz T088 -060 /A=000328x`,
		"PBEACON" + at + "symbol=/# overlay=R compress=1 power=10 height=100 gain=3 comment=c":                          "!R9P!!6oNN#{<Gc",
		"PBEACON" + at + `ambiguity=2 comment=pre commentcmd="echo a; echo b"`:                                          "!4130.  N/09330.  W-prea b",
		"PBEACON zone=19T easting=307477 northing=4720178 symbol=truck":                                                 "!4236.60N/07120.83Wf",
		"OBEACON" + at + "objname=TEST symbol=repeater freq=146.94 comment=obj":                                         ";TEST     *111111z4130.00N/09330.00Wm146.940MHz obj",
		`CBEACON info=">hi  there # x"`: ">hi  there # x",
	} {
		dir, _ := imported(t, head+line)
		stationtest.Expect(t, dir, "60 tx 1 N0DIG-1>APZDGD:"+want+"\n660 tx 1 N0DIG-1>APZDGD:"+want+"\n700 end")
	}
}

func TestTracker(t *testing.T) {
	dir, _ := imported(t, head+"TBEACON symbol=car alt=1 via=WIDE1-1\nGPSNMEA /dev/ttyACM0\nSMARTBEACONING")
	importtest.Says(t, read(t, dir, "digid.toml"), `symbol = "/>"`, `device = "/dev/ttyACM0"`, "fast_speed = 97", "turn_slope = 410")
}

func TestIGate(t *testing.T) {
	dir, report := imported(t, head+"#IGLOGIN N0OLD 31999\nIGLOGN N0DIG 31999\n"+gate+
		"IGTXVIA 0 WIDE1-1\nFILTER IG 0 i/60 & ! b/N0BAD | o/FIRE\nFILTER 0 IG ! t/t\nIBEACON sendto=IG delay=0:30")
	if strings.Contains(report+read(t, dir, "rules.lua"), "31999") {
		t.Errorf("the passcode is shown:\n%s", report)
	}
	importtest.Says(t, read(t, dir, "digid.toml"), "passcode = 31999", `local_time = "60m"`)
	stationtest.Expect(t, dir, `
0 rx 1 N0ABC>APRS:>here
0 tx is N0ABC>APRS:>here
1 rx 1 N0ABC>APRS:T#001,1,2,3,4,5,00000000
2 rx is N0BAD>APRS,TCPIP*::N0ABC    :no
3 rx is N0FAR>APRS,TCPIP*::N0ABC    :yes
3 tx 1 N0DIG-1>APZDGD,WIDE1-1:}N0FAR>APRS,TCPIP,N0DIG-1*::N0ABC    :yes
4 rx is N0FAR>APRS,TCPIP*:)FIRE!4131.80N/09328.20W:
4 tx 1 N0DIG-1>APZDGD,WIDE1-1:}N0FAR>APRS,TCPIP,N0DIG-1*:)FIRE!4131.80N/09328.20W:
30 tx is N0DIG-1>APZDGD:<IGATE,MSG_CNT=1,LOC_CNT=1
31 end`)
}

func TestWhatCannotBeConvertedSendsNothing(t *testing.T) {
	for _, lines := range []string{
		"TXINH GPIO 4\n" + usual + "\nCBEACON info=>x",
		"CBEACON info=>x # remark",
		gate + "IGTXVIA 0\nFILTER 0 IG v/A\nFILTER IG 0 ! i/30",
	} {
		dir, report := imported(t, head+lines)
		importtest.Says(t, report, "    warning: ")
		transcript := "0 rx 1 N0ABC>APRS,WIDE1-1:>x\n"
		if strings.HasPrefix(lines, gate) {
			transcript += "1 rx is N0FAR>APRS,TCPIP*::N0ABC    :hi\n"
		}
		stationtest.Expect(t, dir, transcript+"100 end")
	}
}

func TestRefusalsNameTheLine(t *testing.T) {
	for line, want := range map[string]string{
		"MYCALL N0CALL":                            "N0CALL is a placeholder",
		"IGLOGIN N0DIG 987654":                     "the passcode is missing or a placeholder",
		"IGLOGIN 31999 N0DIG":                      "the callsign must come first",
		"IGLOGIN N0DIG,987654":                     "only a space may separate",
		"PBEACON lat=%LATITUDE% long=1":            "%LATITUDE% is a placeholder",
		"PBEACON lat=41^61N long=1":                "under 60",
		"FILTER 0 0 (t/m)":                         "only a space ends a term",
		"FILTER 0 0 " + strings.Repeat("!", 99):    "nested",
		"DIGIPEAT 0 0 ^(A$ B":                      "missing closing )",
		"MODEM 2400":                               "none for \"2400\"",
		"PTT /dev/ttyS0":                           "RTS or DTR",
		"CBEACON info=" + strings.Repeat("x", 2e3): "over 2000 bytes",
	} {
		_, err := importer.Convert(filepath.Join(stationtest.Folder(t, map[string]string{"old": head + line}), "old"), 0)
		if err == nil || !strings.Contains(err.Error(), "old:3: ") || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "987654") {
			t.Errorf("%.40s: got %v, want %q", line, err, want)
		}
	}
}

// Random expressions must pass exactly the packets for which they are true.
func TestRandomFilters(t *testing.T) {
	packets := []string{
		"N0AAA>APRS,%s:!4130.00N/09330.00W>", "N0AAA>APRS,%s,X:>status", "N0BBB>TS0P0P,%s:`x-bl!!-/", "N0BBB>APRS,%s::N0MSG    :hi",
		"N0CCC>APRS,%s:}N0FAR>APRS,TCPIP,N0CCC*::N0MSG    :hi",
	}
	terms := []struct {
		text string
		bits int // one for each packet that it matches
	}{{"b/N0A*", 3}, {"t/mh", 24}, {"t/p", 5}, {"g/N0MSG", 8}, {"v/X", 2}, {"u/T*/APRS", 27}, {"r/41.5/-93.5/1", 1}, {"s/>", 1}, {"0", 0}, {"1", 31}}
	random := rand.New(rand.NewPCG(1, 7))
	var expression func(depth int) (string, int)
	expression = func(depth int) (string, int) {
		if term := terms[random.IntN(len(terms))]; depth == 0 {
			return term.text, term.bits
		}
		a, x := expression(random.IntN(depth))
		b, y := expression(random.IntN(depth))
		c, z := expression(0)
		if random.IntN(2) == 0 {
			return fmt.Sprintf("( %s | %s & ! %s )", a, b, c), x | y&^z
		}
		return fmt.Sprintf("! ( %s & %s )", a, b), ^(x & y)
	}
	for range 30 {
		text, bits := expression(3)
		transcript := "# " + text + "\n"
		for i, packet := range packets {
			if transcript += fmt.Sprintf("%d rx 1 "+packet+"\n", i, "WIDE1-1"); bits>>i&1 == 1 {
				transcript += fmt.Sprintf("%d tx 1 "+packet+"\n", i, "N0DIG-1*")
			}
		}
		dir, _ := imported(t, head+usual+"\nFILTER 0 0 "+text)
		stationtest.Expect(t, dir, transcript)
	}
}

func TestWhatIsLeftOutOfABeaconIsReported(t *testing.T) {
	dir, report := imported(t, head+"PBEACON lat=1 long=1 symbol=baloon alt=high")
	importtest.Says(t, report, "changed: PBEACON", `did you mean "balloon"`, "ALT is left out")
	stationtest.Expect(t, dir, "60 tx 1 N0DIG-1>APZDGD:!0100.00N/00100.00E-\n61 end")
}

func TestWhichOfTwoLinesCounts(t *testing.T) {
	dir, report := imported(t, head+gate+"PTT GPIO -4\nPTT /dev/ttyS0 RTS\nIGFILTER m/5\nIGFILTER t/m")
	importtest.Says(t, report, "skipped: PTT GPIO -4", "skipped: IGFILTER t/m")
	importtest.Says(t, read(t, dir, "digid.toml"), "ptt_device = \"/dev/ttyS0\"\n\n", `filter = "m/5"`)
}

func TestAGuessedCodePageOnTheAirIsPointedOut(t *testing.T) {
	_, report := imported(t, head+"CBEACON info=>Gr\xfc\xdfe")
	importtest.Says(t, report, "changed: CBEACON", "code page was guessed")
}
