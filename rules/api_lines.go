package rules

import (
	"net"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/internal/driver/stream"
	"digid/internal/nmea"
	"digid/rules/internal/gps"
	"digid/rules/internal/lines"
)

const (
	nmeaSpeed          = 4800
	minSpeed, maxSpeed = 50, 4_000_000
	kmhPerKnot         = 1.852
)

var comPort = regexp.MustCompile(`(?i)^COM\d+$`)

// toEndpoint reads either a serial device and its speed, or a TCP address under that key.
func (sc *script) toEndpoint(args fields, addressKey string) stream.Endpoint {
	device, address := strings.TrimSpace(args.text("device", "")), strings.TrimSpace(args.text(addressKey, ""))
	if (device == "") == (address == "") {
		args.L.RaiseError(`give either a device, such as "/dev/ttyUSB0", or an address, such as "127.0.0.1:10110"`)
	}
	if address != "" {
		host, port, _ := net.SplitHostPort(address) // both are empty on an error
		if number, err := strconv.ParseUint(port, 10, 16); err != nil || number == 0 || host == "" {
			args.L.RaiseError(`%q is not a host and a port from 1 to 65535, such as "127.0.0.1:2947"`, address)
		}
		return stream.Endpoint{Address: address}
	}
	speed := args.number("speed", nmeaSpeed)
	if !(speed >= minSpeed && speed <= maxSpeed) {
		args.L.RaiseError("the speed must be %d to %d bits a second, not %g", minSpeed, maxSpeed, speed)
	}
	if !filepath.IsAbs(device) && !comPort.MatchString(device) {
		device = filepath.Join(sc.set.host.options.Dir, device)
	}
	return stream.Endpoint{Path: device, Speed: int(speed)}
}

func digiLines(sc *script, L *lua.LState) int {
	args := readFields(L, "digi.lines", L.CheckTable(1), "device", "speed", "address", "state")
	source, line, state := lines.Source{Endpoint: sc.toEndpoint(args, "address")}, sc.keep(L.CheckFunction(2)), sc.keep(args.function("state"))
	return sc.openFeed(L, source.Place(), func(f *feed) {
		source.Run(f.ctx,
			func(text string) { f.call(line, text, nmea.Check(text) == nmea.ChecksumWrong) },
			func(err error) { f.call(state, err == nil, err) })
	})
}

func digiGPS(sc *script, L *lua.LState) int {
	args := readFields(L, "digi.gps", L.CheckTable(1), "device", "speed", "address", "gpsd", "timeout")
	receiver := gps.Receiver{GPSD: args.has("gpsd"), Timeout: args.seconds("timeout", gps.DefaultTimeout)}
	switch {
	case receiver.Timeout < time.Second:
		L.RaiseError("the timeout must be at least 1 second")
	case receiver.GPSD && (args.has("address") || args.has("device")):
		L.RaiseError("give only one of device, address and gpsd")
	case receiver.GPSD:
		receiver.Endpoint = sc.toEndpoint(args, "gpsd")
	default:
		receiver.Endpoint = sc.toEndpoint(args, "address")
	}
	fn := sc.keep(L.CheckFunction(2))
	return sc.openFeed(L, receiver.Place(), func(f *feed) {
		receiver.Run(f.ctx, func(fix gps.Fix) { f.call(fn, describeFix(fix)) }, func(err error) { f.call(fn, nil, err) })
	})
}

func describeFix(fix gps.Fix) record {
	r := record{"latitude": fix.Latitude, "longitude": fix.Longitude, "time": fix.Time}
	if fix.HasCourse {
		r["course"] = fix.Course
	}
	if fix.HasSpeed {
		r["speed_kmh"] = fix.Speed * kmhPerKnot
	}
	if fix.HasAltitude {
		r["altitude"] = fix.Altitude
	}
	return r
}
