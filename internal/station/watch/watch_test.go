//go:build linux

package watch

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/fsnotify/fsnotify"
)

const patience = time.Minute

// unhurried never acts on a half-done save, however slowly the machine runs the test.
var unhurried = timing{gather: time.Millisecond, rest: 20 * time.Millisecond, gone: time.Hour, most: time.Hour, poll: 10 * time.Millisecond}

func noEvents() (*fsnotify.Watcher, error) { return nil, errors.New("too many inotify instances") }

// rig watches one path in a folder of its own.
type rig struct {
	*Watcher
	t         *testing.T
	dir, path string
	seen      chan string // the content at each call of changed
}

func newRig(t *testing.T, timing timing, source eventSource, setup, name string) *rig {
	r := &rig{t: t, dir: t.TempDir(), seen: make(chan string, 100)}
	r.path = filepath.Join(r.dir, name)
	r.sh(setup)
	r.Watcher = start(func() {
		data, _ := os.ReadFile(r.path)
		r.seen <- strings.TrimSpace(string(data))
	}, timing, source)
	t.Cleanup(r.Close)
	r.Set(map[string]Hash{r.path: Current(r.path)})
	r.expectNothing()
	return r
}

func (r *rig) sh(script string) {
	r.t.Helper()
	cmd := exec.Command("sh", "-ec", script)
	cmd.Dir = r.dir
	if out, err := cmd.CombinedOutput(); err != nil {
		r.t.Fatalf("%s: %v: %s", script, err, out)
	}
}

func (r *rig) expect(want string) {
	r.t.Helper()
	select {
	case got := <-r.seen:
		if got != want {
			r.t.Fatalf("changed saw %q, want %q", got, want)
		}
	case <-time.After(patience):
		r.t.Fatalf("the change to %q was not reported", want)
	}
}

func (r *rig) expectNothing() {
	r.t.Helper()
	select {
	case got := <-r.seen:
		r.t.Fatalf("changed was called with %q", got)
	case <-time.After(60 * time.Millisecond):
	}
}

func TestEveryWayOfSaving(t *testing.T) {
	const plain = "mkdir -p a/b; echo 0 >a/b/f"
	ways := map[string][2]string{ // set-up, and a save of $n
		"in place":          {plain, "echo $n >a/b/f"},
		"rename over":       {plain, "echo $n >a/b/t; mv a/b/t a/b/f"},
		"backup first":      {plain, "mv a/b/f a/b/f~; sleep 0.1; echo $n >a/b/f"},
		"truncate and wait": {plain, ": >a/b/f; sleep 0.1; echo $n >>a/b/f"},
		"folder made anew":  {plain, "rm -r a; mkdir -p a/b; echo $n >a/b/f"},
		"folder replaced":   {plain, "mkdir -p new/b; echo $n >new/b/f; mv a old$n; mv new a"},
		"folder appears":    {":", "mkdir -p a/b; echo $n >a/b/f"},
		"behind a link":     {"mkdir -p a/b x; echo 0 >x/g; ln -s ../../x/g a/b/f", "echo $n >x/t; mv x/t x/g"},
		"dangling link":     {"mkdir -p a/b; ln -s $PWD/x/g a/b/f", "mkdir -p x; echo $n >x/g"},
		"link swapped":      {"mkdir -p v0/b; echo 0 >v0/b/f; ln -s v0 a", "mkdir -p v$n/b; echo $n >v$n/b/f; ln -sfn v$n a"},
		"link loop mended":  {"mkdir -p a/b; ln -s f a/b/f", "rm a/b/f; echo $n >a/b/f"},
	}
	for mode, source := range map[string]eventSource{"events": systemEvents, "polling": noEvents} {
		for name, way := range ways {
			t.Run(mode+"/"+name, func(t *testing.T) {
				t.Parallel()
				r := newRig(t, unhurried, source, way[0], "a/b/f")
				for _, n := range []string{"1", "2"} {
					r.sh("n=" + n + "; " + way[1])
					r.expect(n)
				}
				r.sh("echo 0 >a/b/f")
				r.expect("0")
			})
		}
	}
}

