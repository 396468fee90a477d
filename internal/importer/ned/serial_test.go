package ned_test

import (
	"reflect"
	"testing"

	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

func TestSerialRules(t *testing.T) {
	dir, report := importtest.Station(t, 2, map[string]string{"digi_ned.ini": importtest.NedHead + `serial: 5 2 com0 9600 GPSODN,WIDE2-1
   $GPRMC $GPGGAXX
serial: 1 all COM3 2400

serial: @5 all com1 4800
$A
serial: 5 all lpt1 4800
$A
serial: 5 all com1 19200
$A
serial: 5 all com3 4800
$A
`})
	importtest.Says(t, report, "com0 is taken to be /dev/ttyAMA0", "only the first 6 characters of $GPGGAXX",
		"1 minute or more", `"lpt1" is not a serial port`, "the speed must be", "at another speed")
	want := map[string]any{"legacy": true, "inputs": []any{
		map[string]any{
			"device": "/dev/ttyAMA0", "speed": int64(9600), "prefixes": []any{"$GPRMC", "$GPGGA"},
			"interval": "5m", "ports": []any{"2"}, "dest": "GPSODN", "path": "WIDE2-1",
		},
		map[string]any{"device": "/dev/ttyS2", "speed": int64(2400), "interval": "1m"},
	}}
	var got map[string]any
	for _, addon := range stationtest.Load(t, dir).Sources(nil).Addons {
		if addon.Name == "serial" {
			got = addon.Options
		}
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the options are %#v, want %#v", got, want)
	}
}
