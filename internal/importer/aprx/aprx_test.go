package aprx_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"digid/internal/importer"
	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

const (
	identity = "mycall N0DIG-1\nmyloc lat 4130.00N lon 09330.00W\n"
	radio    = "<interface>\ntcp-device 127.0.0.1 8001 KISS\ntx-ok true\ntelem-to-is false\n</interface>\n"
	head     = identity + radio
	uplink   = "<aprsis>\nserver 127.0.0.1\npasscode 23456\n</aprsis>\n"
)

func save(t testing.TB, text string) string {
	t.Helper()
	return filepath.Join(stationtest.Folder(t, map[string]string{"aprx.conf": text}), "aprx.conf")
}

func imported(t testing.TB, text string) (dir, report string) {
	t.Helper()
	return importtest.File(t, 0, save(t, text))
}

func read(t testing.TB, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestInterfaces(t *testing.T) {
	dir, report := imported(t, identity+`
<interface>
serial-device /dev/ttyS1 19200 8n1 SMACK
initstring "KISS ON\x0d\xc0"
timeout 1m30s
<kiss-subif 0>
tx-ok yes
</kiss-subif>
<KISS-SUBIF 3>
callsign N0DIG-R1
</kiss-subif>
</interface>
<interface>
null-device N0DIG-9
</interface>
<interface>
ax25-device n0dig-2
</interface>
<interface>
tcp-device ::1 4001 DPRS
callsign N0DIG-3
</interface>`)
	tnc := "type = \"kiss-serial\"\ndevice = \"/dev/ttyS1\"\nspeed = 19200\n"
	importtest.Says(t, read(t, dir, "digid.toml"), "position = [41.5, -93.5]",
		"[ports.1]\n"+tnc+"transmit = true\ntimeout = \"90s\"\ninit = [\"KISS ON<0x0d>\", \"<0xc0>\"]",
		"[ports.2]\n"+tnc+"channel = 3\ndescription = \"N0DIG-R1\"\ntransmit = false",
		"put-in-the-tnc-of-N0DIG-2\"\ncallsign = \"N0DIG-2\"", "[ports.4]\ntype = \"dprs\"\naddress = \"[::1]:4001\"")
	importtest.Says(t, report, "changed: serial-device", "skipped: null-device", "not supported: ax25-device", "Stop the kissattach")
}

func TestBeacons(t *testing.T) {
	text := filepath.Join(stationtest.Folder(t, map[string]string{"a b.txt": ">from a file\n"}), "a b.txt")
	dir, report := imported(t, head+uplink+`<beacon>
cycle-size 10m
beacon symbol "I#" $myloc comment "café <0x41>" via wide1-1
beaconmode radio
beacon item "IT" symbol '\\r' lat 4100.00S lon 00100.00E dstcall APRS
beacon srccall N0WX raw "!4100.00N/09300.00W_"
beacon srccall N0WX raw ">not ours"
beacon file "`+text+`"
</beacon>`)
	stationtest.Expect(t, dir, `
30 tx 1 N0DIG-1>APZDGD,WIDE1-1:!4130.00NI09330.00W#café <0x3c>0x41>
30 tx is N0DIG-1>APZDGD,WIDE1-1:!4130.00NI09330.00W#café <0x3c>0x41>
150 tx 1 N0DIG-1>APRS:)IT !4100.00S\00100.00Er
270 tx 1 N0DIG-1>APZDGD:;N0WX     *111111z4100.00N/09300.00W_
510 tx 1 N0DIG-1>APZDGD:>from a file
600 end`)
	importtest.Says(t, report, "now an object named N0WX", "warning: this beacon is not sent")
}

func TestIGate(t *testing.T) {
	dir, report := imported(t, head+uplink+strings.Replace(uplink, "0.1", "0.2 14581", 1)+`<digipeater>
transmitter $mycall
<source>
source APRSIS
relay-type third-party
via-path WIDE1-1
msg-path WIDE2-1
filter t/m
filter m/20
filter -b/N0BAD
</source>
</digipeater>`)
	stationtest.Expect(t, dir, `
0 rx 1 N0ABC>APRS,A,B,C*,WIDE2-1:>far off
0 tx is N0ABC>APRS,A,B,C*,WIDE2-1:>far off
1 rx is N0FAR>APRS,TCPIP*::N0ABC    :hi{1
1 tx 1 N0DIG-1>APZDGD,WIDE2-1:}N0FAR>APRS,TCPIP,N0DIG-1*::N0ABC    :hi{1
2 rx is N0FAR>APRS,TCPIP*::N0NONE   :hi{2
3 rx is N0BAD>APRS,TCPIP*::N0ABC    :hi{3
4 rx is N0BAD>APRS,TCPIP*:!4130.00N/09330.00W-
5 rx is N0NEAR>APRS,TCPIP*:!4130.00N/09330.00W-
5 tx 1 N0DIG-1>APZDGD,WIDE1-1:}N0NEAR>APRS,TCPIP,N0DIG-1*:!4130.00N/09330.00W-`)
	importtest.Says(t, read(t, dir, "digid.toml"), `address = ["127.0.0.1:14580", "127.0.0.2:14581"]`, "passcode = 23456")
	if strings.Contains(report, "23456") {
		t.Errorf("the report has the passcode:\n%s", report)
	}
}

func TestTelemetry(t *testing.T) {
	dir, _ := imported(t, strings.Replace(head, "is false", "is true", 1)+uplink+"<telemetry>\ntransmitter $mycall\nvia WIDE1-1\nsource $mycall\n</telemetry>")
	importtest.Says(t, read(t, dir, "digid.toml"), "[addons.telemetry]\ninterval = \"20m\"\nports = [\"1\", \"is\"]\npath = \"WIDE1-1\"")
}

func TestSlipsThatAprxRunsWith(t *testing.T) {
	dir, report := imported(t, head+"<interface>\n</interface>\n<telemetry>\n</telemetry>\n"+
		"<beacon>\nbeacon symbol I# lat '4130.  N' lon '09330.  W'\n</beacon>\n"+
		strings.TrimSuffix(digipeater("<trace>\nmaxreq 8\n</trace>\n<source>\nsource APRSIS\n</source>", "viscous-delay 5s\nfilter p/N0/"), "</digipeater>\n"))
	importtest.Says(t, report, "skipped: <telemetry>", "8 is now 7", "the file has no <aprsis> section", "the file ends without </digipeater>")
	importtest.Says(t, read(t, dir, "rules.lua")+read(t, dir, "digid.toml"), "viscous = 5,", `filter = "p/N0",`, "!4130.  NI09330.  W#")

	dir, _ = imported(t, "mycall N0DIG-R1\n"+uplink+"<interface>\ntcp-device 127.0.0.1 8001\n</interface>")
	importtest.Says(t, read(t, dir, "digid.toml"), `callsign = "N0DIG"`, `login = "N0DIG-R1"`)
}

func TestABeaconFromAProgram(t *testing.T) {
	program := filepath.Join(t.TempDir(), "it's here")
	if err := os.WriteFile(program, []byte("#!/bin/sh\necho '>first'\necho second\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	dir, _ := imported(t, head+"<beacon>\nbeacon exec \""+program+"\"\n</beacon>")
	stationtest.Expect(t, dir, "30 tx 1 N0DIG-1>APZDGD:>first\n60 end")
}

func TestMistakesNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"mycall N0CALL-1\n" + radio: ":1: N0CALL-1 is a placeholder",
		"@mycall N0DIG\n" + radio:   `:1: "@mycall" is a placeholder`,
		radio:                       ":1: the station has no callsign",
		head + "myloc lat ddmm.mmN lon dddmm.mmE":       `:8: "ddmm.mmN" is a placeholder`,
		head + "myloc lat 4130.00N lon 9330.00W":        `:8: "9330.00W" is no longitude`,
		head + "<beacon>\n</beakon>":                    `:9: "</beakon>" does not close the <beacon> of line 8`,
		head + "<beacon>\nbeacon raw \">x\n</beacon>":   ":9: a quote is left open",
		head + "<beacon>\nbeacon \\\n$myloc\n</beacon>": ":9: a beacon needs a symbol",
		head + "#" + strings.Repeat("x\\\n", 9000):      ":8: the line is over 8000 bytes",
		head + radio: ":9: another <interface> has this device",
		head + strings.Replace(uplink, "e 2", "e=2", 1):                      ":10: only a space may separate passcode and its value",
		head + strings.Replace(uplink, "passcode ", "", 1):                   ":10: the line has a value but no keyword",
		head + strings.Replace(uplink, "23456", "23456x", 1):                 ":10: the passcode is a placeholder or mistyped",
		head + digipeater("", "filtre t/m"):                                  `did you mean "filter"`,
		head + digipeater("", "filter t/x"):                                  `:13: filter "t/x": the types are`,
		head + digipeater("", "regex-filter data (a"):                        `:13: "(a" is no regular expression`,
		head + digipeater("transmitter N0DIG-5", ""):                         `:10: no <interface> has the callsign "N0DIG-5"`,
		strings.Replace(head, "ok true", "ok false", 1) + digipeater("", ""): ":9: the interface N0DIG-1 does not transmit",
		head + uplink + digipeater("", "source APRSIS\nregex-filter data x"): ":18: the IGate takes no regular expression",
	} {
		if _, err := importer.Convert(save(t, text), 0); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "23456") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
