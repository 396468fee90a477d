// Package radiorig gives tests a sound card and a transceiver made of real programs.
package radiorig

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"digid/internal/test/fake"
	"digid/internal/test/testenv"
)

// The ALSA names of a rig's two ends.
const (
	Input  = "radio_in"
	Output = "radio_out"
)

// Files is a sound card without a clock: it records from one raw file, and plays into another.
type Files struct {
	// Env makes a process see the card.
	Env         []string
	Heard, Sent string
}

// NewFiles returns a card that will hear the given 16-bit audio.
func NewFiles(t testing.TB, heard []byte) Files {
	t.Helper()
	testenv.Program(t, "aplay", "alsa-utils")
	dir := t.TempDir()
	f := Files{Env: []string{"HOME=" + dir}, Heard: filepath.Join(dir, "rx.raw"), Sent: filepath.Join(dir, "tx.raw")}
	write(t, f.Heard, heard)
	write(t, filepath.Join(dir, ".asoundrc"), fmt.Appendf(nil, `
pcm.%s { type file; slave.pcm { type null }; file %q; format raw }
pcm.%s { type file; slave.pcm { type null }; file "/dev/null"; infile %q; format raw }
`, Output, f.Sent, Input, f.Heard))
	return f
}

// Air is a sound card that works in real time and hears what it plays: a sound server's null sink.
type Air struct {
	// Env makes a process see the card.
	Env []string

	t        testing.TB
	dir      string
	commands [][]string // that make the server, in order
	running  []*exec.Cmd
}

// NewAir returns a card of PulseAudio that is plugged in.
func NewAir(t testing.TB) *Air {
	t.Helper()
	a := newAir(t)
	a.commands = [][]string{{
		testenv.Program(t, "pulseaudio", "pulseaudio"), "-n", "--daemonize=no", "--exit-idle-time=-1", "--disable-shm", "--use-pid-file=no",
		"-L", "module-null-sink sink_name=air rate=48000 channels=1 format=s16le norewinds=1",
		"-L", "module-native-protocol-unix auth-anonymous=1 socket=" + a.socket(),
	}}
	a.Plug()
	return a
}

// NewPipeWireAir returns a card of PipeWire. ALSA reaches it as it would PulseAudio,
// because Debian cannot have PipeWire's own plugin installed beside that server.
func NewPipeWireAir(t testing.TB) *Air {
	t.Helper()
	a := newAir(t)
	a.commands = [][]string{
		{testenv.Program(t, "pipewire", "pipewire")},
		{testenv.Program(t, "wireplumber", "wireplumber"), "-c", "policy.conf"}, // links streams, and touches no real card
		{testenv.Program(t, "pipewire-pulse", "pipewire-pulse")},
	}
	a.Plug()
	load := exec.Command(testenv.Program(t, "pactl", "pulseaudio-utils"), "load-module", "module-null-sink", "sink_name=air", "rate=48000", "channels=1")
	load.Env = append(os.Environ(), a.Env...)
	if text, err := load.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, text)
	}
	return a
}

func newAir(t testing.TB) *Air {
	t.Helper()
	testenv.Program(t, "aplay", "alsa-utils")
	if found, _ := filepath.Glob("/usr/lib/*/alsa-lib/libasound_module_pcm_pulse.so"); len(found) == 0 {
		testenv.Missing(t, "ALSA cannot reach PulseAudio; install Debian's package libasound2-plugins")
	}
	dir, err := os.MkdirTemp("", "air") // a socket's path must be short
	if err != nil {
		t.Fatal(err)
	}
	a := &Air{t: t, dir: dir}
	a.Env = []string{"HOME=" + dir, "XDG_RUNTIME_DIR=" + dir, "PULSE_SERVER=unix:" + a.socket(), "DBUS_SESSION_BUS_ADDRESS=disabled:"}
	write(t, filepath.Join(dir, ".asoundrc"), fmt.Appendf(nil,
		"pcm.%s { type pulse; device air }\npcm.%s { type pulse; device air.monitor }\n", Output, Input))
	t.Cleanup(func() {
		a.Unplug()
		_ = os.RemoveAll(dir)
	})
	return a
}

func (a *Air) socket() string { return filepath.Join(a.dir, "pulse", "native") }

// Plug starts the server.
func (a *Air) Plug() {
	a.t.Helper()
	if err := os.MkdirAll(filepath.Dir(a.socket()), 0o700); err != nil {
		a.t.Fatal(err)
	}
	for i, args := range a.commands {
		cmd := exec.Command(args[0], args[1:]...)
		cmd.Env = append(os.Environ(), a.Env...)
		if err := cmd.Start(); err != nil {
			a.t.Fatal(err)
		}
		if a.running = append(a.running, cmd); i == 0 && len(a.commands) > 1 {
			a.awaitSocket(filepath.Join(a.dir, "pipewire-0"))
		}
	}
	a.awaitSocket(a.socket())
}

func (a *Air) awaitSocket(path string) {
	a.t.Helper()
	fake.Eventually(a.t, "the sound server to start", func() bool {
		conn, err := net.Dial("unix", path)
		return err == nil && conn.Close() == nil
	})
}

// Unplug kills the server.
func (a *Air) Unplug() {
	for _, cmd := range a.running {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}
	a.running = nil
	_ = os.Remove(a.socket())
}

// Signal sends a signal to the server: SIGSTOP makes a card that stalls.
func (a *Air) Signal(s os.Signal) {
	a.t.Helper()
	if err := a.running[0].Process.Signal(s); err != nil {
		a.t.Fatal(err)
	}
}

func write(t testing.TB, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}
