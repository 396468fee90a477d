package dprs

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/core/ax25"
	"digid/internal/driver/stream"
	"digid/internal/nmea"
	"digid/internal/test/fake"
	"digid/ports"
)

func sentence(body string) string { return fmt.Sprintf("$%s*%02X", body, nmea.Sum(body)) }
func callLine(body string) string {
	return fmt.Sprintf("%-29s", fmt.Sprintf("%s*%X", body, nmea.Sum(body)))
}
func withCRC(packet string) string { return fmt.Sprintf("$$CRC%04X,%s", crc(packet+"\r"), packet) }

var (
	rmc   = sentence("GPRMC,120000.00,A,4903.5010,N,07201.7490,W,1.40,220.3,140326,,,A")
	gga   = sentence("GPGGA,120000.00,4903.5010,N,07201.7490,W,1,06,1.5,157.9,M,-24.0,M,,")
	noFix = sentence("GPRMC,120000.00,V,4903.5010,N,07201.7490,W,,,140326,,,N")
	call  = callLine("N0ABC  A,MV  HELLO")
)

func TestConvert(t *testing.T) {
	const head = "N0ABC-A>APDPRS,DSTAR*:!4903.50N/07201.75W>"
	const pause = "(pause)"
	for name, c := range map[string]struct{ lines, want []string }{
		// The example in the specification, which pins the CRC.
		"GPS-A": {[]string{"$$CRCCE3E,AE5PL-T>API282,DSTAR*:!3302.39N/09644.66W>/"}, []string{"AE5PL-T>API282,DSTAR*:!3302.39N/09644.66W>/"}},

		"GPS-A damaged":     {[]string{withCRC("N0ABC>API51,DSTAR*:>a") + "b"}, []string{"a GPS-A report with a wrong CRC"}},
		"GPS-A after noise": {[]string{"$GPR\xff" + withCRC("N0ABC>API51,WIDE2-2:>a")}, []string{"N0ABC>API51,DSTAR*:>a"}},
		"GPS-A not to gate": {[]string{withCRC("N0ABC>API51,NOGATE:>a")}, []string{"N0ABC>API51,DSTAR*,NOGATE:>a"}},
		"GPS-A bad source":  {[]string{withCRC("#x>API51:>a")}, []string{"a GPS-A report that is no APRS packet"}},

		"GPS":              {[]string{gga, rmc, sentence("GPVTG,,T,,M,,N,,K"), call}, []string{head + "220/001 HELLO/A=000518"}},
		"GGA alone":        {[]string{gga, call}, []string{head + " HELLO/A=000518"}},
		"overlay, no SSID": {[]string{rmc, callLine("N0ABC   ,NV3 ")}, []string{"N0ABC>APDPRS,DSTAR*:!4903.50N307201.75W>220/001"}},
		"no symbol":        {[]string{rmc, callLine("N0ABC  9,")}, []string{"N0ABC-9>APDPRS,DSTAR*:!4903.50N/07201.75W/220/001"}},
		"no fix":           {[]string{noFix, call}, nil},
		"used once":        {[]string{rmc, call, call}, []string{head + "220/001 HELLO"}},
		"stale":            {[]string{rmc, pause, call}, nil},
		"lost callsign":    {[]string{rmc, "N0\xffYZ", call}, nil},
		"bad sentence":     {[]string{strings.Replace(rmc, "49", "48", 1), rmc[:len(rmc)-3], call}, []string{"a damaged GPS sentence", "a damaged GPS sentence"}},
		"bad checksum":     {[]string{rmc, strings.Replace(call, "ABC", "ABD", 1)}, []string{"a GPS-mode report with a wrong checksum"}},
		"no checksum":      {[]string{rmc, "N0ABC  A,HELLO"}, []string{"a GPS-mode report of N0ABC  A, whose message has no D-PRS checksum"}},
	} {
		var got []string
		var converter converter
		now := time.Now()
		for _, line := range c.lines {
			if line == pause {
				now = now.Add(10 * time.Second)
			} else if f, err := converter.convert(line, now); err != nil {
				got = append(got, err.Error())
			} else if f != nil {
				got = append(got, f.String())
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

// The checksums are added, or no input would get past them.
func FuzzConvert(f *testing.F) {
	f.Add(rmc[1:len(rmc)-3], "N0ABC  A,MV  HELLO", "N0ABC>API51,DSTAR*:>a")
	f.Add(gga[1:len(gga)-3], "N0ABC   ,", "N0ABC>A,B,C:")
	f.Fuzz(func(t *testing.T, gps, identity, packet string) {
		var c converter
		text := strings.Join([]string{sentence(gps), callLine(identity), withCRC(packet), packet, ""}, "\r\n")
		lines := stream.NewLines(strings.NewReader(text), "\r\n", maxLine)
		for line, err := lines.Read(); err != io.EOF; line, err = lines.Read() {
			frame, _ := c.convert(line, time.Time{})
			if frame == nil {
				continue
			}
			back, err := ax25.ParseInternet(frame.Header() + ":" + frame.Info())
			if err != nil || back.Used() != 1 || back.Path[0].Call != "DSTAR" || strings.ContainsAny(back.Info(), "\r\n") {
				t.Errorf("%q gave %s: %v", line, frame, err)
			}
		}
	})
}

func TestLimiter(t *testing.T) {
	l, now := limiter{interval: 30 * time.Second, last: map[string]time.Time{}}, time.Now()
	allowed := 0
	for second := range 90 {
		if l.allow("N0ABC", now.Add(time.Duration(second)*time.Second)) {
			allowed++
		}
	}
	for i := range 3 * maxStations {
		l.allow(fmt.Sprint(i), now)
	}
	if allowed != 3 || len(l.last) > maxStations || !l.allow("N0XYZ", now.Add(time.Hour)) {
		t.Errorf("%d packets in 90 s, %d stations held", allowed, len(l.last))
	}
}

func TestPort(t *testing.T) {
	for _, newPeer := range []func(testing.TB, func(io.ReadWriter)) *fake.Peer{fake.NewTCPPeer, fake.NewSerialPeer} {
		radio := newPeer(t, func(io.ReadWriter) {})
		at := stream.Endpoint{Address: radio.Address, Path: radio.Path, Speed: 9600}
		s := fake.NewStation(t, ports.Spec{Name: "dstar", Driver: Port{at, time.Hour}, ReceiveOnly: true})
		s.Await(ports.EventUp, "")
		report := rmc + "\r\n" + call + "\r\n"
		radio.Write([]byte(report + report + "$$CRC0000,x\r" + withCRC("N0XYZ>API51,DSTAR*:>hi") + "\r"))
		s.ExpectHeard("dstar", "N0ABC-A>APDPRS,DSTAR*:!4903.50N/07201.75W>220/001 HELLO")
		s.ExpectHeard("dstar", "N0XYZ>API51,DSTAR*:>hi")
		s.Await(ports.EventWarning, "wrong CRC")
	}
}
