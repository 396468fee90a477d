//go:build !linux

package helper

import (
	"os/exec"
	"syscall"
)

// StartDeaf starts cmd. Only on Linux does it block the signals.
func StartDeaf(cmd *exec.Cmd, _ ...syscall.Signal) error { return cmd.Start() }
