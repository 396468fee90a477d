package testenv

import (
	"errors"
	"net"
	"testing"

	"golang.org/x/sys/unix"
)

// Deafen makes the test's end of a connection ignore every packet, like a host that has lost power.
func Deafen(t testing.TB, conn *net.TCPConn) {
	raw, err := conn.SyscallConn()
	if err == nil {
		var filterErr error
		dropAll := unix.SockFprog{Len: 1, Filter: &unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K}}
		err = raw.Control(func(fd uintptr) {
			filterErr = unix.SetsockoptSockFprog(int(fd), unix.SOL_SOCKET, unix.SO_ATTACH_FILTER, &dropAll)
		})
		err = errors.Join(err, filterErr, conn.SetKeepAlive(false))
	}
	if err != nil {
		Missing(t, "no socket filters: %v", err)
	}
}
