package store

import (
	"maps"
	"slices"
)

// Write is one change of a value. A nil Value deletes it.
type Write struct {
	Bucket, Key string
	Value       []byte
}

// Size is how much of its bucket's limit a value takes. Nil takes none.
func Size(key string, value []byte) int {
	if value == nil {
		return 0
	}
	return entryOverhead + len(key) + len(value)
}

// Used is how much of its limit a bucket holds.
func (s *Store) Used(bucket string) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	if b := s.buckets[bucket]; b != nil {
		return b.size
	}
	return 0
}

// Keys returns those of a bucket, in no order.
func (s *Store) Keys(bucket string) []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	if b := s.buckets[bucket]; b != nil {
		return slices.AppendSeq(make([]string, 0, len(b.values)), maps.Keys(b.values))
	}
	return nil
}

// Apply makes all the changes in one step, so that the file never holds only some of them. The caller minds the limit.
func (s *Store) Apply(writes []Write) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return ErrClosed
	}
	for _, w := range writes {
		n := name{w.Bucket, w.Key}
		if old, had := s.get(n); w.Value == nil {
			s.remove(n)
		} else if !had || old != string(w.Value) {
			s.put(n, string(w.Value))
			s.touch(n)
		}
	}
	return nil
}
