//go:build unix

package systemd

import (
	"context"
	"errors"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"digid/core"
	"digid/internal/config"
	"digid/internal/station"
	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

const (
	testTimeout = 40 * time.Millisecond
	noRules     = "-- nothing is repeated"
)

// manager is the service manager's end of the socket.
type manager struct {
	t    *testing.T
	conn *net.UnixConn
}

// setSocket names a socket in the environment. Its path is short, as an address must be.
func setSocket(t *testing.T) string {
	dir, err := os.MkdirTemp("", "notify")
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(dir)) })
	t.Setenv("NOTIFY_SOCKET", filepath.Join(dir, "s"))
	return filepath.Join(dir, "s")
}

func listen(t *testing.T, path string) manager {
	conn, err := net.ListenUnixgram("unixgram", &net.UnixAddr{Name: path, Net: "unixgram"})
	must(t, err)
	t.Cleanup(func() { must(t, conn.Close()) })
	return manager{t, conn}
}

func setWatchdog(t *testing.T) {
	t.Setenv("WATCHDOG_USEC", strconv.FormatInt(testTimeout.Microseconds(), 10))
	t.Setenv("WATCHDOG_PID", strconv.Itoa(os.Getpid()))
}

// next returns the lines of a message, or nil if none comes in time.
func (m manager) next(wait time.Duration) []string {
	must(m.t, m.conn.SetReadDeadline(time.Now().Add(wait)))
	buffer := make([]byte, 4096)
	n, err := m.conn.Read(buffer)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return nil
	}
	must(m.t, err)
	return strings.Split(string(buffer[:n]), "\n")
}

// await returns all lines up to the message with this one.
func (m manager) await(line string) (seen []string) {
	m.t.Helper()
	for deadline := time.Now().Add(fake.Patience); !slices.Contains(seen, line); {
		lines := m.next(time.Until(deadline))
		if lines == nil {
			m.t.Fatalf("no %q, but %q", line, slices.Compact(seen))
		}
		seen = append(seen, lines...)
	}
	return seen
}

// warnings is a service that collects those of this package.
type warnings chan string

func (warnings) Configure(*station.Station, *config.Config) {}
func (warnings) Close()                                     {}
func (w warnings) Observe(e core.Event) {
	if e.Notice != nil && e.Notice.Source == "systemd" {
		w <- e.Notice.Text
	}
}

type running struct {
	*station.Station
	dir      string
	warnings warnings
	cancel   func()
	wait     func() error
}

func start(t *testing.T, rules string) running {
	tnc := fake.NewTCPTNC(t)
	dir := stationtest.Folder(t, map[string]string{
		"digid.toml": "rules = \"rules.lua\"\n" + strings.Replace(stationtest.OnePort, "127.0.0.1:8001", tnc.Address, 1),
		"rules.lua":  rules,
	})
	ctx, cancel := context.WithCancel(context.Background())
	w := make(warnings, 100)
	s := station.New(station.Options{Path: dir, Services: []station.Service{New(ctx), w}})
	ended := make(chan error)
	go func() { ended <- s.Run(ctx) }()
	wait := sync.OnceValue(func() error { return <-ended })
	t.Cleanup(func() { cancel(); _ = wait() })
	return running{s, dir, w, cancel, wait}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestReportsALifetime(t *testing.T) {
	m := listen(t, setSocket(t))
	s := start(t, noRules)
	const well = "STATUS=N0DIG-1, 1 of 1 ports up"
	if seen := m.await(well); seen[0] != "READY=1" {
		t.Errorf("it began with %q", seen)
	}
	stationtest.Write(t, s.dir, "rules.lua", "this is no Lua")
	s.Reload()
	later := m.await(well + "; The saved files are not what runs")
	stationtest.Write(t, s.dir, "rules.lua", "-- mended")
	s.Reload()
	later = append(later, m.await(well)...)
	s.cancel()
	later = append(later, m.await("STOPPING=1")...)
	if slices.Contains(later, "READY=1") || slices.Contains(later, "WATCHDOG=1") {
		t.Errorf("it went on with %q", later)
	}
}

func TestAStationThatCannotStartIsNeverReady(t *testing.T) {
	m := listen(t, setSocket(t))
	if start(t, "this is no Lua").wait() == nil {
		t.Fatal("it started")
	}
	if lines := m.next(testTimeout); lines != nil {
		t.Errorf("it sent %q", lines)
	}
}

func TestAStuckEngineStarvesTheWatchdog(t *testing.T) {
	m := listen(t, setSocket(t))
	setWatchdog(t)
	s := start(t, noRules)
	for range 3 {
		m.await("WATCHDOG=1")
	}
	stuck, free := make(chan struct{}), make(chan struct{})
	release := sync.OnceFunc(func() { close(free) })
	defer release()
	s.Post(func() { close(stuck); <-free })
	fake.Receive(t, stuck, "the stuck engine")
	// What the engine answered before may still arrive. After that there must be silence.
	fake.Eventually(t, "silence", func() bool { return m.next(10*testTimeout) == nil })
	release()
	m.await("WATCHDOG=1")
}

func TestChildProgramsInheritNothing(t *testing.T) {
	setSocket(t)
	setWatchdog(t)
	New(t.Context()).Close()
	out, err := exec.Command("sh", "-c", `echo "[$NOTIFY_SOCKET$WATCHDOG_USEC$WATCHDOG_PID]"`).Output()
	if err != nil || string(out) != "[]\n" {
		t.Errorf("a child saw %q, %v", out, err)
	}
}

func TestNothingRunsWithoutTheSocket(t *testing.T) {
	t.Setenv("NOTIFY_SOCKET", "")
	setWatchdog(t)
	s := New(t.Context())
	s.Configure(nil, nil) // anything that ran would use the station, and panic
	s.Observe(core.Event{Notice: &core.Notice{}})
	s.Close()
	unused := false
	if s.start.Do(func() { unused = true }); !unused {
		t.Error("the reports were started")
	}
}

func TestAMissingSocketIsNamedAndTriedAgain(t *testing.T) {
	path := setSocket(t)
	s := start(t, noRules)
	if text := fake.Receive(t, s.warnings, "a warning"); !strings.Contains(text, path) {
		t.Errorf("the warning is %q", text)
	}
	listen(t, path).await("READY=1")
	if len(s.warnings) > 0 {
		t.Errorf("it warned again: %s", <-s.warnings)
	}
}

func TestAWrongTimeoutIsNamed(t *testing.T) {
	m := listen(t, setSocket(t))
	t.Setenv("WATCHDOG_USEC", "soon")
	if text := fake.Receive(t, start(t, noRules).warnings, "a warning"); !strings.Contains(text, "WATCHDOG_USEC") {
		t.Errorf("the warning is %q", text)
	}
	m.await("READY=1")
}
