//go:build unix

package audio

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"digid/internal/hardware/wav"
	"digid/internal/test/fake"
)

func TestCommandInputJoinsSplitSamplesAndExplainsItsEnd(t *testing.T) {
	command := `printf '\000\100\000'; sleep 0.05; printf '\300'; printf 'no \033[31mdongle\n' >&2; exit 3`
	in := openInput(t, Endpoint{Command: command}, Format{Rate: 8000, Channels: 2})
	if got := read(t, in, 2); !slices.Equal(got, []float32{0.5, -0.5}) {
		t.Fatalf("read %v", got)
	}
	if err := finalError(in); err.Error() != "the command ended (exit status 3): no [31mdongle" {
		t.Fatalf("%q", err)
	}
}

func TestInputThatStopsWritingFailsAfterItsTimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, w := io.Pipe()
		in := newStreamInput(mono, readBlocks(r, mono), nil, func() { _ = r.Close() })
		in.timeout = time.Minute
		defer func() { _ = in.Close() }()
		time.AfterFunc(59*time.Second, func() { _, _ = w.Write(make([]byte, 2)) })
		began := time.Now()
		if err := finalError(in); err.Error() != "it has delivered nothing for 1m0s" || time.Since(began) != 119*time.Second {
			t.Errorf("got %v after %v", err, time.Since(began))
		}
	})
}

func TestCommandThatStallsIsQuotedAndItsOverrunsAreCounted(t *testing.T) {
	t.Parallel()
	in := openInput(t, Endpoint{Command: `echo 'transfer failed' >&2; echo 'overrun!!! (at least 2 ms long)' >&2; sleep 600`, Timeout: time.Second}, mono)
	fake.Eventually(t, "the overrun", func() bool { return errors.Is(finalError(in), ErrOverrun) })
	if err := finalError(in); err.Error() != "it has delivered nothing for 1s: transfer failed" {
		t.Error(err)
	}
}

func TestCloseEndsAWholePipeline(t *testing.T) {
	dir := t.TempDir()
	in := openInput(t, Endpoint{Command: `trap '' TERM; sh -c 'echo $$ >pid; printf xx; exec sleep 600' | cat`, Dir: dir}, mono)
	read(t, in, 1)
	text, _ := os.ReadFile(filepath.Join(dir, "pid"))
	pid, err := strconv.Atoi(strings.TrimSpace(string(text)))
	must(t, err)
	must(t, in.Close())
	fake.Eventually(t, "the pipeline to end", func() bool {
		stat, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
		return syscall.Kill(pid, 0) != nil || strings.Contains(string(stat), ") Z ")
	})
}

func TestNamedPipeOutlivesItsWriters(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(path, 0o600))
	if _, err := OpenOutput(t.Context(), Endpoint{File: path}, mono); err == nil || !strings.Contains(err.Error(), "no program is reading") {
		t.Fatalf("output to a pipe without a reader: %v", err)
	}
	in := openInput(t, Endpoint{File: path}, mono)
	must(t, os.WriteFile(path, []byte{0, 64}, 0))
	read(t, in, 1)
	if _, err := in.Read(make([]float32, 1)); !errors.Is(err, ErrPaused) {
		t.Fatalf("got %v, want a pause", err)
	}
	must(t, os.WriteFile(path, []byte{0, 32}, 0))
	if got := read(t, in, 1); got[0] != 0.25 {
		t.Fatalf("read %v", got)
	}
}

func TestRecordingIsPlayedOnceInRealTime(t *testing.T) {
	path := filepath.Join(t.TempDir(), "heard.wav")
	file, err := os.Create(path)
	must(t, err)
	w, err := wav.NewWriter(file, wav.Format{Rate: 48000, Channels: 2})
	must(t, err)
	must(t, errors.Join(w.Write(slices.Repeat([]float32{0.5, 0}, 9600)), w.Finish(file), file.Close()))

	if _, err := OpenInput(t.Context(), Endpoint{File: path}, Format{Rate: 44100, Channels: 1}); err == nil || !strings.Contains(err.Error(), "set rate = 48000") {
		t.Fatalf("a wrong rate gave %v", err)
	}
	in, began := openInput(t, Endpoint{File: path}, mono), time.Now()
	if got := read(t, in, 9600); slices.Min(got) < 0.49 || time.Since(began) < 200*time.Millisecond {
		t.Fatalf("the least sample is %v, after %v", slices.Min(got), time.Since(began))
	}
	if _, err := in.Read(make([]float32, 10)); !errors.Is(err, ErrPaused) {
		t.Fatalf("the end gave %v", err)
	}
}

func TestPlayEndsWithItsContextOrAStall(t *testing.T) {
	t.Parallel()
	cause := errors.New("enough")
	soon, cancel := context.WithTimeoutCause(t.Context(), 50*time.Millisecond, cause)
	defer cancel()
	if err := openOutput(t, Endpoint{Command: "sleep 600"}).Play(soon, ramp(480000)); !errors.Is(err, cause) {
		t.Errorf("got %v, want the context's cause", err)
	}
	if err := openOutput(t, Endpoint{Command: "head -c 2 >/dev/null; exit 3"}).Play(t.Context(), ramp(100)); err == nil || !strings.Contains(err.Error(), "exit status 3") {
		t.Errorf("got %v, want the command's end", err)
	}
	if err := openOutput(t, Endpoint{Command: "sleep 600"}).Play(t.Context(), ramp(480000)); err == nil || !strings.Contains(err.Error(), "accepted no audio") {
		t.Errorf("got %v, want a stall", err)
	}
}
