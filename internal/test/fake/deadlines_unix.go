//go:build unix

package fake

import (
	"os"
	"syscall"
)

// allowDeadlines also lets Close end a blocked Read. The pty library leaves its files blocking.
func allowDeadlines(file *os.File) error { return syscall.SetNonblock(int(file.Fd()), true) }
