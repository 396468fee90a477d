package store

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"time"
)

const (
	defaultInterval = 5 * time.Minute
	retryInterval   = 30 * time.Second
	maxWaiting      = 1024                   // calls of Sync that a stalled disk may hold up
	checkInterval   = 400 * time.Millisecond // for a folder that was removed

	// Beyond so many changes or bytes everything is written anew, which takes less memory than one large commit.
	maxTracked, maxChanged = 2000, 4 << 20
)

// Options tunes a store that has a file. The callbacks may be nil; they are
// called from the writer's goroutine, and must not call Close.
type Options struct {
	// Interval is the longest that a change waits to be saved. The default is 5 minutes.
	Interval time.Duration
	// OnError is told when saving starts to fail, once. Saving is then tried at
	// least every 30 s, and everything stays in memory.
	OnError func(error)
	// OnRecover is told when saving works again.
	OnRecover func()
	// OnRemoved is told when the folder or a file in it has gone. It is then made again.
	OnRemoved func()
	// LockOuter also locks the folder around the store's, so that removing that one lets no second process in.
	LockOuter bool
}

// changes is what the file lacks. The store's lock guards it.
type changes struct {
	names   map[name]struct{}
	all     bool          // too many to track, or the file is not to be trusted
	waiting []func(error) // callers of Sync
}

func (c *changes) any() bool { return c.all || len(c.names) > 0 }

// writer is the state of the goroutine that owns the file.
type writer struct {
	Options
	file    *file
	wake    chan struct{}
	done    chan struct{}
	failure error // of the last save
	gone    bool  // something was, at the last check
}

// Open loads the state in the folder dir, which is made if need be.
//
// A damaged file is no error: see Damage. Nor is a full or read-only disk: see
// Options.OnError. Open fails with ErrInUse, with ErrNewer, or if the system
// will not let it read the file, and then has changed nothing.
func Open(dir string, options Options) (*Store, error) {
	f := &file{dir: dir}
	s, err := f.open(options.LockOuter)
	if err != nil {
		f.close()
		return nil, err
	}
	s.identify() // the first save writes everything
	s.trouble.DamagedFiles = DamagedFiles(dir)
	options.Interval = cmp.Or(max(options.Interval, 0), defaultInterval)
	s.writer = &writer{Options: options, file: f, wake: make(chan struct{}, 1), done: make(chan struct{})}
	if s.damage != nil || f.lock == nil || f.found && !slices.Equal(s.vital(), f.spare) {
		// Save what was rescued, renew the second copy, or say early that there is nowhere to save.
		s.unsaved.all = true
		s.Sync(nil)
	}
	go s.run()
	return s, nil
}

// Damage returns nil, or what was wrong with the file at Open and where it was
// set aside. The store then holds only the values that could be verified.
func (s *Store) Damage() error { return s.damage }

// Trouble is what is wrong with a store's folder now.
type Trouble struct {
	// DamagedFiles are the names of the files that were set aside and are still there.
	DamagedFiles []string
	// Unsaved is why the last save failed, or nil.
	Unsaved error
}

// Trouble does not wait for the disk, and is at most a second old.
func (s *Store) Trouble() Trouble {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.trouble
}

// Sync saves now, without waiting, and calls done from the writer's goroutine when
// all earlier changes are on disk or saving has failed. A store that has no file,
// is closed, or has 1,024 calls waiting calls done before Sync returns. done may
// be nil, and must not call Close.
func (s *Store) Sync(done func(error)) {
	if done == nil {
		done = func(error) {}
	}
	var err error
	s.mu.Lock()
	switch {
	case s.closed:
		err = ErrClosed
	case len(s.unsaved.waiting) >= maxWaiting:
		err = errors.New("cannot save the state: the disk is not keeping up")
	case s.writer != nil:
		s.unsaved.waiting = append(s.unsaved.waiting, done)
		s.writer.poke()
	}
	s.mu.Unlock()
	if err != nil || s.writer == nil {
		done(err)
	}
}

