package helper

import (
	"os/exec"
	"runtime"
	"syscall"

	"golang.org/x/sys/unix"
)

// StartDeaf starts cmd with these signals blocked. Ignoring them would not do:
// aplay and others set handlers whatever they inherit.
func StartDeaf(cmd *exec.Cmd, signals ...syscall.Signal) error {
	var blocked, before unix.Sigset_t
	for _, s := range signals {
		blocked.Val[0] |= 1 << (s - 1)
	}
	runtime.LockOSThread() // a child has the mask of the thread that started it
	defer runtime.UnlockOSThread()
	if err := unix.PthreadSigmask(unix.SIG_BLOCK, &blocked, &before); err != nil {
		return err
	}
	defer func() { _ = unix.PthreadSigmask(unix.SIG_SETMASK, &before, nil) }()
	return cmd.Start()
}
