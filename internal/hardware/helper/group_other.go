//go:build !unix

package helper

import "os/exec"

// Shell returns the command line that runs a line of shell.
func Shell(line string) []string { return []string{"cmd", "/C", line} }

// DeafShell is [Shell] where there are no signals.
func DeafShell(line string) []string { return Shell(line) }

// Detach does nothing where there are no process groups.
func Detach(*exec.Cmd) {}

// Terminate ends a command.
func Terminate(cmd *exec.Cmd) { Kill(cmd) }

// Kill ends a command.
func Kill(cmd *exec.Cmd) { _ = cmd.Process.Kill() }