// Close saves what has changed and releases the folder. The store can still be read.
func (s *Store) Close() error {
	s.mu.Lock()
	s.closed = true
	s.mu.Unlock()
	if s.writer == nil {
		return nil
	}
	s.writer.poke()
	<-s.writer.done
	return s.writer.failure
}

func (w *writer) poke() {
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

// touch notes a change. The caller holds the lock.
func (s *Store) touch(n name) {
	c := &s.unsaved
	if s.writer == nil || c.all {
		return
	}
	if c.names == nil {
		c.names = map[name]struct{}{}
		s.writer.poke()
	}
	if c.names[n] = struct{}{}; len(c.names) > maxTracked {
		c.names, c.all = nil, true
	}
}

func (s *Store) run() {
	w := s.writer
	defer close(w.done)
	defer w.file.close()
	var due <-chan time.Time // nil while there is nothing to save
	check := time.NewTicker(checkInterval)
	defer check.Stop()
	for {
		late := false
		select {
		case <-check.C:
			late = s.checkFolder(false)
		case <-w.wake:
		case <-due:
			late = true
		}
		s.mu.Lock()
		closed, urgent, dirty := s.closed, len(s.unsaved.waiting) > 0, s.unsaved.any()
		s.mu.Unlock()
		switch {
		case closed:
			s.checkFolder(true)
			s.save()
			return
		case late || urgent:
			due = nil
			if s.save(); w.failure != nil {
				due = time.After(min(w.Interval, retryInterval))
			}
		case dirty && due == nil:
			due = time.After(w.Interval)
		}
	}
}

// checkFolder reports whether everything must be written anew. Unless it is the last
// check it looks twice, since "rm -r" fails if a file comes back while it is at work.
func (s *Store) checkFolder(last bool) (removed bool) {
	w := s.writer
	damaged := DamagedFiles(w.file.dir)
	gone := w.failure == nil && w.file.removed()
	removed = gone && (w.gone || last)
	w.gone = gone && !removed
	s.mu.Lock()
	s.trouble.DamagedFiles, s.unsaved.all = damaged, s.unsaved.all || removed
	s.mu.Unlock()
	if removed && w.OnRemoved != nil {
		w.OnRemoved()
	}
	return removed
}

func (s *Store) save() {
	w := s.writer
	whole := !w.file.ours()
	s.mu.Lock()
	s.unsaved.all = s.unsaved.all || whole && (w.file.written != nil || w.gone) // somebody has changed it
	if s.unsaved.any() && !slices.Equal(s.vital(), w.file.spare) {
		s.put(serial, strconv.Itoa(s.serial()+1))
		s.touch(serial)
	}
	c, vital := s.unsaved, s.vital()
	s.unsaved = changes{}
	var b batch
	if c.any() {
		b = s.batch(c.names, whole || c.all)
	}
	s.mu.Unlock()

	var err error
	if c.any() {
		err = w.file.save(b, vital)
	}
	s.mu.Lock()
	if s.trouble.Unsaved = err; err != nil {
		s.unsaved.names, s.unsaved.all = nil, true
	}
	s.mu.Unlock()
	if err != nil && w.failure == nil && w.OnError != nil {
		w.OnError(err)
	}
	if err == nil && w.failure != nil && w.OnRecover != nil {
		w.OnRecover()
	}
	w.failure = err
	for _, done := range c.waiting {
		done(err)
	}
}

// batch copies out the named values, or all. The caller holds the lock.
func (s *Store) batch(names map[name]struct{}, whole bool) batch {
	var b batch
	for _, bucket := range s.buckets {
		b.total += len(bucket.values)
	}
	size := 0
	for n := range names {
		value, ok := s.get(n)
		b.records, size = append(b.records, record{n, value, !ok}), size+len(value)
	}
	if b.whole = whole || size > maxChanged; !b.whole {
		return b
	}
	b.records = make([]record, 0, b.total)
	for bucketName, bucket := range s.buckets {
		for key, value := range bucket.values {
			b.records = append(b.records, record{name: name{bucketName, key}, value: value})
		}
	}
	return b
}
