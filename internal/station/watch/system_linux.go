package watch

import (
	"errors"
	"os"

	"github.com/fsnotify/fsnotify"
	"golang.org/x/sys/unix"
)

func systemEvents() (*fsnotify.Watcher, error) { return fsnotify.NewWatcher() }

// beingWritten reports whether some program has the file open for writing, in
// which case Linux refuses a read lease. Only root and the file's owner may ask;
// for others the answer is no.
func beingWritten(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	fd, err := unix.Open(path, unix.O_RDONLY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return false
	}
	defer func() { _ = unix.Close(fd) }()
	if _, err = unix.FcntlInt(uintptr(fd), unix.F_SETLEASE, unix.F_RDLCK); err == nil {
		_, _ = unix.FcntlInt(uintptr(fd), unix.F_SETLEASE, unix.F_UNLCK)
	}
	return errors.Is(err, unix.EAGAIN) && local(fd)
}

// local reports false for network file systems, which refuse leases for reasons of their own.
func local(fd int) bool {
	var fs unix.Statfs_t
	if unix.Fstatfs(fd, &fs) != nil {
		return false
	}
	kind := uint32(fs.Type)
	return kind != unix.NFS_SUPER_MAGIC && kind != unix.CIFS_SUPER_MAGIC && kind != unix.SMB2_SUPER_MAGIC
}
