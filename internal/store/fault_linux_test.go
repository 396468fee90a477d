package store

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

const victimFolder = "DIGID_TEST_STORE_VICTIM"

// writeUntilKilled counts upwards in the store, and prints each number once it is on disk.
func writeUntilKilled(t *testing.T, dir string) {
	s := open(t, dir, Options{})
	fmt.Println("open")
	for n := counter(s) + 1; ; n++ {
		must(t, s.Put("b", fmt.Sprint(n%20), bytes.Repeat([]byte{byte(n)}, n*37%3000)))
		must(t, s.Put("b", "counter", fmt.Append(nil, n)))
		must(t, saved(s))
		fmt.Println(n)
	}
}

func counter(s *Store) int {
	text, _ := s.Get("b", "counter")
	n, _ := strconv.Atoi(string(text))
	return n
}

func TestKilledDuringWrites(t *testing.T) {
	if dir := os.Getenv(victimFolder); dir != "" {
		writeUntilKilled(t, dir)
	}
	dir, random, promised := t.TempDir(), rand.New(rand.NewPCG(3, 4)), 0
	for round := range 100 {
		victim := exec.Command(os.Args[0], "-test.run=^TestKilledDuringWrites$")
		victim.Env = append(os.Environ(), victimFolder+"="+dir)
		out, err := victim.StdoutPipe()
		must(t, err)
		must(t, victim.Start())
		// Even rounds aim at the first save, which replaces the file; odd ones at a later one.
		for line, lines := 0, bufio.NewScanner(out); lines.Scan(); line++ {
			if line == round%2 {
				time.Sleep(time.Duration(random.IntN(4000)) * time.Microsecond)
				must(t, victim.Process.Kill())
			}
			if n, err := strconv.Atoi(lines.Text()); err == nil {
				promised = n
			}
		}
		if err := victim.Wait(); err == nil || !strings.Contains(err.Error(), "killed") {
			t.Fatalf("round %d: the writer ended with %v", round, err)
		}
		s := open(t, dir, Options{})
		must(t, s.Damage())
		if got := counter(s); got < promised {
			t.Fatalf("round %d: the counter is %d, but %d was reported as saved", round, got, promised)
		}
		must(t, s.Close())
	}
}

// A limit on file size fails writes part-way, as a full disk does, and needs no mount.
func TestFullDiskLosesNothing(t *testing.T) {
	dir, failures := t.TempDir(), 0
	s := open(t, dir, Options{OnError: func(error) { failures++ }})
	must(t, s.Put("b", "early", []byte("1")))
	must(t, saved(s))

	var limit syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 8 << 20, Max: limit.Max}))
	putErr, first, second := s.Put("b", "large", make([]byte, 8<<20)), saved(s), saved(s)
	must(t, errors.Join(putErr, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit)))
	if first == nil || second == nil || failures != 1 {
		t.Errorf("Sync gave %v and %v, with %d reports", first, second, failures)
	}
	if !isSound(filepath.Join(dir, fileName)) {
		t.Error("the failed saves have damaged the file")
	}
	must(t, s.Close())
	expectOnDisk(t, dir, contents(s, "b"))
}

func TestFileHarmedWhileRunningIsWrittenAnew(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "state")
	s := open(t, dir, Options{})
	for i, harm := range []func() error{
		func() error { return os.RemoveAll(dir) },
		func() error { return os.Truncate(filepath.Join(dir, fileName), 9000) },
	} {
		must(t, s.Put("b", fmt.Sprint("before", i), nil))
		must(t, saved(s))
		must(t, harm())
		must(t, s.Put("b", fmt.Sprint("after", i), nil))
		must(t, saved(s))
	}
	must(t, s.Close())
	expectOnDisk(t, dir, contents(s, "b"))
}
