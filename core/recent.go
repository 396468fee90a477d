package core

import "iter"

// recent is a map that keeps its entries in the order in which they were last put. Every table that
// received packets can fill uses this type, so that memory and the time for each packet are
// limited.
type recent[K comparable, V any] struct {
	entries        map[K]*recentEntry[K, V]
	newest, oldest *recentEntry[K, V]
}

type recentEntry[K comparable, V any] struct {
	key          K
	value        V
	newer, older *recentEntry[K, V]
}

func (r *recent[K, V]) len() int { return len(r.entries) }

func (r *recent[K, V]) get(key K) (value V, ok bool) {
	if e := r.entries[key]; e != nil {
		return e.value, true
	}
	return value, false
}

func (r *recent[K, V]) put(key K, value V) {
	e := r.entries[key]
	if e != nil {
		r.unlink(e)
	} else {
		if r.entries == nil {
			r.entries = map[K]*recentEntry[K, V]{}
		}
		e = &recentEntry[K, V]{key: key}
		r.entries[key] = e
	}
	e.value, e.newer, e.older = value, nil, r.newest
	if r.newest != nil {
		r.newest.newer = e
	} else {
		r.oldest = e
	}
	r.newest = e
}

func (r *recent[K, V]) delete(key K) {
	if e := r.entries[key]; e != nil {
		r.unlink(e)
		delete(r.entries, key)
	}
}

// trim removes the oldest entries while there are more than limit, or while they are stale.
func (r *recent[K, V]) trim(limit int, stale func(V) bool) {
	for r.oldest != nil && (r.len() > limit || stale != nil && stale(r.oldest.value)) {
		r.delete(r.oldest.key)
	}
}

// all yields the entries, newest first. The one yielded may be deleted.
func (r *recent[K, V]) all() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for e := r.newest; e != nil && yield(e.key, e.value); {
			e = e.older
		}
	}
}

func (r *recent[K, V]) unlink(e *recentEntry[K, V]) {
	if e.newer != nil {
		e.newer.older = e.older
	} else {
		r.newest = e.older
	}
	if e.older != nil {
		e.older.newer = e.newer
	} else {
		r.oldest = e.newer
	}
}
