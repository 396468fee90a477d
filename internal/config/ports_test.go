package config

import (
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/config/tomldoc"
	"digid/internal/driver/agwpe"
	"digid/internal/driver/aprsis"
	"digid/internal/driver/clients"
	"digid/internal/driver/dprs"
	"digid/internal/driver/kiss"
	"digid/internal/driver/stream"
	"digid/ports"
)

func readPortsAndClients(text string) ([]ports.Spec, []clients.Spec, error) {
	doc := tomldoc.Parse("digid.toml", text)
	table := doc.Root().Table("ports")
	var specs []ports.Spec
	for _, name := range table.Keys() {
		specs = append(specs, readPort(name, table.Table(name), "station", ax25.Address{Call: "N0DIG", SSID: 1}))
	}
	checkPorts(table, specs)
	servers := readClients(doc.Root().Table("clients"), "station", specs, core.Settings{})
	return specs, servers, doc.Err()
}

func TestPortsAndClients(t *testing.T) {
	specs, servers, err := readPortsAndClients(`
[ports]
is = { type = "aprs-is", address = "localhost", passcode = "12345", filter = ["m/50", " t/m\n"] }
1 = { type = "kiss-tcp", address = " 127.0.0.1:8001" }
agw = { type = "AGWPE", address = "[::1]:8000", channel = 1, baud = 9600 }
dstar = { type = "dprs", device = "com3" }
[ports.tnc]
type = "kiss-serial"
device = "tty"
init = ["KISS ON\nRESTART", "<0x1b>@K<0x0d>"]
exit = "<0xc0><0xff><0xc0>"
txdelay = "255ms"
persistence = 0
[clients]
all = { type = "agwpe", listen = "127.0.0.1:8100" }
pty = { type = "kiss-pty", link = "kiss", ports = "is", transmit = false }
`)
	if err != nil {
		t.Fatal(err)
	}
	const usual = 300 * time.Millisecond
	wantPorts := []ports.Spec{
		{Name: "is", Type: "aprs-is", Internet: true, Driver: aprsis.Port{
			Server: stream.Endpoint{Address: "localhost:14580", Silence: 2 * time.Minute, Distant: true},
			Login:  "N0DIG-1", Passcode: 12345, Filter: "m/50 t/m",
		}},
		{Name: "1", Type: "kiss-tcp", Baud: 1200, TXDelay: usual, Driver: kiss.Port{Endpoint: stream.Endpoint{Address: "127.0.0.1:8001"}}},
		{Name: "agw", Type: "agwpe", Baud: 9600, TXDelay: usual, Driver: agwpe.Port{Endpoint: stream.Endpoint{Address: "[::1]:8000"}, Channel: 1}},
		{Name: "dstar", Type: "dprs", ReceiveOnly: true, Driver: dprs.Port{Endpoint: stream.Endpoint{Path: "COM3", Speed: 9600}, Interval: 30 * time.Second}},
		{Name: "tnc", Type: "kiss-serial", Baud: 1200, TXDelay: 255 * time.Millisecond, Driver: kiss.Port{
			Endpoint: stream.Endpoint{Path: filepath.Join("station", "tty"), Speed: 9600},
			Init:     []string{"KISS ON\r", "RESTART\r", "\x1b@K\r"}, Exit: []string{"\xc0\xff\xc0"},
			Parameters: []kiss.Parameter{{Command: kiss.TXDelay, Value: 26}, {Command: kiss.Persistence}},
		}},
	}
	if !reflect.DeepEqual(specs, wantPorts) {
		t.Errorf("got\n%+v\nwant\n%+v", specs, wantPorts)
	}
	wantServers := []clients.Spec{
		{Name: "all", Type: "agwpe", Listen: "127.0.0.1:8100", Transmit: true, MaxClients: 8, Radios: []clients.Radio{
			{Port: "1", Baud: 1200, TXDelay: usual}, {Port: "agw", Baud: 9600, TXDelay: usual}, {Port: "tnc", Baud: 1200, TXDelay: 255 * time.Millisecond},
		}},
		{Name: "pty", Type: "kiss-pty", Listen: filepath.Join("station", "kiss"), Internet: []string{"is"}, Radios: []clients.Radio{{Port: "is"}}},
	}
	if !reflect.DeepEqual(servers, wantServers) {
		t.Errorf("got\n%+v\nwant\n%+v", servers, wantServers)
	}
}

