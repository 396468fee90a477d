package program

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"
)

const (
	pipeWriteLimit = 10 * time.Second
	// lastWords is how much of a program's error output is kept, to say why it has ended.
	lastWords = 500
)

// Pipe is a program that runs on, with its input and output as a stream.
type Pipe struct {
	in, out *os.File
	end     context.CancelFunc
	// ended is closed once err says why the program has ended.
	ended chan struct{}
	err   error
}

type tail struct{ text []byte }

func (t *tail) Write(p []byte) (int, error) {
	t.text = append(t.text, p...)
	t.text = t.text[max(0, len(t.text)-lastWords):]
	return len(p), nil
}

// OpenPipe starts a shell command in a folder.
func OpenPipe(dir, command string) (*Pipe, error) {
	farIn, in, inErr := os.Pipe()
	out, farOut, outErr := os.Pipe()
	defer func() { _, _ = farIn.Close(), farOut.Close() }() // the program has its own
	ctx, end := context.WithCancel(context.Background())
	p, words := &Pipe{in: in, out: out, end: end, ended: make(chan struct{})}, &tail{}
	argv := Request{Shell: command}.argv()
	cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = dir, farIn, farOut, words, pipeGrace
	inOwnGroup(cmd)
	err := errors.Join(inErr, outErr)
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		close(p.ended)
		p.Close()
		return nil, startError(dir, err)
	}
	go func() {
		defer close(p.ended)
		_ = cmd.Wait() // the state says more
		end()
		sweepGroup(ctx, cmd.Process)
		p.err = fmt.Errorf("the program has ended (%v) %s", cmd.ProcessState, strings.TrimSpace(string(words.text)))
	}()
	return p, nil
}

// Read waits for output. At its end the program is ended, and the error says how it did.
func (p *Pipe) Read(b []byte) (int, error) {
	n, err := p.out.Read(b)
	if err == nil {
		return n, nil
	}
	select {
	case <-p.ended:
	case <-time.After(time.Second):
		p.end()
		<-p.ended
	}
	return n, p.err
}

// Write fails if the program does not take the data within 10 s.
func (p *Pipe) Write(b []byte) (int, error) {
	_ = p.in.SetWriteDeadline(time.Now().Add(pipeWriteLimit)) // not every system has them on a pipe
	n, err := p.in.Write(b)
	if err != nil {
		err = errors.New("the program takes no input")
	}
	return n, err
}

// Close ends the program with all that it has started, and a blocked Read or Write.
func (p *Pipe) Close() {
	p.end()
	_, _ = p.in.Close(), p.out.Close() // nothing is left to lose
	<-p.ended
}