func TestHalfWrittenFileIsNotReported(t *testing.T) {
	r := newRig(t, unhurried, systemEvents, "echo old >f", "f")
	r.sh("{ printf half; sleep 0.3; echo ' and half'; } >f")
	r.expect("half and half")
}

func TestOnlyContentCounts(t *testing.T) {
	r := newRig(t, unhurried, systemEvents, "echo old >f", "f")
	r.sh("touch f; echo old >f; cp f t; mv t f")
	r.expectNothing()
}

func TestChangeBeforeSetIsReportedOnce(t *testing.T) {
	r := newRig(t, unhurried, systemEvents, "echo new >f", "f")
	r.Set(map[string]Hash{r.path: Sum([]byte("old"))})
	r.expect("new")
	r.sh("touch f")
	r.expectNothing()
}

func TestDeletionIsReported(t *testing.T) {
	r := newRig(t, usual, systemEvents, "echo old >f", "f")
	r.sh("rm f")
	r.expect("")
}

func TestListingIgnoresEditorFilesAndContent(t *testing.T) {
	r := newRig(t, unhurried, systemEvents, "mkdir addons; touch addons/a.lua", "addons")
	r.sh("touch addons/.a.lua.swp addons/a.lua~; echo x >addons/a.lua")
	r.expectNothing()
	r.sh("touch addons/b.lua")
	r.expect("")
}

func TestBusyLogWakesNobody(t *testing.T) {
	r := &rig{t: t, dir: t.TempDir()}
	r.sh("touch log f")
	wakes := make(chan struct{}, 10_000)
	n := newNotifier(systemEvents, func() { wakes <- struct{}{} })
	defer n.close()
	if !n.follow(map[string]Hash{r.dir: {}, filepath.Join(r.dir, "f"): {}}) {
		t.Fatal("fell back to polling")
	}
	r.sh("for i in $(seq 2000); do echo line >>log; done")
	if len(wakes) > 0 {
		t.Fatalf("woken %d times by the log", len(wakes))
	}
	r.sh("echo x >>f")
	select {
	case <-wakes:
	case <-time.After(patience):
		t.Fatal("not woken by the watched file")
	}
}

func TestThousandSetsLeakNothing(t *testing.T) {
	count := func() int {
		open, _ := os.ReadDir("/proc/self/fd")
		return len(open) + runtime.NumGoroutine()
	}
	dir, before := t.TempDir(), count()
	changed := make(chan struct{})
	w := start(func() { changed <- struct{}{} }, timing{most: time.Hour}, systemEvents)
	for i := range 1000 {
		folder := filepath.Join(dir, fmt.Sprint(i))
		if err := os.Mkdir(folder, 0o700); err != nil {
			t.Fatal(err)
		}
		w.Set(map[string]Hash{filepath.Join(folder, "f"): Sum(nil)})
		<-changed
	}
	if watches := w.events.system.WatchList(); len(watches) > 20 {
		t.Errorf("%d folders are watched", len(watches))
	}
	w.Close()
	for deadline := time.Now().Add(patience); count() > before; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("goroutines and open files went from %d to %d", before, count())
		}
	}
}

// BenchmarkSave measures the time from a save to its report.
func BenchmarkSave(b *testing.B) {
	path, changed := filepath.Join(b.TempDir(), "f"), make(chan struct{})
	w := New(func() { changed <- struct{}{} })
	defer w.Close()
	w.Set(map[string]Hash{path: {}})
	for i := 0; b.Loop(); i++ {
		if err := os.WriteFile(path, fmt.Append(nil, i), 0o600); err != nil {
			b.Fatal(err)
		}
		<-changed
	}
}