func TestPortAndClientMistakes(t *testing.T) {
	const first = "ports.a = { type = 'kiss-tcp', address = '127.0.0.1:8001' }\nports.s = { type = 'kiss-serial', device = 'tty' }\n" +
		"clients.c = { type = 'agwpe', listen = '0.0.0.0:8100', ports = 'a' }\n"
	for line, want := range map[string]string{
		`ports.b = { address = 'x:1' }`:                                                  "no type",
		`ports.b = { type = 'kiss-tpc', address = 'x:1' }`:                               `"kiss-tcp"`,
		`ports.b = { type = 'kiss-tcp' }`:                                                "no address",
		`ports.b = { type = 'kiss-tcp', address = 'tnc' }`:                               "not a host and a port",
		`ports.b = { type = 'kiss-tcp', address = 'tcp://tnc:8001' }`:                    "not a host and a port",
		`ports.b = { type = 'kiss-tcp', address = '127.0.0.1:8001' }`:                    "both are channel 0",
		`ports.b = { type = 'kiss-tcp', address = 'localhost:8001' }`:                    "both open",
		`ports.b = { type = 'agwpe', address = '127.0.0.1:8001' }`:                       "both open 127.0.0.1:8001",
		`ports.b = { type = 'kiss-tcp', address = 'x:1', txdelay = 300 }`:                "out of range",
		`ports.b = { type = 'kiss-serial', device = './tty', channel = 1, speed = 300 }`: "speeds differ",
		`ports.b = { type = 'kiss-serial', device = 'x', exit = "\u00c0" }`:              "<0xc0>",
		`ports.b = { type = 'dprs', device = 'x', address = 'x:1' }`:                     "not both",
		`ports.b = { type = 'aprs-is', passcode = -1 }`:                                  "no address",
		`ports.b = { type = 'aprs-is', address = 'x' }`:                                  "no passcode",
		`ports.b = { type = 'aprs-is', address = 'x', passcode = 98765 }`:                "out of range",
		`ports.b = { type = 'aprs-is', address = 'x', passcode = '98765x' }`:             "must be a number",
		`ports.b = { type = 'aprs-is', address = 'x', passcode = 1, login = 'N0 X' }`:    "not a callsign",
		`clients.d = { type = 'kiss-tcp', listen = ':8101' }`:                            "not a host and a port",
		`clients.d = { type = 'kiss-tcp', listen = '127.0.0.1:8100' }`:                   "both use",
		`clients.d = { type = 'kiss-tcp', listen = 'localhost:8001' }`:                   "talk to itself",
		`clients.d = { type = 'kiss-pty', link = 'k', ports = ['a', 'uhf'] }`:            `no port "uhf"`,
		`clients.d = { type = 'kiss-pty', link = 'k', ports = ['a', 'a'] }`:              "listed twice",
	} {
		_, _, err := readPortsAndClients(first + line)
		if err == nil {
			t.Errorf("%s: no error", line)
		} else if got := err.Error(); !strings.HasPrefix(got, "digid.toml:4: ") || !strings.Contains(got, want) ||
			strings.Contains(got, "\n") || strings.Contains(got, "98765") {
			t.Errorf("%s:\ngot %s\nwant %s", line, got, want)
		}
	}
}

func TestALoginWithThePasscodeIsNotRepeated(t *testing.T) {
	_, _, err := readPortsAndClients(`ports.b = { type = 'aprs-is', address = 'x', passcode = 1, login = 'N0ABC pass 21113' }`)
	if err == nil || !strings.Contains(err.Error(), "not a callsign") || strings.Contains(err.Error(), "21113") {
		t.Errorf("got %v", err)
	}
}
