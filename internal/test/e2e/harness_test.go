package e2e

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

// digid is the daemon, built with the same tags as this test.
var digid string

func TestMain(m *testing.M) { os.Exit(buildAndRun(m)) }

func buildAndRun(m *testing.M) int {
	dir, err := os.MkdirTemp("", "digid-e2e")
	if err != nil {
		fmt.Println(err)
		return 1
	}
	defer func() { _ = os.RemoveAll(dir) }()
	digid = filepath.Join(dir, "digid")
	if err := build(digid); err != nil {
		fmt.Println(err)
		return 1
	}
	return m.Run()
}

func build(path string, flags ...string) error {
	args := slices.Concat([]string{"build", "-o", path}, buildFlags(), flags, []string{"digid/cmd/digid"})
	if out, err := exec.Command("go", args...).CombinedOutput(); err != nil {
		return fmt.Errorf("go %s: %w\n%s", strings.Join(args, " "), err, out)
	}
	return nil
}

// output collects what a process prints.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// process is a program that runs until the test ends.
type process struct {
	t      *testing.T
	cmd    *exec.Cmd
	output *output
	seen   int
	exited chan struct{}
}

func startProcess(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	p := &process{t: t, cmd: cmd, output: &output{}, exited: make(chan struct{})}
	if cmd.Stdout == nil {
		cmd.Stdout = p.output
	}
	cmd.Stderr, cmd.WaitDelay = p.output, 5*time.Second
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = cmd.Wait() // the status is in cmd.ProcessState
		close(p.exited)
	}()
	t.Cleanup(func() {
		p.stop()
		text := p.output.String()
		if strings.Contains(text, "DATA RACE") || strings.Contains(text, "internal error") {
			t.Error("the process reported a fault of its own")
		}
		if t.Failed() {
			t.Logf("%s printed:\n%s", filepath.Base(cmd.Path), text[max(0, len(text)-8000):])
		}
	})
	return p
}

// await waits for text to be printed, after all that earlier calls found.
func (p *process) await(text string) {
	p.t.Helper()
	fake.Eventually(p.t, fmt.Sprintf("%q to be printed", text), func() bool {
		i := strings.Index(p.output.String()[p.seen:], text)
		if i >= 0 {
			p.seen += i + len(text)
		}
		return i >= 0
	})
}

func (p *process) signal(s os.Signal) { _ = p.cmd.Process.Signal(s) } // it may have ended

// stop ends the process as a service manager does, and returns its exit status.
func (p *process) stop() int {
	p.signal(syscall.SIGTERM)
	return p.wait()
}

func (p *process) wait() int {
	select {
	case <-p.exited:
	case <-time.After(fake.Patience):
		p.t.Error("the process did not end")
		p.signal(os.Kill)
		<-p.exited
	}
	return p.cmd.ProcessState.ExitCode()
}

// daemon is "digid run" in a station's folder.
type daemon struct {
	*process
	dir string
}

// startStation writes the files of a station and runs it.
func startStation(t *testing.T, files map[string]string, env ...string) *daemon {
	t.Helper()
	return startDaemon(t, stationtest.Folder(t, files), env...)
}

func startDaemon(t *testing.T, dir string, env ...string) *daemon {
	t.Helper()
	cmd := exec.Command(digid, "run", "-c", filepath.Join(dir, "digid.toml"))
	cmd.Env = append(os.Environ(), env...)
	d := &daemon{startProcess(t, cmd), dir}
	fake.Eventually(t, "the station to start", func() bool { return strings.Contains(d.output.String(), " runs as ") })
	return d
}

// save replaces a file by renaming, as most editors do.
func (d *daemon) save(name, text string) {
	d.t.Helper()
	stationtest.Write(d.t, d.dir, name+".new", text)
	if err := os.Rename(filepath.Join(d.dir, name+".new"), filepath.Join(d.dir, name)); err != nil {
		d.t.Fatal(err)
	}
}

// run runs a command of digid to its end in a folder.
func run(t *testing.T, dir, stdin string, args ...string) (stdout, stderr string, status int) {
	t.Helper()
	var out, errs bytes.Buffer
	cmd := exec.Command(digid, args...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = dir, strings.NewReader(stdin), &out, &errs
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return out.String(), errs.String(), cmd.ProcessState.ExitCode()
}

// buildFlags passes the test's own tags and race detector on to the daemon.
func buildFlags() (flags []string) {
	info, _ := debug.ReadBuildInfo()
	for _, s := range info.Settings {
		if s.Key == "-tags" || s.Key == "-race" {
			flags = append(flags, s.Key+"="+s.Value)
		}
	}
	return flags
}

// tcpStation is the configuration of a station with one TNC, to which tables may be added.
func tcpStation(address string) string {
	return fmt.Sprintf("callsign = \"N0DIG-1\"\nrules = \"rules.lua\"\n[ports.vhf]\ntype = \"kiss-tcp\"\naddress = %q\n", address)
}

const standardRules = `digi.route(require("digi.wide").standard())` + "\n"
