package aprs

import (
	"math"
	"testing"

	"digid/core/ax25"
)

func decodeWith(t *testing.T, d *Devices, text string) Content {
	t.Helper()
	f, err := ax25.ParseInternet(text)
	if err != nil {
		t.Fatal(err)
	}
	return d.Decode(f)
}

func TestDevices(t *testing.T) {
	const micE = "N0ABC>S32U6T:`(_fn\"Oj/"
	given := &Devices{
		Destinations: []DeviceDestination{{"APZ*", "trial"}, {"APD???", "wide"}, {"APDnnn", "digits"}, {"APDW??", "own wolf"}, {"APD123", "exact"}},
		MicE:         map[string]string{":2": "new tracker", "_3": "own FT5D"},
		MicELegacy:   map[string]string{">%": "new handheld"},
	}
	for _, c := range []struct {
		devices                 *Devices
		packet, device, comment string
	}{
		{nil, "N0ABC>APDW17:>hi", "Dire Wolf", "hi"},
		{nil, "N0ABC>APRX-2:>hi", "aprx", "hi"},
		{nil, "N0ABC>APDW171:>hi", "", "hi"},
		{nil, "N0ABC>APRS:>hi", "", "hi"},
		{nil, "N0ABC>APK004:>hi", "Kenwood TH-D74", "hi"},
		{nil, "N0ABC>APK002:>hi", "Kenwood TH-D7", "hi"},
		{nil, "N0ABC>APN383:hill !4903.50N/07201.75W#", "Kantronics KPC-3", ""},
		{nil, "N0ABC>APT311:`(_fn\"Oj/hi", "", "hi"}, // a latitude that looks like a tracker's destination
		{nil, micE + "]hi=\r", "Kenwood TM-D710", "hi"},
		{nil, micE + "]hi", "Kenwood TM-D700", "hi"},
		{nil, micE + "]", "Kenwood TM-D700", ""},
		{nil, micE + ">hi^", "Kenwood TH-D74", "hi"},
		{nil, micE + "`hi_3", "Yaesu FT5D", "hi"},
		{nil, micE + "`hi_ ", "Yaesu VX-8", "hi"},
		{nil, micE + "`hi_", "Yaesu VX-8", "hi"},
		{nil, micE + "'hi|4", "Byonics TinyTrak4", "hi"},
		{nil, micE + "`hi_9", "", "hi"},
		{nil, micE + "`hi:2", "", "hi:2"},
		{nil, micE + "hi_3", "", "hi_3"},
		{given, micE + "`hi:2", "new tracker", "hi"},
		{given, micE + "`hi_3", "own FT5D", "hi"},
		{given, micE + "`hi_0", "Yaesu FT3D", "hi"},
		{given, micE + ">hi%", "new handheld", "hi"},
		{given, "N0ABC>APD123:>hi", "exact", "hi"},
		{given, "N0ABC>APD124:>hi", "digits", "hi"},
		{given, "N0ABC>APD12X:>hi", "wide", "hi"},
		{given, "N0ABC>APDW17:>hi", "own wolf", "hi"},
		{given, "N0ABC>APZ1:>hi", "trial", "hi"},
		{given, "N0ABC>APZDGD:>hi", "digid", "hi"},
	} {
		if got := decodeWith(t, c.devices, c.packet); got.Device != c.device || got.Comment != c.comment {
			t.Errorf("%q: device %q and comment %q, want %q and %q", c.packet, got.Device, got.Comment, c.device, c.comment)
		}
	}
	if c := decodeWith(t, given, "N0DIG>APRX29:}N0ABC>APDW17,TCPIP,N0DIG*:>hi"); c.Device != "aprx" || c.Inner.Device != "own wolf" {
		t.Errorf("the gateway is %q and the sender %q", c.Device, c.Inner.Device)
	}
}

func TestAWaypointIsAnItem(t *testing.T) {
	for _, info := range []string{"$GPWPL,4807.038,N,01131.000,E,WPTNME*5C", "$GNWPL,4807.038,N,01131.000,E,WPTNME\r"} {
		c := decodeWith(t, nil, "N0ABC>GPSMV:"+info)
		if c.Kind != KindItem || c.Format != FormatNMEA || c.Name != "WPTNME" || c.Symbol != "/>" || c.Problems != nil ||
			c.Position == nil || math.Abs(c.Latitude-48.1173) > 1e-6 || math.Abs(c.Longitude-11.516667) > 1e-6 {
			t.Errorf("%q gave %+v", info, c)
		}
		if _, ok := c.SenderPosition(); ok {
			t.Errorf("%q moves its sender", info)
		}
	}
	for _, fields := range []string{"4807.038,N,01131.000,E,WPTNME*5D", "4807.038,N,01131.000,E", "4807.038,N,01131.000,E,", ",,,,A", "9907.038,N,01131.000,E,A"} {
		if c := decodeWith(t, nil, "N0ABC>GPS:$GPWPL,"+fields); c.Position != nil || len(c.Problems) != 1 || c.Problems[0].Code != "bad-nmea" {
			t.Errorf("%q gave %+v", fields, c)
		}
	}
}
