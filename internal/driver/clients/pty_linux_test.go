package clients

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"digid/internal/test/fake"
	"digid/ports"
)

func newPTYRig(t *testing.T, link string) *rig {
	return newRig(t, KISSPTY, func(s *Spec) { s.Listen = link })
}

func (r *rig) open() *os.File {
	r.t.Helper()
	r.awaitClients(0)
	file, err := os.OpenFile(r.spec.Listen, os.O_RDWR|syscall.O_NOCTTY, 0)
	if err != nil {
		r.t.Fatal(err)
	}
	r.t.Cleanup(func() { _ = file.Close() })
	_ = file.SetDeadline(time.Now().Add(fake.Patience))
	return file
}

// visitor returns the client that the terminal serves now. Each gets a new one.
func (r *rig) visitor() *client {
	r.mu.Lock()
	defer r.mu.Unlock()
	s := r.running[0]
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.clients) == 0 {
		return nil
	}
	return s.clients[0]
}

func TestPTYGivesEachClientOnlyNews(t *testing.T) {
	link := filepath.Join(t.TempDir(), "kiss")
	if err := os.Symlink("/dev/pts/99999", link); err != nil {
		t.Fatal(err)
	}
	r := newPTYRig(t, link)
	r.awaitClients(0)
	for range 3 {
		r.offer("vhf", "N0ABC>APRS:to nobody", false)
		visitor, file := r.visitor(), r.open()
		r.offer("vhf", "N0ABC>APRS:<0x0d><0x0a><0x03><0x11>", false)
		r.offer("vhf", "N0ABC>APRS:left unread", false)
		r.expectKISS(file, 0, "N0ABC>APRS:<0x0d><0x0a><0x03><0x11>")
		r.write(file, append(r.kiss(1, "N0ABC>APRS:<0x0a>"), "\x00half a frame"...))
		r.expectSubmitted("uhf N0ABC>APRS:<0x0a>")
		_ = file.Close()
		fake.Eventually(t, "the end of the visit", func() bool { next := r.visitor(); return next != nil && next != visitor })
	}
	if s := r.Status()[0]; s.Garbage != 0 {
		t.Errorf("status %+v", s)
	}
	r.Close()
	if _, err := os.Lstat(link); err == nil {
		t.Error("the link is still there")
	}
}

func TestPTYWithADeafClient(t *testing.T) {
	r := newPTYRig(t, filepath.Join(t.TempDir(), "kiss"))
	file := r.open()
	fake.Eventually(t, "the drop", func() bool {
		for range 100 {
			r.offer("vhf", "N0ABC>APRS:"+strings.Repeat("x", 2000), false)
		}
		return r.Status()[0].Dropped > 0
	})
	r.expectWarning("it stopped reading")
	r.write(file, r.kiss(0, "N0ABC>APRS:still served"))
	r.expectSubmitted("vhf N0ABC>APRS:still served")
}

func TestPTYLeavesOtherFilesAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rules.lua")
	if err := os.WriteFile(path, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	r := newPTYRig(t, path)
	fake.AwaitEvent(t, r.events, ports.EventDown, "is not a link to a pseudo-terminal")
	r.Close()
	if data, err := os.ReadFile(path); string(data) != "mine" {
		t.Errorf("the file has %q: %v", data, err)
	}
}
