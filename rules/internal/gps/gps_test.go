package gps

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"strings"
	"testing"
	"time"

	"digid/internal/driver/stream"
	"digid/internal/nmea"
)

const patience = time.Minute

var midnight = time.Date(2026, 3, 15, 0, 0, 0, 0, time.UTC)

func sentence(body string) string { return fmt.Sprintf("$%s*%02X\r\n", body, nmea.Sum(body)) }

func rmc(t time.Time, status string) string {
	return sentence("GPRMC," + t.Format("150405.00,") + status + ",4830.000,N,01615.000,W,20.0,90.0," + t.Format("020106,,"))
}

func gga(t time.Time, qualityAndCount string) string {
	return sentence("GPGGA," + t.Format("150405.00") + ",4830.000,N,01615.000,W," + qualityAndCount + ",0.9,250.0,M,46.9,M,,")
}

func fixAt(t time.Time, moving, high bool) Fix {
	fix := Fix{Latitude: 48.5, Longitude: -16.25, Time: t}
	if moving {
		fix.Course, fix.Speed, fix.HasCourse, fix.HasSpeed = 90, 20, true, true
	}
	if high {
		fix.Altitude, fix.HasAltitude = 250, true
	}
	return fix
}

func near(a, b Fix) bool {
	if math.Abs(a.Speed-b.Speed) < 0.01 {
		a.Speed = b.Speed
	}
	return a == b
}

type step struct {
	second int
	line   string
	fix    Fix
	err    error
}

var (
	before    = midnight.Add(-time.Second)
	gll       = sentence("GPGLL,4830.000,N,01615.000,W")
	nmeaSteps = []step{
		{0, gga(before, "1,08"), fixAt(time.Time{}, false, true), nil},
		{0, rmc(before, "A"), fixAt(before, true, true), nil},
		{1, "\xb5b\x01$GPR" + gga(midnight, "1,08"), fixAt(midnight, true, true), nil},
		{1, gll, Fix{}, errNoNews},
		{1, gga(midnight, "1,08")[:50], Fix{}, errNoNews},
		{1, strings.Replace(rmc(midnight, "A"), "4830", "4930", 1), Fix{}, errNoNews},
		{2, rmc(midnight, "V"), Fix{}, ErrNoFix},
		{2, gga(midnight, "1,08"), Fix{}, ErrNoFix},
		{20, rmc(midnight, "A"), fixAt(midnight, true, false), nil},
		{40, "$GPGLL,4830.000,N,01615.000,W", fixAt(time.Time{}, false, false), nil},
	}
	gpsdSteps = []step{
		{0, `{"class":"VERSION"}`, Fix{}, errNoNews},
		{0, `{"class":"TPV","device":"a","mode":1}`, Fix{}, ErrNoFix},
		{1, `{"class":"TPV","device":"b","mode":2,"lat":48.5,"lon":-16.25,"alt":9}`, fixAt(time.Time{}, false, false), nil},
		{1, `{"class":"TPV","device":"a","mode":1}`, Fix{}, errNoNews},
		{2, `{"class":"TPV","device":"b","mode":3,"time":"2026-03-15T00:00:00.000Z","lat":48.5,"lon":-16.25,"alt":9,"altMSL":250,"track":90,"speed":10.289}`,
			fixAt(midnight, true, true), nil},
		{3, `{"class":"TPV","device":"b","mode":2,"lat":48.5,"lon":-16.25}`, fixAt(time.Time{}, true, true), nil},
		{3, `{"class":"TPV","device":"b","mode":3}`, Fix{}, errNoNews},
		{3, `{"class":"TPV","device":"b","mode":3,"lat":91,"lon":0}`, Fix{}, errNoNews},
		{4, `{"class":"TPV","device":"b","mode":3,"status":5,"lat":48.5,"lon":-16.25}`, Fix{}, ErrNoFix},
		{5, `{"class":"TPV","device":"a","mode":3,"lat":48.5,"lon":-16.25,"alt":250}`, fixAt(time.Time{}, false, true), nil},
		{9, `{"class":"TPV","device":"a","mode":2,"lat":48.5,"lon":-16.25}`, fixAt(time.Time{}, false, false), nil},
	}
)

func TestDecoders(t *testing.T) {
	for gpsd, steps := range map[bool][]step{false: nmeaSteps, true: gpsdSteps} {
		d := Receiver{GPSD: gpsd, Timeout: DefaultTimeout}.newDecoder()
		for _, s := range steps {
			if fix, err := d.decode(s.line, midnight.Add(time.Duration(s.second)*time.Second)); !near(fix, s.fix) || !errors.Is(err, s.err) {
				t.Errorf("%q:\n got %+v, %v\nwant %+v, %v", s.line, fix, err, s.fix, s.err)
			}
		}
	}
}

func FuzzDecoders(f *testing.F) {
	for _, s := range append(nmeaSteps, gpsdSteps...) {
		f.Add(s.line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		for _, gpsd := range []bool{false, true} {
			fix, err := Receiver{GPSD: gpsd, Timeout: DefaultTimeout}.newDecoder().decode(line, midnight)
			inRange := math.Abs(fix.Latitude) <= 90 && math.Abs(fix.Longitude) <= 180 && fix.Course >= 0 && fix.Course < 360 && fix.Speed >= 0
			if err == nil && !inRange {
				t.Errorf("%q gives %+v", line, fix)
			}
		}
	})
}

// watch runs a receiver until the test ends. It returns a function that waits for its next report.
func watch(t *testing.T, r Receiver) func() (Fix, error) {
	events, done := make(chan event, 10000), make(chan struct{})
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	go func() {
		defer close(done)
		r.Run(ctx, func(fix Fix) { events <- event{fix: fix} }, func(err error) { events <- event{err: err} })
	}()
	t.Cleanup(func() {
		cancel()
		<-done
	})
	return func() (Fix, error) {
		t.Helper()
		select {
		case e := <-events:
			return e.fix, e.err
		case <-done:
			t.Fatal("the awaited report did not come")
			return Fix{}, nil
		}
	}
}

func listen(t *testing.T) net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	return listener
}

// connect returns the far end of a receiver that speaks NMEA over TCP.
func connect(t *testing.T, timeout time.Duration) (net.Conn, func() (Fix, error)) {
	listener := listen(t)
	next := watch(t, Receiver{Endpoint: stream.Endpoint{Address: listener.Addr().String()}, Timeout: timeout})
	conn, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return conn, next
}

func TestEachLossIsReportedOnce(t *testing.T) {
	conn, next := connect(t, patience)
	_, _ = io.WriteString(conn, rmc(midnight, "A")+rmc(midnight, "V")+rmc(midnight, "V")+rmc(midnight, "A"))
	_ = conn.Close()
	for _, want := range []string{"<nil>", ErrNoFix.Error(), "<nil>", "closed at the other end"} {
		if _, err := next(); !strings.Contains(fmt.Sprint(err), want) {
			t.Fatalf("got %v, want %s", err, want)
		}
	}
}

func TestSilenceEndsAFix(t *testing.T) {
	conn, next := connect(t, 100*time.Millisecond)
	if _, err := next(); !errors.Is(err, ErrSilent) {
		t.Fatalf("from the start: %v", err)
	}
	_, _ = io.WriteString(conn, rmc(midnight, "A")+sentence("GPGSV,1,1,00"))
	if fix, err := next(); fix != fixAt(midnight, true, false) {
		t.Fatalf("%+v, %v", fix, err)
	}
	if _, err := next(); !errors.Is(err, ErrSilent) {
		t.Fatalf("after a fix: %v", err)
	}
}
