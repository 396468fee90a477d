package store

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

// Room says why a bucket cannot grow by so many bytes, or returns nil.
func (s *Store) Room(bucket string, growth int) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.room(bucket, growth)
}

// Apply makes all the changes in one step, so that the file never holds only some of them. The caller has asked for Room.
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
