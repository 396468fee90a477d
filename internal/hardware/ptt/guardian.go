package ptt

import (
	"fmt"
	"io"
	"os/exec"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"digid/internal/hardware/helper"
)

// Helper releases a transmitter for a station that has died. The program must call Helper.Run first.
var Helper = helper.Job[Settings]{Name: "release-ptt", Do: releaseOrphan}

// guardianScript waits on a pipe from the station. A line dismisses it. The end of the pipe means
// that the station is gone, and the helper, given as arguments, takes over. It ignores the signals
// with which a service manager clears up after a crash.
const guardianScript = `trap '' HUP INT QUIT ABRT TERM; read -r line || exec "$@"`

// guardian covers the deaths that no deferred call sees: a panic on another goroutine, running out
// of memory, SIGKILL. A CM108, a GPIO line and rigctld would all stay keyed. It waits as a shell,
// which costs far less memory than a second copy of this program. A nil guardian does nothing.
type guardian struct {
	pipe io.WriteCloser
	cmd  *exec.Cmd
}

func startGuardian(s Settings) (*guardian, error) {
	if s.Method == VOX || runtime.GOOS == "windows" {
		return nil, nil
	}
	release, err := Helper.Command(s)
	if err != nil {
		return nil, err
	}
	args := append(append(helper.Shell(guardianScript), "digid-ptt-guardian"), release...)
	g := &guardian{cmd: exec.Command(args[0], args[1:]...)}
	helper.Detach(g.cmd)
	if g.pipe, err = g.cmd.StdinPipe(); err == nil {
		err = g.cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: cannot start the process that releases it after a crash: %w", s, err)
	}
	return g, nil
}

// dismiss ends the guardian. Unless the transmitter is known to be released, it has a try first.
func (g *guardian) dismiss(released bool) {
	if g == nil {
		return
	}
	if released {
		_, _ = io.WriteString(g.pipe, "\n")
	}
	_ = g.pipe.Close()
	go func() { _ = g.cmd.Wait() }()
}

// releaseOrphan tries for a while, because the dying station may still hold the device.
func releaseOrphan(s Settings) error {
	signal.Ignore(syscall.SIGTERM)
	l, err := newLine(s)
	if err != nil {
		return err
	}
	defer l.close()
	for deadline := time.Now().Add(2 * time.Second); ; time.Sleep(50 * time.Millisecond) {
		if err := l.set(false); err == nil || time.Now().After(deadline) {
			return err
		}
	}
}
