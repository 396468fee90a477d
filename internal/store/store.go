// Package store keeps a station's state across restarts: a map in memory from
// bucket and key to bytes, which a background writer saves to a bbolt file in
// batches, to spare SD cards. Only Open and Close wait for the disk.
package store

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
)

const (
	// DefaultLimit is how many bytes a bucket holds unless SetLimit says otherwise.
	DefaultLimit = 32 << 20
	// MaxKey is the length in bytes of the longest key.
	MaxKey = 1024

	maxBucketName = 255
	entryOverhead = 256 // what an entry costs in memory and while it is saved, counted against the limit
)

var (
	// ErrFull is in the error of a Put that would take a bucket past its limit.
	ErrFull = errors.New("the store is full")
	// ErrClosed is returned for a Put or Sync after Close.
	ErrClosed = errors.New("the store is closed")
)

// Store is safe for concurrent use.
type Store struct {
	writer *writer // nil without a file
	damage error

	mu      sync.Mutex
	buckets map[string]*bucket
	limits  map[string]int
	unsaved changes
	trouble Trouble
	closed  bool
}

type bucket struct {
	values map[string]string
	size   int
}

// name identifies a value.
type name struct{ bucket, key string }

// Memory returns a store with no file.
func Memory() *Store {
	return &Store{buckets: map[string]*bucket{}, limits: map[string]int{}}
}

// SetLimit bounds a bucket to size bytes: its keys and values, and 256 for each
// entry. What is already in it stays.
func (s *Store) SetLimit(bucket string, size int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.limits[bucket] = size
}

// Get returns a copy of a value.
func (s *Store) Get(bucket, key string) ([]byte, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if value, ok := s.get(name{bucket, key}); ok {
		return []byte(value), true
	}
	return nil, false
}

// Put stores a copy of value. On an error the old value stays.
func (s *Store) Put(bucket, key string, value []byte) error {
	if len(key) > MaxKey {
		return fmt.Errorf("a key of %d bytes is too long to store; the limit is %d", len(key), MaxKey)
	}
	if len(bucket) > maxBucketName {
		return fmt.Errorf("a bucket name of %d bytes is too long; the limit is %d", len(bucket), maxBucketName)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return ErrClosed
	}
	n := name{bucket, key}
	old, had := s.get(n)
	if had && old == string(value) {
		return nil
	}
	if err := s.room(bucket, s.growth(n, len(value))); err != nil {
		return err
	}
	s.put(n, string(value))
	s.touch(n)
	return nil
}

// Delete removes a value, if it is there.
func (s *Store) Delete(bucket, key string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.closed {
		s.remove(name{bucket, key})
	}
}

func (s *Store) remove(n name) {
	old, had := s.get(n)
	if !had {
		return
	}
	b := s.buckets[n.bucket]
	b.size -= entryOverhead + len(n.key) + len(old)
	if delete(b.values, n.key); len(b.values) == 0 {
		delete(s.buckets, n.bucket)
	}
	s.touch(n)
}

// Each calls visit for what the bucket holds at this moment, in the order of the
// keys. visit may use the store, and keep the value.
func (s *Store) Each(bucket string, visit func(key string, value []byte)) {
	var values map[string]string
	s.mu.Lock()
	if b := s.buckets[bucket]; b != nil {
		values = maps.Clone(b.values)
	}
	s.mu.Unlock()
	for _, key := range slices.Sorted(maps.Keys(values)) {
		visit(key, []byte(values[key]))
	}
}

func (s *Store) get(n name) (value string, ok bool) {
	if b := s.buckets[n.bucket]; b != nil {
		value, ok = b.values[n.key]
	}
	return value, ok
}

func (s *Store) put(n name, value string) {
	b := s.buckets[n.bucket]
	if b == nil {
		b = &bucket{values: map[string]string{}}
		s.buckets[n.bucket] = b
	}
	b.size += s.growth(n, len(value))
	b.values[n.key] = value
}

// growth returns how much a value of this length would add to its bucket.
func (s *Store) growth(n name, length int) int {
	if old, had := s.get(n); had {
		return length - len(old)
	}
	return entryOverhead + len(n.key) + length
}

func (s *Store) room(bucket string, growth int) error {
	limit, set := s.limits[bucket]
	if !set {
		limit = DefaultLimit
	}
	used := 0
	if b := s.buckets[bucket]; b != nil {
		used = b.size
	}
	if growth > 0 && growth > limit-used {
		return fmt.Errorf("%w: %q holds %d of its %d bytes and has no room for %d more; delete what is no longer needed",
			ErrFull, bucket, used, limit, growth)
	}
	return nil
}
