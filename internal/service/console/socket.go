// Package console lets the sysop talk to a running station over a Unix socket.
//
// A connection carries one command: the client sends a line, and the station answers with lines
// and closes. Each starts with "o" for output or "e" for an error, and a blank.
package console

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"runtime"

	"digid/internal/text/owner"
)

const (
	outputMark = "o "
	errorMark  = "e "

	maxCommand = 1024
	// maxSocketPath is what the address of a Unix socket holds on every system.
	maxSocketPath = 100
)

// atSocket calls use with a name for the socket that is short enough to be its address.
func atSocket[T any](path string, use func(address string) (T, error)) (result T, err error) {
	if len(path) <= maxSocketPath || runtime.GOOS != "linux" {
		return use(path)
	}
	folder, err := os.Open(filepath.Dir(path))
	if err != nil {
		return result, err
	}
	defer func() { _ = folder.Close() }() // it was only read
	return use(fmt.Sprintf("/proc/self/fd/%d/%s", folder.Fd(), filepath.Base(path)))
}

func dial(path string) (net.Conn, error) {
	return atSocket(path, func(address string) (net.Conn, error) { return net.Dial("unix", address) })
}

// socket is a listener, and its file.
type socket struct {
	*net.UnixListener
	path string
	file fs.FileInfo
}

// removed reports whether nothing is at the path. Another station may have put its own socket there.
func (s *socket) removed() bool {
	_, err := os.Lstat(s.path)
	return errors.Is(err, fs.ErrNotExist)
}

func (s *socket) close() {
	if now, _ := os.Lstat(s.path); os.SameFile(s.file, now) {
		_ = os.Remove(s.path) // the next start replaces one that stays
	}
	_ = s.Close()
}

// listen binds in a folder that only the owner can enter, and moves the socket
// into place when its own mode is set, so that nobody else can ever connect.
func listen(path string) (*socket, error) {
	if info, err := os.Lstat(path); err == nil && info.Mode().Type() != fs.ModeSocket {
		return nil, fmt.Errorf("%s is there already, and is no socket", path)
	}
	private, err := os.MkdirTemp(filepath.Dir(path), ".console")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(private) }() // at worst an empty folder stays
	bound := filepath.Join(private, "s")
	listener, err := atSocket(bound, func(address string) (*net.UnixListener, error) {
		return net.ListenUnix("unix", &net.UnixAddr{Name: address, Net: "unix"})
	})
	if err != nil {
		return nil, err
	}
	listener.SetUnlinkOnClose(false)
	if err = os.Chmod(bound, 0o600); err == nil {
		err = os.Rename(bound, path)
	}
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	owner.Inherit(path)
	file, _ := os.Lstat(path)
	return &socket{listener, path, file}, nil
}
