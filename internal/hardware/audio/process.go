package audio

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"digid/internal/hardware/helper"
)

const (
	// startTimeout allows for PortAudio probing every device on a small board.
	startTimeout = 20 * time.Second
	// exitGrace is how long a child may take to finish by itself, and again after SIGTERM.
	exitGrace = 500 * time.Millisecond
)

// direction says which way audio flows, seen from the station.
type direction string

const (
	record direction = "record"
	play   direction = "play"
)

// program is a child to start.
type program struct {
	name string // in messages
	args []string
	dir  string
	card bool // it reports its buffer as "aplay -v" does, once the device is open
}

// process is a child with raw audio on its standard input or output.
type process struct {
	program
	cmd    *exec.Cmd
	pipe   *os.File      // our end
	ready  chan struct{} // closed when setup is known
	exited chan struct{} // closed when the child has ended and exit is known
	exit   error
	stop   sync.Once

	setup setup
	xruns atomic.Uint64 // the overruns or underruns that it has reported

	mu        sync.Mutex
	lastLines []string // the last lines of its standard error
}

// opening keeps one child from probing a card while another is opening it.
var opening = make(chan struct{}, 1)

func start(ctx context.Context, prog program, dir direction, f Format) (*process, error) {
	if !prog.card {
		return spawn(prog, dir)
	}
	select {
	case opening <- struct{}{}:
		defer func() { <-opening }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	p, err := spawn(prog, dir)
	if err != nil {
		return nil, err
	}
	if dir == play {
		// aplay looks for a file header before it sets the device up. This is less than
		// a period, so nothing is played.
		_, _ = p.pipe.Write(make([]byte, 64))
	}
	select {
	case <-p.ready:
		if err = p.setup.check(f); err == nil {
			return p, nil
		}
	case <-p.exited:
		err = p.failure(nil)
	case <-time.After(startTimeout):
		err = fmt.Errorf("%s did not open the device in %s", p.name, startTimeout)
	case <-ctx.Done():
		err = ctx.Err()
	}
	p.close(0)
	return nil, err
}

func spawn(prog program, dir direction) (*process, error) {
	p := &process{program: prog, ready: make(chan struct{}), exited: make(chan struct{})}
	p.cmd = exec.Command(prog.args[0], prog.args[1:]...)
	p.cmd.Dir = prog.dir
	// A service manager may signal every process at once, and the frame on the air is still to be finished.
	var deaf []syscall.Signal
	if prog.card {
		p.cmd.Env = append(os.Environ(), "LC_ALL=C")
		deaf = []syscall.Signal{syscall.SIGINT, syscall.SIGTERM}
	} else if dir == play {
		deaf = []syscall.Signal{syscall.SIGINT} // SIGTERM is how close asks it to end
	}
	helper.Detach(p.cmd)

	r, w, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	theirs := w
	if dir == record {
		p.pipe, p.cmd.Stdout = r, w
	} else {
		p.pipe, p.cmd.Stdin, theirs = w, r, r
	}
	defer func() { _ = theirs.Close() }()
	messages, stderr := io.Pipe()
	p.cmd.Stderr, p.cmd.WaitDelay = stderr, exitGrace
	if err := helper.StartDeaf(p.cmd, deaf...); err != nil {
		_ = p.pipe.Close()
		return nil, err
	}
	go func() {
		p.exit = p.cmd.Wait()
		_ = stderr.Close()
	}()
	go func() {
		p.listen(messages)
		close(p.exited)
	}()
	return p, nil
}

// listen reads the child's standard error to its end, in pieces of at most 512 bytes.
func (p *process) listen(stderr io.Reader) {
	lines := bufio.NewReaderSize(stderr, 512)
	for waiting := p.card; ; {
		raw, _, err := lines.ReadLine()
		if err != nil {
			return
		}
		line := string(raw)
		if waiting && p.setup.read(line) {
			waiting = false
			close(p.ready)
		}
		if xrunLine.MatchString(line) {
			p.xruns.Add(1)
			continue
		}
		p.keepLine(line)
	}
}

// keepLine keeps the last two lines, because ALSA gives the cause on one and the effect on the next.
// What a card's child prints about its setup explains no failure, nor does PortAudio's call trace.
func (p *process) keepLine(line string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	words := strings.FieldsFunc(line, func(r rune) bool { return r == ' ' || !strconv.IsPrint(r) })
	switch {
	case p.card && strings.HasPrefix(line, "  "):
		p.lastLines = nil
	case p.card && strings.HasPrefix(line, "Expression '"):
	case len(words) > 0:
		p.lastLines = append(p.lastLines[max(0, len(p.lastLines)-1):], strings.Join(words, " "))
	}
}

// failure explains why the pipe failed with err.
func (p *process) failure(err error) error {
	if errors.Is(err, os.ErrClosed) {
		return err
	}
	what := "closed its end of the audio"
	select {
	case <-p.exited:
		if what = "ended"; p.exit != nil {
			what = fmt.Sprintf("ended (%v)", p.exit)
		}
	case <-time.After(exitGrace):
	}
	return p.withLastLines(p.name + " " + what)
}

func (p *process) withLastLines(text string) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.lastLines) > 0 {
		text += ": " + strings.Join(p.lastLines, "; ")
	}
	return errors.New(text)
}

// close ends the child and all that it started, after waiting up to patience for it to finish.
func (p *process) close(patience time.Duration) {
	p.stop.Do(func() {
		_ = p.pipe.Close()
		p.wait(patience)
		if !p.card {
			helper.Terminate(p.cmd)
			p.wait(exitGrace)
		}
		helper.Kill(p.cmd)
		p.wait(exitGrace)
	})
}

func (p *process) wait(d time.Duration) {
	select {
	case <-p.exited:
	case <-time.After(d):
	}
}
