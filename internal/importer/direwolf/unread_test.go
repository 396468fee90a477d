package direwolf_test

import (
	"strings"
	"testing"

	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

func TestWhatIsNotReadDrawsAWarning(t *testing.T) {
	for line, want := range map[string][2]string{
		"IGTXVIA 0 WIDE1-1, WIDE2-1":           {"changed", `"WIDE2-1" at the end of the line`},
		"IGTXVIA 0 WIDE1-1 WIDE2-1":            {"changed", `"WIDE2-1" at the end of the line`},
		"TXDELAY 30 ms":                        {"changed", `"ms" at the end of the line`},
		"CBEACON info=>x lat=1":                {"changed", "LAT does nothing in this CBEACON"},
		"CBEACON info=>x info=>y":              {"changed", "INFO is given more than once"},
		"OBEACON objname=A lat=1 long=1 alt=5": {"changed", "ALT does nothing in this OBEACON"},
		`CBEACON info=">x via=WIDE1-1`:         {"converted", "a quote is left open"},
		"DEDUPE=30":                            {"skipped", "only a space may separate DEDUPE"},
		"FILTR 0 IG b/N0A":                     {"skipped", `"FILTR" is no keyword of Dire Wolf; did you mean "FILTER"?`},
	} {
		_, report := imported(t, head+gate+line)
		importtest.Says(t, report, ":5: "+want[0], "    warning: "+want[1])
	}
}

func TestLinesThatAreReadWholeDrawNone(t *testing.T) {
	_, report := imported(t, head+gate+usual+"TRACE\nFILTER 0 0 t/m | t/p\nIGFILTER m/5 t/m\nMODEM 300 1600:1800\nPTT CM108 3 /dev/hidraw0\n"+
		"FIX_BITS 1 AX25\nIL2PTX + 1\nGPSD\nTBEACON alt=1\nSMARTBEACONING 60 3:00 5 30:00 0:15 30 255\nPBEACON lat=1 long=1 alt=5 symbol=digi overlay=S")
	if strings.Contains(report, "left out") {
		t.Error(report)
	}
}

func TestAmbiguityWinsOverCompression(t *testing.T) {
	dir, report := imported(t, head+"PBEACON lat=42.6 long=-71.3 compress=1 ambiguity=2")
	importtest.Says(t, report, "changed: PBEACON", "warning: COMPRESS is left out")
	stationtest.Expect(t, dir, "60 tx 1 N0DIG-1>APZDGD:!4236.  N/07118.  W-\n61 end")
}
