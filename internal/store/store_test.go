package store

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t testing.TB, dir string, options Options) *Store {
	t.Helper()
	s, err := Open(dir, options)
	must(t, err)
	return s
}

func saved(s *Store) error {
	result := make(chan error, 1)
	s.Sync(func(err error) { result <- err })
	return <-result
}

func contents(s *Store, bucket string) map[string]string {
	all := map[string]string{}
	s.Each(bucket, func(key string, value []byte) { all[key] = string(value) })
	return all
}

// expectOnDisk reopens the folder and compares the bucket "b".
func expectOnDisk(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	s := open(t, dir, Options{})
	must(t, s.Damage())
	if got := contents(s, "b"); !maps.Equal(got, want) {
		t.Errorf("on disk: %.40q, want %.40q", got, want)
	}
	must(t, s.Close())
}

func TestValuesSurviveARestart(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "state")
	s := open(t, dir, Options{})
	for _, key := range []string{"", "gone", "kept"} {
		must(t, s.Put("b", key, []byte(key)))
	}
	must(t, s.Put("", "bkept", []byte("other bucket")))
	must(t, saved(s))
	s.Delete("b", "gone")
	must(t, s.Put("b", "late", []byte("\x00\xff")))
	must(t, s.Close())
	expectOnDisk(t, dir, map[string]string{"": "", "kept": "kept", "late": "\x00\xff"})
	if !errors.Is(s.Put("b", "k", nil), ErrClosed) || !errors.Is(saved(s), ErrClosed) {
		t.Error("a closed store took a change")
	}
}

func TestMemoryCopiesAndSorts(t *testing.T) {
	s, value := Memory(), []byte("one")
	for _, key := range []string{"c", "a", "b"} {
		must(t, s.Put("b", key, value))
	}
	value[0] = 'X'
	if got, _ := s.Get("b", "a"); string(got) != "one" {
		t.Errorf("got %q", got)
	}
	var order []string
	s.Each("b", func(key string, _ []byte) {
		order = append(order, key)
		s.Delete("b", key)
	})
	synced := false
	s.Sync(func(err error) { synced = err == nil })
	if _, left := s.Get("b", "a"); left || !synced || !slices.Equal(order, []string{"a", "b", "c"}) {
		t.Errorf("left %v, synced %v, order %v", left, synced, order)
	}
}

func TestLimit(t *testing.T) {
	s := Memory()
	s.SetLimit("b", 324)
	must(t, s.Put("b", "1", make([]byte, 67)))
	if err := s.Put("b", "2", nil); !errors.Is(err, ErrFull) || !strings.Contains(err.Error(), `"b" holds 324 of its 324 bytes`) {
		t.Errorf("got %v", err)
	}
	must(t, s.Put("other", "2", make([]byte, 200)))
	s.SetLimit("b", 274)
	must(t, s.Put("b", "1", make([]byte, 60))) // shrinking is always allowed
	s.Delete("b", "1")
	must(t, s.Put("b", "2", nil))
	if s.Put("other", strings.Repeat("k", MaxKey+1), nil) == nil {
		t.Error("an overlong key was taken")
	}
}

func TestWritesAreBatched(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, fileName)
	s := open(t, dir, Options{})
	must(t, saved(s))
	must(t, s.Put("b", "k", []byte("1")))
	time.Sleep(20 * time.Millisecond)
	if _, err := os.Stat(path); err == nil {
		t.Error("written before the interval was over")
	}
	must(t, s.Close())
	must(t, os.Remove(path))

	s = open(t, dir, Options{Interval: time.Millisecond})
	must(t, s.Put("b", "k", []byte("2")))
	for deadline := time.Now().Add(time.Minute); !isSound(path); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("never written")
		}
	}
	must(t, s.Close())
}

func TestConcurrentUse(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir, Options{Interval: time.Millisecond})
	var group sync.WaitGroup
	for worker := range 4 {
		group.Go(func() {
			for i := range 500 {
				if err := s.Put("b", fmt.Sprint(i%50), fmt.Append(nil, worker, i)); err != nil {
					t.Error(err)
				}
				s.Delete("b", fmt.Sprint(i*7%50))
				if i%100 == 0 && saved(s) != nil {
					t.Error("Sync failed")
				}
			}
		})
	}
	group.Wait()
	must(t, s.Close())
	expectOnDisk(t, dir, contents(s, "b"))
}

func TestSecondOpenIsRefused(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir, Options{})
	if _, err := Open(dir, Options{}); !errors.Is(err, ErrInUse) || !strings.Contains(err.Error(), dir) {
		t.Errorf("got %v", err)
	}
	must(t, s.Close())
}

func TestUnwritableFolderIsReportedOnceAndRetried(t *testing.T) {
	obstacle := filepath.Join(t.TempDir(), "station")
	must(t, os.WriteFile(obstacle, nil, 0o600))
	dir := filepath.Join(obstacle, "state")
	failures, recovered := make(chan error, 100), make(chan struct{}, 100)
	s := open(t, dir, Options{
		Interval:  5 * time.Millisecond,
		OnError:   func(err error) { failures <- err },
		OnRecover: func() { recovered <- struct{}{} },
	})
	must(t, s.Put("b", "k", []byte("v")))
	for range 2 {
		if saved(s) == nil || s.Trouble().Unsaved == nil {
			t.Error("Sync claimed success")
		}
	}
	must(t, os.Remove(obstacle))
	<-recovered
	must(t, s.Close())
	if len(failures) != 1 || s.Trouble().Unsaved != nil {
		t.Errorf("reported %d times, and now %v", len(failures), s.Trouble().Unsaved)
	}
	expectOnDisk(t, dir, map[string]string{"k": "v"})
}

func isSound(path string) bool {
	l, err := load(path)
	return err == nil && l.damage == nil
}
