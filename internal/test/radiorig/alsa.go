// Package radiorig gives tests a sound card and a transceiver made of real programs.
package radiorig

import (
	"fmt"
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

// Air is a sound card that works in real time and hears what it plays: a PulseAudio null sink.
type Air struct {
	// Env makes a process see the card.
	Env []string

	t      testing.TB
	dir    string
	server *exec.Cmd
}

// NewAir returns a card that is plugged in.
func NewAir(t testing.TB) *Air {
	t.Helper()
	testenv.Program(t, "aplay", "alsa-utils")
	testenv.Program(t, "pulseaudio", "pulseaudio")
	if found, _ := filepath.Glob("/usr/lib/*/alsa-lib/libasound_module_pcm_pulse.so"); len(found) == 0 {
		testenv.Missing(t, "ALSA cannot reach PulseAudio; install Debian's package libasound2-plugins")
	}
	dir, err := os.MkdirTemp("", "air") // a socket's path must be short
	if err != nil {
		t.Fatal(err)
	}
	a := &Air{t: t, dir: dir}
	a.Env = []string{"HOME=" + dir, "XDG_RUNTIME_DIR=" + dir, "PULSE_SERVER=unix:" + a.socket()}
	write(t, filepath.Join(dir, ".asoundrc"), fmt.Appendf(nil,
		"pcm.%s { type pulse; device air }\npcm.%s { type pulse; device air.monitor }\n", Output, Input))
	t.Cleanup(func() {
		a.Unplug()
		_ = os.RemoveAll(dir)
	})
	a.Plug()
	return a
}

func (a *Air) socket() string { return filepath.Join(a.dir, "pa.sock") }

// Plug starts the server.
func (a *Air) Plug() {
	a.t.Helper()
	a.server = exec.Command("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--disable-shm", "--use-pid-file=no",
		"-L", "module-null-sink sink_name=air rate=48000 channels=1 format=s16le norewinds=1",
		"-L", "module-native-protocol-unix auth-anonymous=1 socket="+a.socket())
	a.server.Env = append(os.Environ(), a.Env...)
	if err := a.server.Start(); err != nil {
		a.t.Fatal(err)
	}
	fake.Eventually(a.t, "PulseAudio to start", func() bool { _, err := os.Stat(a.socket()); return err == nil })
}

// Unplug kills the server.
func (a *Air) Unplug() {
	if a.server != nil {
		_ = a.server.Process.Kill()
		_ = a.server.Wait()
		_ = os.Remove(a.socket())
		a.server = nil
	}
}

// Signal sends a signal to the server: SIGSTOP makes a card that stalls.
func (a *Air) Signal(s os.Signal) {
	a.t.Helper()
	if err := a.server.Process.Signal(s); err != nil {
		a.t.Fatal(err)
	}
}

func write(t testing.TB, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}
