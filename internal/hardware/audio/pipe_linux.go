package audio

import (
	"os"

	"golang.org/x/sys/unix"
)

// shrinkPipe makes a pipe as small as it can be, and returns how many bytes it holds.
func shrinkPipe(pipe *os.File) int {
	size := 16 * os.Getpagesize()
	if raw, err := pipe.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) {
			if n, err := unix.FcntlInt(fd, unix.F_SETPIPE_SZ, 1); err == nil {
				size = n
			}
		})
	}
	return size
}
