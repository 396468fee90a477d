//go:build unix

package helper

import (
	"os/exec"
	"strings"
	"syscall"
)

// Shell returns the command line that runs a line of shell.
func Shell(line string) []string { return []string{"/bin/sh", "-c", line} }

// DeafShell is [Shell] for [StartDeaf] with SIGINT. Debian's shell unblocks signals for a command that
// it waits for, though not for a pipeline, so a lone command takes the shell's place.
func DeafShell(line string) []string {
	if words := strings.Fields(line); len(words) > 0 && !strings.ContainsAny(line, ";&|(\n") && !strings.Contains(words[0], "=") {
		if _, err := exec.LookPath(words[0]); err == nil {
			line = "exec " + line
		}
	}
	return Shell("trap '' INT; " + line)
}

// Detach makes cmd start in a process group of its own. Ctrl-C at the terminal then leaves it to
// its owner to end it, and [Terminate] and [Kill] reach every part of a pipeline.
func Detach(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

// Terminate asks a detached command to end.
func Terminate(cmd *exec.Cmd) { _ = syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) }

// Kill ends a detached command.
func Kill(cmd *exec.Cmd) { _ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
