package watch

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"github.com/fsnotify/fsnotify"
)

// maxLinks ends a loop of symbolic links.
const maxLinks = 40

type eventSource func() (*fsnotify.Watcher, error)

// notifier turns the events that concern the watched paths into calls of wake.
// It watches folders, as a watch on a file ends when an editor renames over it.
type notifier struct {
	system  *fsnotify.Watcher // nil if there is none to be had
	watched map[string]os.FileInfo
	plan    atomic.Pointer[plan]
	done    chan struct{}
}

// plan says where a change to the watched paths would show.
type plan struct {
	names   map[string]bool // every step on the way to each path
	listed  map[string]bool // folders whose listing matters
	folders map[string]bool // to watch; true where that is essential
}

func newNotifier(source eventSource, wake func()) *notifier {
	n := &notifier{watched: map[string]os.FileInfo{}, done: make(chan struct{})}
	n.plan.Store(&plan{})
	if system, err := source(); err == nil {
		n.system = system
		go n.listen(wake)
	}
	return n
}

func (n *notifier) listen(wake func()) {
	defer close(n.done)
	for {
		select {
		case event, open := <-n.system.Events:
			if !open {
				return
			}
			plan, name := n.plan.Load(), filepath.Clean(event.Name)
			if plan.names[name] || event.Op != fsnotify.Write && plan.listed[filepath.Dir(name)] {
				wake()
			}
		case _, open := <-n.system.Errors:
			if !open {
				return
			}
			wake() // events were lost
		}
	}
}

func (n *notifier) close() {
	if n.system != nil {
		_ = n.system.Close()
		<-n.done
	}
}

// follow moves the watches to where files now lead, and reports whether events
// will tell of every change.
func (n *notifier) follow(files map[string]Hash) bool {
	if n.system == nil {
		return len(files) == 0
	}
	p := planFor(files)
	n.plan.Store(p)
	for folder, was := range n.watched {
		_, wanted := p.folders[folder]
		if is, _ := os.Stat(folder); !wanted || !os.SameFile(was, is) {
			_ = n.system.Remove(folder) // the watch may have gone with the folder
			delete(n.watched, folder)
		}
	}
	complete := true
	for folder, essential := range p.folders {
		n.watched[folder], _ = os.Stat(folder)
		if err := n.system.Add(folder); err != nil && (essential || !errors.Is(err, fs.ErrPermission)) {
			complete = false
		}
	}
	// A folder or link made while the watches were being set has sent no event.
	again := planFor(files)
	return complete && maps.Equal(p.names, again.names) && maps.Equal(p.folders, again.folders)
}

func planFor(files map[string]Hash) *plan {
	p := &plan{map[string]bool{}, map[string]bool{}, map[string]bool{}}
	for path := range files {
		if absolute, err := filepath.Abs(path); err == nil {
			p.trace(absolute)
		}
	}
	return p
}

// trace walks to path as the system would, through links and as far as it exists.
func (p *plan) trace(path string) {
	at, steps := "/", strings.Split(path, "/")
	for links := 0; len(steps) > 0 && links < maxLinks; {
		next := filepath.Join(at, steps[0])
		steps = steps[1:]
		p.names[next] = true
		info, err := os.Lstat(next)
		passing := err == nil && info.IsDir()
		p.folders[at] = p.folders[at] || !passing
		if passing {
			at = next
			continue
		}
		target, err := os.Readlink(next)
		if err != nil {
			return
		}
		if filepath.IsAbs(target) {
			at = "/"
		}
		steps = append(strings.Split(target, "/"), steps...)
		links++
	}
	p.folders[at], p.listed[at] = true, true
}
