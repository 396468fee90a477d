package fake

import (
	"bytes"
	"io"
	"os/exec"
	"strings"
	"sync"
	"testing"
)

// Program is a real peer, such as Dire Wolf, that runs until the test ends. A test that fails logs its output.
type Program struct {
	Stdin io.Writer

	t      testing.TB
	output lockedBuffer
}

// Start runs a program in a folder.
func Start(t testing.TB, dir, path string, args ...string) *Program {
	t.Helper()
	p := &Program{t: t}
	cmd := exec.Command(path, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &p.output, &p.output
	var err error
	p.Stdin, err = cmd.StdinPipe()
	check(t, err)
	check(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait() // it reports the kill
		if t.Failed() {
			t.Logf("%s wrote:\n%s", path, p.output.String())
		}
	})
	return p
}

// Output is all that the program has written.
func (p *Program) Output() string { return p.output.String() }

// Await waits until the program has written this text, at any time since its start.
func (p *Program) Await(text string) {
	p.t.Helper()
	Eventually(p.t, text, func() bool { return strings.Contains(p.output.String(), text) })
}

type lockedBuffer struct {
	mu   sync.Mutex
	data bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.data.Write(p)
}

func (b *lockedBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.data.String()
}
