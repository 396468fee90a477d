package examples

import (
	"strings"
	"testing"

	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

func TestImportedDigiNed(t *testing.T) {
	dir, report := importtest.File(t, 0, "digi_ned.ini")
	importtest.Says(t, report, "0 not supported, 0 skipped", "copied digi_ned.mes")
	stationtest.Expect(t, dir, `
1 rx 2 N0ABC>APRS,WIDE2-2:>up the hill
1 tx 1 N0ABC>APRS,N0DIG-1*,WIDE2-1:>up the hill
2 rx 1 N0ABC>APRS,WIDE7-7:>trapped
2 tx 1 N0ABC>APRS,N0DIG-1*:>trapped
3 rx 1 N0XYZ>APRS,N0HIL-1*:>into the valley
3 tx 2 N0XYZ>APRS,N0HIL-1,N0DIG-1*:>into the valley
4 rx 1 N0ABC>APRS-1:>no path
4 tx 1 N0ABC>APRS,N0DIG-1*:>no path
5 rx 1 NOCALL-9>APRS,WIDE1-1:>blocked
15 tx 1 N0DIG-1>APZDIG,WIDE2-1:!4903.50N/07201.75W#PHG3320 W2 club hilltop<0x0d>
15 tx 2 N0DIG-1>APZDIG,WIDE2-1:!4903.50N/07201.75W#PHG3320 W2 club hilltop<0x0d>
20 end`)
	got, err := stationtest.Play(t, dir, "1 rx 2 N0ABC>APRS::N0DIG-1  :?info\n12 end")
	if err != nil {
		t.Fatal(err)
	}
	importtest.Says(t, strings.Join(got.Sent, "\n"), "11 tx 2 N0DIG-1>APZDIG::N0ABC    :N0DIG-1 is the club's")
}

func TestImportedUIDIGI(t *testing.T) {
	dir, report := importtest.File(t, 0, "uidigi.txt")
	importtest.Says(t, report, "0 not supported, 0 skipped. Warnings: 0.")
	stationtest.Expect(t, dir, `
1 rx 1 N0ABC>APRS,WIDE2-2:>traced
1 tx 1 N0ABC>APRS,N0DIG-1*,WIDE2-1:>traced
2 rx 1 N0ABC>APRS,WIDE7-7:>trapped
2 tx 1 N0ABC>APRS,N0DIG-1*:>trapped
3 rx 1 N0ABC>APRS,SP3-1:>regional
3 tx 1 N0ABC>APRS,N0DIG-1,SP3*:>regional
20 tx 1 N0DIG-1>APNU19:!4903.50NS07201.75W#PHG3320 W3,SPn club hilltop
320 tx 1 N0DIG-1>APNU19,WIDE2-1:!4903.50NS07201.75W#PHG3320 W3,SPn club hilltop
600 end`)
}

func TestImportedAprx(t *testing.T) {
	dir, report := importtest.File(t, 0, "aprx.conf")
	importtest.Says(t, report, "0 changed, 0 not supported, 0 skipped. Warnings: 0.")
	stationtest.Expect(t, dir, `
0 rx 1 N0ABC>APRS,IA2-2,NOGATE:>hello
0 tx 1 N0ABC>APRS,IA2-1,NOGATE:>hello
1 rx 1 N0BAD>APRS,WIDE2-2,NOGATE:>hello`)
}
