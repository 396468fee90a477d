//go:build unix

package service

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"digid/core"
	"digid/internal/config"
	"digid/internal/service/console"
	"digid/internal/service/systemd"
	"digid/internal/service/web"
	"digid/internal/station"
	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

const standardRules = `digi.route(require("digi.wide").standard())` + "\n"

// site is a station with all its services, on a clock that the test moves.
type site struct {
	*station.Station
	t        *testing.T
	dir, web string
	socket   string
	tnc      *fake.TNC
	clock    *fake.Clock
	// statusLine is the last that systemd was told.
	statusLine atomic.Pointer[string]
	manager    *systemd.Service
	adapt      func(*config.Config)
	packets    int
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newSite writes a station. It uses the environment, so it must be called before t.Parallel.
func newSite(t *testing.T, tables string) *site {
	short, err := os.MkdirTemp("", "sockets")
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(short)) })
	s := &site{t: t, tnc: fake.NewTCPTNC(t), web: fake.FreeAddress(t), clock: fake.NewClock(), socket: filepath.Join(short, "console")}
	s.dir = stationtest.Folder(t, map[string]string{
		"rules.lua": standardRules, "addons/club.lua": "",
		"addons/watch.lua": `digi.on("problem", function(p, standing) digi.memory.set(p.kind, standing) end)
digi.query("told *", function(q) return tostring(digi.memory.get(q.args)) end)`,
		"digid.toml": fmt.Sprintf("callsign = 'N0DIG-1'\nrules = 'rules.lua'\n[web]\nlisten = %q\n[console]\nsocket = %q\n"+
			"[addons.club]\n[addons.watch]\n[ports.vhf]\ntype = 'kiss-tcp'\naddress = %q\n%s", s.web, s.socket, s.tnc.Address, tables),
	})
	conn, err := net.ListenPacket("unixgram", filepath.Join(short, "notify"))
	must(t, err)
	t.Cleanup(func() { must(t, conn.Close()) })
	s.statusLine.Store(new(""))
	go func() {
		for buffer := make([]byte, 4096); ; {
			n, _, err := conn.ReadFrom(buffer)
			if err != nil {
				return
			}
			if _, line, ok := strings.Cut(string(buffer[:n]), "STATUS="); ok {
				s.statusLine.Store(&line)
			}
		}
	}()
	must(t, os.Setenv("NOTIFY_SOCKET", filepath.Join(short, "notify")))
	s.manager = systemd.New(t.Context()) // which takes the variable out again
	return s
}

func (s *site) start() {
	s.Station = station.New(station.Options{
		Path: s.dir, Clock: s.clock, Adapt: s.adapt, Services: []station.Service{console.NewServer(), web.NewServer(), s.manager},
	})
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- s.Run(ctx) }()
	s.t.Cleanup(func() {
		cancel()
		must(s.t, <-ended)
	})
	fake.Eventually(s.t, "the port to be up", func() bool { return strings.Contains(s.console("status"), "vhf   up") })
}

// get returns the status and the text of an answer, or what went wrong.
func (s *site) get(path string) string {
	response, err := http.Get("http://" + s.web + path)
	if err != nil {
		return err.Error()
	}
	defer func() { _ = response.Body.Close() }()
	text, _ := io.ReadAll(response.Body)
	return fmt.Sprint(response.StatusCode, " ", string(text))
}

func (s *site) console(command string) string {
	var out strings.Builder
	if err := console.Send(s.t.Context(), s.socket, command, &out); err != nil {
		return err.Error()
	}
	return out.String()
}

// save changes a file, and returns when the station has taken it or refused it.
func (s *site) save(name, text string) error {
	s.write(name, text)
	return s.ReloadNow(s.t.Context())
}

// write leaves the reload to the watcher.
func (s *site) write(name, text string) { stationtest.Write(s.t, s.dir, name, text) }

// hear gives the station so many packets, each from another station, and waits until they are decided.
func (s *site) hear(count int, path string) {
	for range count {
		s.packets++
		packet := fmt.Sprintf("N%dABC>APRS,%s:>packet %d", s.packets%10, path, s.packets)
		s.Hear(core.Reception{Port: "vhf", Data: fake.Frame(s.t, packet).Bytes()})
	}
	fake.Eventually(s.t, "the packets to be decided", func() (done bool) {
		must(s.t, s.Do(s.t.Context(), func(state *station.State) {
			port, _ := state.Engine.Port("vhf")
			done = port.Heard >= uint64(s.packets)
		}))
		return done
	})
}
