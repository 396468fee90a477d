package ptt

import (
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"digid/internal/hardware/helper"
	"digid/internal/test/fake"
	"digid/internal/test/radiorig"
)

func TestGuardianReleasesAfterACrash(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there is no guardian on Windows")
	}
	for name, end := range map[string]func(*exec.Cmd, io.Closer) error{
		"panic":   func(_ *exec.Cmd, stdin io.Closer) error { return stdin.Close() },
		"SIGKILL": func(cmd *exec.Cmd, _ io.Closer) error { return cmd.Process.Kill() },
	} {
		t.Run(name, func(t *testing.T) {
			rig := radiorig.NewTransceiver(t)
			args, err := crash.Command(Settings{Method: Rigctld, Device: rig.Address})
			must(t, err)
			station := exec.Command(args[0], args[1:]...)
			stdin, err := station.StdinPipe()
			must(t, err)
			must(t, station.Start())
			fake.Eventually(t, "the key-up", rig.Keyed)
			must(t, end(station, stdin))
			if station.Wait() == nil {
				t.Fatal("the station did not crash")
			}
			fake.Eventually(t, "the release", func() bool { return !rig.Keyed() })
		})
	}
}

// crash keys up, and panics on another goroutine when its input ends.
var crash = helper.Job[Settings]{Name: "crash", Do: func(settings Settings) error {
	defer ReleaseAll()
	s, err := Open(settings)
	if err != nil {
		return err
	}
	if err := s.Key(ignore); err != nil {
		return err
	}
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		panic("on purpose")
	}()
	select {}
}}

// A watchdog signals every process of a service.
func TestGuardianOutlastsAServiceManagersSignals(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there is no guardian on Windows")
	}
	signalled := strings.Replace(guardianScript, "read ", "for s in HUP INT QUIT ABRT TERM; do kill -s $s $$; done; read ", 1)
	args := append(helper.Shell(signalled), "guardian", "echo", "released")
	if out, err := exec.Command(args[0], args[1:]...).Output(); err != nil || string(out) != "released\n" {
		t.Errorf("got %q, %v", out, err)
	}
}
