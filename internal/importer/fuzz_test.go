package importer

import (
	"path/filepath"
	"strings"
	"testing"

	"digid/internal/importer/draft"
	"digid/internal/station"
)

// FuzzImport checks that whatever is imported makes a station that loads. Inputs are limited to 4 KiB.
func FuzzImport(f *testing.F) {
	const head = "version: 2\ndigi_call: N0DIG-1\ndigi_dest: APZDIG\ndigi_owner: N0OWN\n"
	f.Add(head + "digipeat: all WIDE2-2,*-0 allbut swap2 DIGI_CALL,WIDE2-1 ; c\ndigito: 1,2 * 2 3 add C\npreempt: all X Y\nlocal: 2\n")
	f.Add(head + "; \"]]\\\nblock: 1 A B\nallow_to: all AP*\ndata_prefix: '\"\\\nssid_ignore_prefix: \"\nlogfile: a.log\nsend: 5 all APRS\nfile\n")
	f.Add("digicall: N0DIG\ndigixt: 1, 2 X all new C\nwx: 5 all APRS _%W\nkeep_time: 99999999999\n")
	f.Add("/* a */ DigipeaterCallsign = N0DIG // b\nUITraceCall = WIDE\nBudList = A,B-1\nBeacon1Text = \"'\x1c\nPreemptedDigipeat = 1\nNorthPath = N\n")
	f.Add("ADEVICE a b\nACHANNELS 2\nMYCALL N0DIG\nPTT GPIO -4\nMODEM 300 1600:1800\nDIGIPEAT 0 1 ^A$ W[12] MARK\nFILTER 0 1 ! ( t/m | r/1/2/3 ) & s//#\n")
	f.Add("MYCALL N0DIG\nIGSERVER a\nIGLOGIN N0DIG 1\nIGTXVIA 0 A\nFILTER IG 0 i/30 | b/A*\nPBEACON lat=1^2N long=3 alt=4 slot=1\nGPSD\nTBEACON\nIBEACON\n")
	f.Fuzz(func(t *testing.T, text string) {
		// A path could name any file of the machine.
		if len(text) > 4096 || strings.Contains(text, "..") || strings.Contains(text, "/dev") {
			t.Skip()
		}
		source, err := draft.NewSource(filepath.Join(t.TempDir(), "old.ini"), []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		imported, err := convert(source, 0)
		if err != nil {
			return
		}
		dir := t.TempDir()
		if err := imported.Write(dir, false); err != nil {
			t.Fatal(err)
		}
		if _, _, err := station.Check(dir); err != nil {
			t.Fatal(err)
		}
	})
}
